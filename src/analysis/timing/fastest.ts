// The best period that the largest depths and free tokens allow.
import { Stopped } from "../../base/budget.ts";
import { bug } from "../../base/errors.ts";
import type { Work } from "../../base/work.ts";
import { Fraction } from "../../math/fraction.ts";
import type { EventGraph } from "../../net/event-graph.ts";
import type { Iteration } from "../../net/iteration.ts";
import type { Net } from "../../net/net.ts";
import type { Cycle } from "../../proof/format.ts";
import type { Reduced } from "../reduced.ts";
import { timePieces } from "./self-timed.ts";
import { connectedParts, countsIn } from "./timetable.ts";
import { Unfolding } from "./unfolding.ts";

export type Fastest = Readonly<{ period: Fraction; cycle?: Cycle }>;

/** `graph` is the reduced one with its open places as full as they can be. `undefined` if it has no such schedule. */
export function* fastestPeriodic(reduced: Reduced, graph: EventGraph, iteration: Iteration): Work<Fastest | undefined> {
  let fastest: Fastest = { period: Fraction.ZERO };
  for (const part of connectedParts(graph, iteration)) {
    const fit = yield* new Unfolding(part, countsIn(part, iteration)).fit({ kind: "least", period: fastest.period });
    if (fit.kind === "blocked") return undefined;
    if (fit.critical) fastest = { period: fit.period, cycle: reduced.cycle(fit.critical.dependencies) };
  }
  return fastest;
}

/** `graph` is the net's own with its open places as full as they can be, and is live. */
export function* fastestSelfTimed(net: Net, graph: EventGraph, iteration: Iteration): Work<Fastest> {
  const found = yield* timePieces(net, graph, iteration, { reduce: false, cycles: true });
  if (found.kind !== "paced") return bug("two engines disagree on a deadlock");
  const slowest = found.limits.reduce((a, b) => (!a || b?.period.exceeds(a.period) ? b : a), undefined);
  if (slowest && !slowest.cycle) throw new Stopped("the cycle that limits the period is too long to trace");
  return slowest ?? { period: Fraction.ZERO };
}
