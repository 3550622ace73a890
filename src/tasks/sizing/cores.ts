// The trade-off between memory, cores and period: Z3 finds the cheapest design that beats all so far, until none does.
import { orStopped, Stopped } from "../../base/budget.ts";
import { InputError } from "../../base/errors.ts";
import type { Fraction } from "../../math/fraction.ts";
import { sizedModel } from "../../models/dataflow/sizing.ts";
import { isBuffer } from "../../models/dataflow/types.ts";
import type { FrontPoint } from "../../output/front.ts";
import { isAsGood, platformOf } from "../../proof/claims/mapping.ts";
import type { ClaimOf } from "../../proof/format.ts";
import { MappingProgram, type Objectives, whyUnmappable } from "../../proof/queries/mapping.ts";
import type { Front } from "./front.ts";
import { byChannel } from "./point.ts";
import type { Question } from "./question.ts";

type Solution = Objectives & Readonly<{ values: readonly Fraction[] }>;

const SHARE_FOR_SEARCH = 0.9;

export async function findMappings(question: Question, platform: ClaimOf<"mappings">["platform"]): Promise<Front> {
  const { job, sizing, iteration, cost } = question;
  const unfit = whyUnmappable(sizing, iteration);
  if (unfit)
    throw new InputError(
      "limit",
      `--cores cannot explore this model: ${unfit}`,
      "leave out --cores, or cluster the actors",
    );
  const mapping = new MappingProgram(sizing, iteration, platformOf(platform));
  const budget = job.budget.share(SHARE_FOR_SEARCH);
  let found: Solution[] = [];
  const explore = async (): Promise<string> => {
    for (;;) {
      // The plain query comes first: it is the one that the checker will ask when there is nothing left.
      const query = mapping.query(found, false);
      if (!(await job.settings.z3.solve(query, 0, budget))) return query;
      const values = (await job.settings.z3.solve(
        mapping.query(found, true),
        mapping.variables.size,
        budget,
      )) as Fraction[];
      const solution = {
        total: values[mapping.total].num,
        cores: values[mapping.cores].num,
        period: values[mapping.period],
        values,
      };
      found = [...found.filter((other) => !isAsGood(solution, other)), solution];
    }
  };
  const ending = await orStopped(explore());
  const complete = typeof ending === "string";
  if (found.length === 0)
    throw complete
      ? new Stopped("no schedule on these cores fits an iteration into the periods that are searched")
      : ending;
  const points = found.map(({ values }) => {
    const { total, cores, period, ...certificate } = Object.fromEntries(
      [...mapping.variables].map(([name, at]) => [name, `${values[at]}`]),
    );
    return { total, cores, period, certificate };
  });
  const evidence = await job.prove({ type: "mappings", cost, platform, points, query: complete ? ending : undefined });
  const front = found.map((solution) => lift(question, mapping, solution));
  return { verdict: "holds", front, complete, reason: complete ? undefined : ending.message, evidence };
}

function lift({ sizing }: Question, mapping: MappingProgram, { total, cores, period, values }: Solution): FrontPoint {
  const { actors, channels } = sizedModel(
    sizing,
    new Map([...mapping.roomOf].map(([place, room]) => [place, values[room].num])),
  );
  const homes = [...mapping.homeOf].map(([name, home]) => [
    name,
    values[home].num < 0n ? "global" : `core ${values[home]}`,
  ]);
  return {
    total: `${total}`,
    period: `${period}`,
    cores: Number(cores),
    capacities: byChannel(channels.filter(isBuffer), "capacity"),
    binding: Object.fromEntries(actors.map(({ name }, actor) => [name, Number(values[mapping.coreOf[actor]].num)])),
    starts: Object.fromEntries(
      actors.map(({ name }, actor) => [name, mapping.firings[actor].map(({ start }) => `${values[start]}`)]),
    ),
    memories: homes.length > 0 ? Object.fromEntries(homes) : undefined,
  };
}
