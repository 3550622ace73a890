// K-Iter, from "Optimal and Fast Throughput Evaluation of CSDF": unfold only what the critical cycle needs.
//
// The best K-periodic schedule bounds the period from above. If the cycle that limits it is already unfolded to its own
// iteration, it is a cycle of concrete firings, and bounds the period from below as well. Otherwise unfold it further.
import type { Work } from "../../base/work.ts";
import type { Fraction } from "../../math/fraction.ts";
import type { EventGraph } from "../../net/event-graph.ts";
import { type Fit, Unfolding, type Wanted } from "./unfolding.ts";

/**
 * A fit whose cycles are concrete, so that `blocked` means a deadlock or, for an exact period, that it cannot be kept.
 * Gives up if the unfolding outgrows memory. `onUpperBound` hears of each period that some schedule keeps.
 */
export function* kPeriodic(
  graph: EventGraph,
  counts: readonly bigint[],
  wanted: Wanted,
  onUpperBound?: (period: Fraction) => void,
): Work<Fit | undefined> {
  const unfolding = new Unfolding(graph, counts);
  for (;;) {
    const fit = yield* unfolding.fit(wanted);
    if (fit.kind === "schedule") onUpperBound?.(fit.period);
    const loop = fit.kind === "blocked" ? fit.blocked : fit.critical;
    const concrete = !loop || unfolding.cover(loop);
    if (concrete !== false) return concrete && fit;
  }
}
