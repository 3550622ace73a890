// Decides a `require period` line for self-timed execution.
import { type Attempt, chooseTokens, placesIn } from "../analysis/free-tokens.ts";
import { type Limit, selfTimed } from "../analysis/timing/self-timed.ts";
import type { Budget } from "../base/budget.ts";
import type { Requirement } from "../models/common.ts";
import { lower } from "../models/model.ts";
import { requiredPeriods } from "../models/requirement.ts";
import type { Net } from "../net/net.ts";
import type { Obstacle, Recurrence, Timing } from "../proof/format.ts";
import { whereNamed } from "./explain.ts";
import type { Job } from "./job.ts";
import { type Decided, nameTokens, obstacleOf, type Properties } from "./properties.ts";
import { iterationFor } from "./timed.ts";

/** `cause` tells why it fails, and `atLeast` what the cycle at fault makes the period per iteration. */
export type DecidedRequirement = Decided &
  Readonly<{ cause?: "inconsistent" | "deadlock" | "too-slow"; atLeast?: string }>;

type Outcome = Readonly<{ timing?: Timing; limit?: Limit; starved?: Obstacle }>;

export async function decideRequirement(
  job: Job,
  properties: Properties,
  requirement: Requirement,
  budget: Budget,
): Promise<DecidedRequirement> {
  const lowered = lower(job.model);
  const of = requirement.of === undefined ? undefined : lowered.net.transitions[requirement.of].name;
  const claim = { type: "requirement", bound: `${requirement.bound}`, of } as const;
  const iteration = iterationFor(job.model);
  if (!iteration.balanced) {
    const { method, evidence } = await properties.find(lowered.net, "consistent", budget);
    const certificate = { kind: "evidence", evidence } as const;
    return {
      verdict: "fails",
      method,
      evidence: await job.prove({ ...claim, verdict: "fails", certificate }),
      cause: "inconsistent",
    };
  }
  const required = requiredPeriods(lowered.net, iteration, [requirement]);
  const attempt = async (net: Net): Promise<Attempt<Outcome>> => {
    // A recurrence is about one marking, so it cannot rule out a range of free tokens as a cycle can.
    const method = lowered.free.length > 0 ? "k-periodic" : undefined;
    const found = await budget.run(selfTimed(net, iteration, { reduce: job.settings.reduce, required, method }));
    if (found.kind === "timed") return { result: found };
    if (found.kind === "slow")
      return { result: found, obstacle: found.limit.cycle && { kind: "cycle", cycle: found.limit.cycle } };
    const obstacle = obstacleOf(await properties.find(net, "live", budget));
    return { result: { starved: obstacle }, obstacle };
  };
  const choice = await chooseTokens(
    lowered,
    attempt,
    (obstacle) => obstacle.kind === "cycle" && requirement.bound.isZero,
  );
  const { timing, limit, starved } = choice.result;
  if (timing) {
    const tokens = "tokens" in choice ? nameTokens(lowered.free, choice.tokens) : undefined;
    const evidence = await job.prove({ ...claim, verdict: "holds", tokens, certificate: { kind: "timing", timing } });
    return { verdict: "holds", method: "period", evidence, tokens };
  }
  const certificate =
    "cases" in choice ? ({ kind: "cases", cases: choice.cases } as const) : (limit?.pace as Recurrence);
  return {
    verdict: "fails",
    method: limit ? "period" : "starvation",
    evidence: await job.prove({ ...claim, verdict: "fails", certificate }),
    cause: limit ? "too-slow" : "deadlock",
    atLeast: lowered.free.length === 0 ? limit?.period.toString() : undefined,
    culprits: whereNamed(lowered, limit?.places ?? placesIn(starved as Obstacle)),
  };
}
