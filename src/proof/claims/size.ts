// Claims that some depths keep a period and that cheaper ones do not, or that no depths do.
import type { Work } from "../../base/work.ts";
import { Fraction } from "../../math/fraction.ts";
import { type Cost, type Sizing, sizingOf } from "../../models/dataflow/sizing.ts";
import { type Dataflow, isBuffer, mapChannels } from "../../models/dataflow/types.ts";
import { lower } from "../../models/model.ts";
import { checkCuts, checkGroups } from "../certificates/bound.ts";
import { measureCycle, ratioOf } from "../certificates/cycle.ts";
import { checkObstacle } from "../certificates/evidence.ts";
import { type Aim, aimOf, requirementsOf } from "../certificates/goal.ts";
import { checkTimetable, longest } from "../certificates/timing.ts";
import { demand } from "../flaw.ts";
import type { ClaimOf, Cut } from "../format.ts";
import { fitsProgram, PeriodicProgram } from "../queries/periodic.ts";
import type { Marking, Subject } from "../subject.ts";
import type { Context } from "./context.ts";

function sizingFor(context: Context, goal: string, cost: Cost): Sizing {
  const { model } = context;
  demand(model.kind === "dataflow", "only a dataflow model has depths");
  demand(goal !== "require" || model.requirements.length > 0, "the model has no 'require' line");
  const noPrefix = model.actors.every((actor) => actor.prefix === 0);
  demand(noPrefix, "a model with prefix phases has no strictly periodic schedule");
  return sizingOf(model, cost);
}

const anyDesign =
  (sizing: Sizing, subject: Subject): Marking =>
  (place) =>
    sizing.open.has(place) ? undefined : subject.marking(place);

export function* checkSize(context: Context, claim: ClaimOf<"size">): Work<void> {
  const { timing, fastest, bound } = claim.certificate;
  const sizing = sizingFor(context, claim.goal, claim.cost);
  const open = context.subjectOf(sizing.lowered.net);
  const aim = aimOf(
    sizing,
    open.iteration,
    requirementsOf(sizing, claim.goal === "fastest" ? claim.period : claim.goal),
  );
  const period = Fraction.fromString(claim.period);

  const sized = context.chosen(claim.tokens, lower(withCapacities(sizing.model, claim)));
  const { kept: periods } = yield* checkTimetable(sized, timing, "periodic");
  demand(longest(periods).equals(period), `the schedule's period is ${longest(periods)}, not ${period}`);
  const fastEnough = periods.every((kept, part) => !kept.exceeds(aim.periods[part]));
  demand(fastEnough, "the schedule is slower than the goal");
  if (claim.goal === "fastest" && !period.isZero) {
    const forced = fastest && ratioOf(measureCycle(open, fastest, "periodic", anyDesign(sizing, open)));
    demand(forced?.equals(period), `no cycle shows that ${period} is the fastest period`);
  }

  const lowerBound = BigInt(claim.lowerBound);
  demand(lowerBound <= BigInt(claim.total), "the lower bound exceeds the total");
  if (bound.kind === "solver") return yield* askSolver(open, aim, bound.cuts, lowerBound);
  const shown = yield* checkGroups(open, aim, yield* checkCuts(open, aim, bound.cuts), bound.groups);
  demand(shown === lowerBound, `the certificate shows the lower bound ${shown}, not ${lowerBound}`);
}

function withCapacities(model: Dataflow, claim: ClaimOf<"size">): Dataflow {
  const given = new Map(Object.entries(claim.capacities));
  demand(given.size === model.channels.filter(isBuffer).length, "the claim must give a capacity to just the buffers");
  let total = 0n;
  const sized = mapChannels(model, (channel) => {
    if (!isBuffer(channel)) return {};
    const { name, tokens, fixed, width = 1n } = channel;
    const text = given.get(name);
    demand(text !== undefined, () => `the claim gives '${name}' no capacity`);
    const capacity = BigInt(text);
    demand(!fixed || capacity === channel.capacity, () => `the capacity of '${name}' is fixed`);
    demand(tokens === "free" || tokens <= capacity, () => `the tokens of '${name}' exceed its capacity`);
    total += claim.cost === "bits" ? capacity * width : capacity;
    return { capacity };
  });
  demand(total === BigInt(claim.total), `the capacities come to ${total}, not ${claim.total}`);
  return sized;
}

function* askSolver(subject: Subject, aim: Aim, cuts: readonly Cut[], below?: bigint): Work<void> {
  demand(fitsProgram(aim), "the model has too many phases for a solver query");
  subject.queries.push(new PeriodicProgram(aim).query(yield* checkCuts(subject, aim, cuts), below));
}

export function* checkUnsizable(context: Context, { goal, certificate }: ClaimOf<"unsizable">): Work<void> {
  demand(goal !== "fastest", "the claim must name the period that cannot be reached");
  const sizing = sizingFor(context, goal, "tokens");
  const open = context.subjectOf(sizing.lowered.net);
  const aim = () => aimOf(sizing, open.iteration, requirementsOf(sizing, goal));
  if (certificate.kind === "solver") yield* askSolver(open, aim(), certificate.cuts);
  else if (certificate.kind === "obstacle") {
    checkObstacle(open, certificate.obstacle, anyDesign(sizing, open), "periodic", () => aim().periods);
  } else {
    const { consistent } = yield* context.facts(open, certificate.evidence);
    demand(consistent === false, "the certificate does not show that the rates clash");
  }
}
