// `throughput`: the exact period, and what limits it.
import type { Reduced } from "../analysis/reduced.ts";
import { selfTimed } from "../analysis/timing/self-timed.ts";
import { strictlyPeriodic, type Timed } from "../analysis/timing/timetable.ts";
import { refuseFreeTokens } from "../models/lowered.ts";
import { lower, type Model } from "../models/model.ts";
import type { Iteration } from "../net/iteration.ts";
import type { Evidence } from "../proof/checker.ts";
import type { Discipline, Proof } from "../proof/format.ts";
import type { Where } from "./explain.ts";
import { type Header, Job, type Options, type Unknown } from "./job.ts";
import { along, aperiodic, iterationFor, type NoPeriod, reduceForTime, refusePrefix, surelyLacking } from "./timed.ts";

export type ThroughputOptions = Options &
  Readonly<{
    /** The best period of a strictly periodic schedule, in place of that of self-timed execution. */
    periodic?: boolean;
  }>;

type Period = Readonly<{ verdict: "holds"; period: string; critical: Where; evidence: Evidence }>;

export type ThroughputResult = Header &
  Readonly<{ discipline: Discipline; proof: Proof }> &
  (Period | NoPeriod | Unknown);

export async function throughput(model: Model, options: ThroughputOptions = {}): Promise<ThroughputResult> {
  const discipline = options.periodic ? "periodic" : "self-timed";
  const result = await Job.answer(model, options, async (job): Promise<Period | NoPeriod> => {
    const found = await provePeriod(job, discipline, "throughput");
    if ("cause" in found) return found;
    const { timed, evidence } = found;
    return { verdict: "holds", period: `${timed.period}`, critical: along(model, timed.critical), evidence };
  });
  return { ...result, discipline };
}

export type ProvedPeriod = Readonly<{ timed: Timed; evidence: Evidence; reduced: Reduced; iteration: Iteration }>;

export async function provePeriod(job: Job, discipline: Discipline, command: string): Promise<ProvedPeriod | NoPeriod> {
  const lowered = lower(job.model);
  refuseFreeTokens(lowered, command);
  const iteration = iterationFor(job.model);
  if (discipline === "periodic") refusePrefix(job.model);
  if (!iteration.balanced) return surelyLacking(job, "consistent");
  const reduced = await reduceForTime(job, lowered.net);
  const timed = await (discipline === "periodic"
    ? job.budget.run(strictlyPeriodic(reduced, iteration))
    : job.budget.run(selfTimed(reduced, iteration)));
  if (timed.kind === "aperiodic") return aperiodic(job, timed.cycles);
  if (timed.kind !== "timed") return surelyLacking(job, "live");
  const certificate = { timing: timed.timing, cycles: timed.critical ? [timed.critical] : [] };
  const evidence = await job.prove({ type: "period", discipline, period: `${timed.period}`, certificate });
  return { timed, evidence, reduced, iteration };
}
