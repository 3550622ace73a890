// The best period that unlimited depths and free tokens allow.
import { Stopped } from "../../base/budget.ts";
import { bug } from "../../base/errors.ts";
import type { Work } from "../../base/work.ts";
import { Fraction } from "../../math/fraction.ts";
import { keepEdges } from "../../net/event-graph.ts";
import type { Iteration } from "../../net/iteration.ts";
import type { Cycle } from "../../proof/format.ts";
import type { Reduced } from "../reduced.ts";
import { timePieces } from "./self-timed.ts";
import { connectedParts, countsIn } from "./timetable.ts";
import { Unfolding } from "./unfolding.ts";

export type Fastest = Readonly<{ period: Fraction; cycle?: Cycle }>;

/** `undefined` if there is no strictly periodic schedule even then. */
export function* fastestPeriodic(
  reduced: Reduced,
  iteration: Iteration,
  isOpen: (place: number) => boolean,
): Work<Fastest | undefined> {
  let fastest: Fastest = { period: Fraction.ZERO };
  for (const part of connectedParts(
    keepEdges(reduced.graph, ({ place }) => !isOpen(place)),
    iteration,
  )) {
    const fit = yield* new Unfolding(part, countsIn(part, iteration)).fit({ kind: "least", period: fastest.period });
    if (fit.kind === "blocked") return undefined;
    if (fit.critical) fastest = { period: fit.period, cycle: reduced.cycle(fit.critical.dependencies) };
  }
  return fastest;
}

/** For a graph that is live without its open places. */
export function* fastestSelfTimed(
  { net, whole }: Reduced,
  iteration: Iteration,
  isOpen: (place: number) => boolean,
): Work<Fastest> {
  const found = yield* timePieces(
    net,
    keepEdges(whole, ({ place }) => !isOpen(place)),
    iteration,
    { reduce: false, cycles: true },
  );
  if (found.kind !== "paced") return bug("two engines disagree on a deadlock");
  const slowest = found.limits.reduce((a, b) => (!a || b?.period.exceeds(a.period) ? b : a), undefined);
  if (slowest && !slowest.cycle) throw new Stopped("the cycle that limits the period is too long to trace");
  return slowest ?? { period: Fraction.ZERO };
}
