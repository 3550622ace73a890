// The best strictly periodic period that unlimited depths and free tokens allow.
import type { Work } from "../../base/work.ts";
import { Fraction } from "../../math/fraction.ts";
import { keepEdges } from "../../net/event-graph.ts";
import type { Iteration } from "../../net/iteration.ts";
import type { Cycle } from "../../proof/format.ts";
import type { Reduced } from "../reduced.ts";
import { connectedParts, countsIn } from "./timetable.ts";
import { Unfolding } from "./unfolding.ts";

export type Fastest = Readonly<{ period: Fraction; cycle?: Cycle }>;

/** `undefined` if there is no such schedule even then. */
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
