// `check`: do the properties and the `require` lines hold?
import { byName } from "../analysis/balance.ts";
import type { Budget } from "../base/budget.ts";
import { InputError } from "../base/errors.ts";
import { kindOf, lower, type Model } from "../models/model.ts";
import { describeRequirement } from "../models/requirement.ts";
import { eventGraphOf } from "../net/event-graph.ts";
import { iterationOf } from "../net/iteration.ts";
import { type NetSize, PROPERTIES, type Property } from "../net/net.ts";
import type { Proof } from "../proof/format.ts";
import { asUnknown, type Header, headerOf, Job, type Options, oneOf, type Unknown, type Verdict } from "./job.ts";
import { Properties } from "./properties.ts";
import { type DecidedRequirement, decideRequirement } from "./requirements.ts";

export type CheckOptions = Options &
  Readonly<{
    /** `period` stands for the model's `require` lines. By default those, and the usual properties of its kind. */
    properties?: readonly (Property | "period")[];
  }>;

export type PropertyResult = DecidedRequirement | Unknown;

export type CheckResult = Header &
  Readonly<{
    verdict: Verdict;
    /** By property, and for a `require` line by its text, such as `period <= 120`. */
    properties: Readonly<Record<string, PropertyResult>>;
    reduced: NetSize;
    repetitions?: Readonly<Record<string, string>>;
    proof: Proof;
  }>;

type Question = readonly [name: string, decide: (budget: Budget) => Promise<DecidedRequirement>];

export function check(model: Model, options: CheckOptions = {}): Promise<CheckResult> {
  return Job.run(model, options, async (job) => {
    const properties = new Properties(job);
    const questions = [...new Map(questionsFor(job, properties, options.properties))];
    const repetitions = await proveRepetitions(job).catch((error) => void asUnknown(error));
    const results = new Map<string, PropertyResult>();
    for (const [at, [name, decide]] of questions.entries()) {
      // One hard question must leave time for those after it.
      results.set(name, await decide(job.budget.share(at === questions.length - 1 ? 1 : 0.7)).catch(asUnknown));
    }
    const verdicts = [...results.values()].map((result) => result.verdict);
    const verdict = verdicts.includes("fails") ? "fails" : verdicts.includes("unknown") ? "unknown" : "holds";
    const reduced = properties.reducedSize;
    return {
      ...headerOf(model),
      verdict,
      properties: Object.fromEntries(results),
      reduced,
      repetitions,
      proof: job.proof,
    };
  });
}

function questionsFor(job: Job, properties: Properties, asked: CheckOptions["properties"]): Question[] {
  const { model } = job;
  if (asked?.includes("period") && model.requirements.length === 0) {
    throw new InputError(
      "usage",
      "--property period checks 'require' lines, and the model has none",
      "add: require period <= 120",
    );
  }
  return (asked?.length ? asked : [...kindOf(model).properties, "period"]).flatMap((name): Question[] => {
    const property = oneOf("--property", name, [...PROPERTIES, "period"]);
    if (property !== "period") return [[property, (budget) => properties.decide(property, budget)]];
    return model.requirements.map((requirement) => [
      describeRequirement(requirement, lower(model).net.transitions),
      (budget) => decideRequirement(job, properties, requirement, budget),
    ]);
  });
}

async function proveRepetitions(job: Job): Promise<Record<string, string> | undefined> {
  const { net } = lower(job.model);
  const graph = eventGraphOf(net);
  const iteration = graph && iterationOf(graph);
  if (!iteration?.balanced) return undefined;
  const counts = byName(net.transitions, iteration.counts);
  await job.prove({ type: "repetitions", counts });
  return counts;
}
