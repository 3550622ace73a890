// Decides a `require period` line for self-timed execution.
import { type Attempt, chooseTokens, placesIn } from "../analysis/free-tokens.ts";
import { Reduced } from "../analysis/reduced.ts";
import { selfTimed } from "../analysis/timing/self-timed.ts";
import type { Budget } from "../base/budget.ts";
import type { Fraction } from "../math/fraction.ts";
import type { Requirement } from "../models/common.ts";
import { lower } from "../models/model.ts";
import { requiredPeriods } from "../models/requirement.ts";
import type { Net } from "../net/net.ts";
import type { Obstacle, Timing } from "../proof/format.ts";
import { whereNamed } from "./explain.ts";
import type { Job } from "./job.ts";
import { type Decided, nameTokens, obstacleOf, type Properties } from "./properties.ts";
import { iterationFor } from "./timed.ts";

/** `cause` tells why it fails, and `atLeast` what the cycle at fault makes the period per iteration. */
export type DecidedRequirement = Decided &
  Readonly<{ cause?: "inconsistent" | "deadlock" | "too-slow"; atLeast?: string }>;

type Outcome = Readonly<{ timing?: Timing; atLeast?: Fraction; obstacle?: Obstacle }>;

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
    const reduced = await budget.run(
      Reduced.of(net, job.settings.reduce ? { preserve: ["period", "live"] } : undefined),
    );
    const found = await budget.run(selfTimed(reduced, iteration, required));
    if (found.kind === "timed") return { result: found };
    if (found.kind === "slow") return failed({ kind: "cycle", cycle: found.cycle }, found.period);
    return failed(obstacleOf(await properties.find(net, "live", budget)));
  };
  const choice = await chooseTokens(
    lowered,
    attempt,
    (obstacle) => obstacle.kind === "cycle" && requirement.bound.isZero,
  );
  const { timing, atLeast, obstacle } = choice.result;
  if ("tokens" in choice) {
    const tokens = nameTokens(lowered.free, choice.tokens);
    const certificate = { kind: "timing", timing: timing as Timing } as const;
    return {
      verdict: "holds",
      method: "schedule",
      evidence: await job.prove({ ...claim, verdict: "holds", tokens, certificate }),
      tokens,
    };
  }
  return {
    verdict: "fails",
    method: atLeast ? "critical cycle" : "starvation",
    evidence: await job.prove({ ...claim, verdict: "fails", certificate: { kind: "cases", cases: choice.cases } }),
    cause: atLeast ? "too-slow" : "deadlock",
    atLeast: lowered.free.length === 0 ? atLeast?.toString() : undefined,
    culprits: whereNamed(lowered, placesIn(obstacle as Obstacle)),
  };
}

const failed = (obstacle: Obstacle, atLeast?: Fraction): Attempt<Outcome> => ({
  result: { obstacle, atLeast },
  obstacle,
});
