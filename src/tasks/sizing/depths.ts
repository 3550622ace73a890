// The cheapest depths for one goal.

import { orStopped } from "../../base/budget.ts";
import { within } from "../../base/work.ts";
import { AS_WRITTEN } from "../../models/common.ts";
import type { Dataflow } from "../../models/dataflow/types.ts";
import { lower } from "../../models/model.ts";
import type { Evidence } from "../../proof/checker.ts";
import type { Oracle } from "../../synthesis/oracle.ts";
import { PeriodicOracle } from "../../synthesis/periodic-oracle.ts";
import { type Sized, sizePeriodic } from "../../synthesis/periodic-sizing.ts";
import { SelfTimedOracle } from "../../synthesis/self-timed-oracle.ts";
import { SelfTimedSearch } from "../../synthesis/self-timed-sizing.ts";
import { type Slot, slotsOf } from "../timed.ts";
import { byChannel, type Counts, measure } from "./point.ts";
import type { Infeasible, Question } from "./question.ts";
import { findReasons, type Reason } from "./reasons.ts";

export type Depths = Readonly<{
  verdict: "holds";
  /** Every buffer, also those that are `fixed`. */
  capacities: Counts;
  total: string;
  /** The best that these depths allow, which may be shorter than was asked. */
  period: string;
  optimal: boolean;
  lowerBound: string;
  /** Why the search ended before the total was proved optimal. */
  reason?: string;
  /** For optimal depths: what goes wrong if just this buffer is one step shallower. */
  whyNotSmaller: Readonly<Record<string, Reason>>;
  /** The initial tokens of every channel, chosen or given. */
  tokens: Counts;
  /** For a strictly periodic schedule: one start per actor, or a list for one with phases. */
  starts?: Readonly<Record<string, string | readonly string[]>>;
  schedule?: Readonly<Record<string, Slot>>;
  evidence: Evidence;
  /** The model with these depths and tokens. */
  output: Dataflow;
}>;

/** The rest of the time is for measuring and checking what was found, which for a large graph takes a while. */
const SHARE_FOR_SEARCH = 0.9;
const EFFORT_FOR_REASONS = 3e8;

export async function findDepths(question: Question, goal: string): Promise<Depths | Infeasible> {
  const { job, discipline, reduced } = question;
  const aimedAt = goal === "fastest" ? `${(await question.fastest())?.period ?? "any"}` : goal;
  const aim = question.aimAt(aimedAt);
  const oracle =
    discipline === "periodic" ? new PeriodicOracle(aim, reduced) : new SelfTimedOracle(aim, aimedAt === "any");
  const infeasible = await question.outOfReach(oracle, aimedAt);
  if (infeasible) return infeasible;
  const onGap = (lower: bigint, upper: bigint | undefined): void => job.progress("total", lower, upper);
  const budget = job.budget.share(SHARE_FOR_SEARCH);
  const found = await (oracle instanceof PeriodicOracle
    ? sizePeriodic(oracle, job.settings, budget, onGap)
    : new SelfTimedSearch(oracle, onGap).cheapest(oracle, budget, true));
  return found.kind === "sized" ? report(question, goal, oracle, found) : question.refute(aimedAt, found.certificate);
}

async function report(question: Question, goal: string, oracle: Oracle, found: Sized): Promise<Depths> {
  const { job, discipline, cost, sizing, iteration } = question;
  const { model, period, point } = await job.finishing.run(measure(oracle.aim, found.design, found.bound));
  const { capacities, total, certificate } = point;
  const lowerBound = `${found.lowerBound}`;
  const chosen = sizing.lowered.free.map(({ data }) => model.channels[data]);
  const evidence = await job.prove({
    type: "size",
    discipline,
    goal,
    cost,
    allowed: question.allowed,
    ...point,
    tokens: chosen.length > 0 ? byChannel(chosen, "tokens") : undefined,
    lowerBound,
    certificate: { ...certificate, fastest: goal === "fastest" ? (await question.fastest())?.cycle : undefined },
  });
  const reasons = new Map<string, Reason>();
  if (total === lowerBound)
    await orStopped(job.budget.run(within(EFFORT_FOR_REASONS, findReasons(oracle, found.design, reasons))));
  const slots = discipline === "periodic" ? slotsOf(lower(model).net, iteration, certificate.timing) : undefined;
  // The written model must pass its own check, so a requirement that was overridden gives way to what was achieved.
  const requirements = goal === "require" || model.requirements.length === 0 ? model.requirements : [{ bound: period }];
  return {
    verdict: "holds",
    capacities,
    total,
    period: point.period,
    optimal: total === lowerBound,
    lowerBound,
    reason: total === lowerBound ? undefined : found.stopped?.message,
    whyNotSmaller: Object.fromEntries(reasons),
    tokens: byChannel(model.channels, "tokens"),
    starts:
      slots && Object.fromEntries(slots.map(([name, { starts }]) => [name, starts.length === 1 ? starts[0] : starts])),
    schedule: slots && Object.fromEntries(slots),
    evidence,
    output: { ...model, requirements, shaping: AS_WRITTEN },
  };
}
