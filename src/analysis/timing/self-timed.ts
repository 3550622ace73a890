// The period when every transition fires as soon as it can: the largest over the strongly connected parts.
import { Stopped } from "../../base/budget.ts";
import type { Work } from "../../base/work.ts";
import { Fraction } from "../../math/fraction.ts";
import { componentsOf, type EventGraph, keepEdges, split } from "../../net/event-graph.ts";
import type { Iteration } from "../../net/iteration.ts";
import type { Cycle, Pace } from "../../proof/format.ts";
import type { Reduced } from "../reduced.ts";
import { kPeriodic } from "./k-periodic.ts";
import { connectedParts, countsIn, DEAD, hiddenLiveness, paceOf, type Timed } from "./timetable.ts";

/** The cycle is too slow for what was required of its part. */
export type Slow = Readonly<{ kind: "slow"; period: Fraction; cycle: Cycle }>;

/** The strongly connected pieces of a part. Lone nodes make one piece, the first: they are many, and quickly done. */
function piecesOf(part: EventGraph): EventGraph[] {
  const { of, count } = componentsOf(part);
  const sizes = new Int32Array(count);
  for (const component of of) sizes[component]++;
  let pieces = 1;
  const numbers = sizes.map((size) => (size === 1 ? 0 : pieces++));
  const cyclic = keepEdges(part, ({ from, to }) => of[from] === of[to]);
  return split(cyclic, { of: of.map((component) => numbers[component]), count: pieces }).filter(
    ({ nodes }) => nodes.length > 0,
  );
}

/** With `required` periods, by part, it only decides whether they are kept, and the period returned is a bound. */
export function* selfTimed(
  reduced: Reduced,
  iteration: Iteration,
  required: readonly (Fraction | undefined)[] = [],
): Work<Timed | Slow | typeof DEAD> {
  const live = yield* hiddenLiveness(reduced);
  if (!live) return DEAD;
  const paces: Pace[] = [];
  let period = Fraction.ZERO;
  let critical: Cycle | undefined;
  for (const [part, graph] of connectedParts(reduced.graph, iteration).entries()) {
    const most = required[part];
    for (const piece of piecesOf(graph)) {
      // A piece need only keep up with the slowest so far, which usually takes far less unfolding.
      const fit = yield* kPeriodic(piece, countsIn(piece, iteration), { kind: "least", period: most ?? period });
      if (!fit) throw new Stopped("the graph unfolds to more firings than memory holds");
      if (fit.kind === "blocked") return DEAD;
      paces.push(paceOf(reduced, fit));
      if (!fit.critical) continue;
      [period, critical] = [fit.period, reduced.cycle(fit.critical.dependencies)];
      if (most) return { kind: "slow", period, cycle: critical };
    }
  }
  return { kind: "timed", period, timing: { paces, live }, critical };
}
