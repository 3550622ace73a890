// The whole trade-off under self-timed execution: from the cheapest live depths, demand ever shorter periods.
import type { Fastest } from "../../analysis/timing/fastest.ts";
import { orStopped, Stopped } from "../../base/budget.ts";
import type { FrontPoint } from "../../output/front.ts";
import { aimBelow } from "../../proof/certificates/goal.ts";
import type { Evidence } from "../../proof/checker.ts";
import type { ClaimOf, Point } from "../../proof/format.ts";
import { SelfTimedOracle } from "../../synthesis/self-timed-oracle.ts";
import { SelfTimedSearch } from "../../synthesis/self-timed-sizing.ts";
import { measure } from "./point.ts";
import type { Infeasible, Question } from "./question.ts";

export type Front = Readonly<{
  verdict: "holds";
  /** Cheapest first. Every point is proved, also if the front is not `complete`. */
  front: readonly FrontPoint[];
  complete: boolean;
  reason?: string;
  evidence: Evidence;
}>;

/** Checking all the points takes a good part of the time that finding them did. */
const SHARE_FOR_SEARCH = 0.7;

export async function findFront(question: Question): Promise<Front | Infeasible> {
  const { job, cost } = question;
  const fastest = (await question.fastest()) as Fastest;
  // If only unlimited depths reach the fastest period, the front has no end.
  const endless =
    fastest.period.isZero && (await question.outOfReach(new SelfTimedOracle(question.aimAt("0"), false), "0"));
  if (endless) return endless;
  const points: Point[] = [];
  const stopped = await orStopped(climb(question, fastest, points));
  // The last point found might yet be beaten at the same cost. Its bound shows that the one before it is not.
  const unsure = stopped && (points.pop() as Point | undefined);
  if (stopped && (!unsure || points.length === 0)) throw stopped;
  const end: ClaimOf<"front">["end"] = unsure
    ? { kind: "open", next: unsure.total, bound: unsure.certificate.bound }
    : { kind: "complete", fastest: fastest.cycle };
  const evidence = await job.prove({ type: "front", cost, allowed: question.allowed, points, end });
  const front = points.map(({ total, period, capacities }) => ({ total, period, capacities }));
  return { verdict: "holds", front, complete: !stopped, reason: stopped?.message, evidence };
}

async function climb(question: Question, fastest: Fastest, points: Point[]): Promise<undefined> {
  const { job } = question;
  const budget = job.budget.share(SHARE_FOR_SEARCH);
  let oracle = new SelfTimedOracle(question.aimAt("any"), true);
  const search = new SelfTimedSearch(oracle, () => {});
  for (;;) {
    const { design, bound, stopped } = await search.cheapest(oracle, budget, false);
    if (stopped instanceof Stopped) throw stopped;
    const { period, point } = await budget.run(measure(oracle.aim, design, bound));
    // A faster design of the same cost takes the place of the last point, under the bound that the cost already has.
    const same = points.at(-1)?.total === point.total ? points.pop() : undefined;
    points.push(same ? { ...point, certificate: { ...point.certificate, bound: same.certificate.bound } } : point);
    job.progress("period", fastest.period, period);
    if (period.equals(fastest.period)) return undefined;
    oracle = new SelfTimedOracle(aimBelow(oracle.aim, period), false);
  }
}
