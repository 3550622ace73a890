// Liveness of an event graph, part by part, and the starving that shows a failure.
import { EXACT_STEP, type Work } from "../../base/work.ts";
import { cycleBehind } from "../../math/graph.ts";
import {
  dependencies,
  type Edge,
  type EventGraph,
  inputsByNode,
  isLoop,
  keepEdges,
  strongParts,
} from "../../net/event-graph.ts";
import { nameRun, type Run, type Trace } from "../../net/trace.ts";
import type { LivePart, Waits } from "../../proof/format.ts";
import type { Reduced } from "../reduced.ts";
import { type Dead, decidePart } from "./part.ts";
import { Runner, starvedAfter } from "./runner.ts";

export type Liveness = Readonly<{ live: true; parts: readonly LivePart[] }> | Dead;

/** A state of the original net in which some transitions have starved. */
export type Starving = Readonly<{
  /** Firings by transition. */
  fired: readonly bigint[];
  /** Edges of the original graph, in order: the consumer of each waits for its producer. */
  cycle: readonly Edge[];
  /** Those on the cycle, or all that starved. */
  waits: Waits;
  trace?: Trace;
}>;

/** `graph` is the reduced graph, or a part of it, or one with other markings on places that were kept. */
export function* decideLiveness(reduced: Reduced, graph: EventGraph = reduced.graph): Work<Liveness> {
  const needed = dependencies(graph);
  const parts: LivePart[] = [];
  for (const part of strongParts(needed)) {
    const found = yield* decidePart(reduced, part);
    if (!found.live) return found;
    if (found.proof) parts.push(found.proof);
    yield EXACT_STEP;
  }
  return { live: true, parts };
}

/** Lifts a dead state. `whole` is the original graph with the markings and edges that it was found under. */
export function starving(reduced: Reduced, dead: Dead, all: boolean, whole: EventGraph = reduced.whole): Starving {
  const counts = new Map(dead.graph.nodes.map(({ transition }, node) => [transition, dead.fired[node]]));
  const known = reduced.lifting.spread(counts, (count) => count);
  const fired = whole.nodes.map((_, transition) => known.get(transition) ?? 0n);
  const starved = starvedAfter(
    keepEdges(dependencies(whole), ({ from, to }) => known.has(from) && known.has(to)),
    fired,
  );
  const [first] = starved.keys();
  const cycle = first === undefined ? [] : cycleBehind(first, (node) => starved.get(node) as Edge);
  const { places, transitions } = reduced.net;
  const waits = (all ? [...starved.values()] : cycle).map(
    ({ to, place }) => [transitions[to].name, `${fired[to]}`, places[place].name] as const,
  );
  return { fired, cycle, waits };
}

export const traceOf = ({ net, lifting }: Reduced, run: Run | undefined): Trace | undefined =>
  run && nameRun(net, lifting.run(run));

/** The same starving, with a run of the whole net that leads to it. Everything that feeds the dead part is live. */
export function* starvingWithTrace(reduced: Reduced, dead: Dead): Work<Starving> {
  const graph = dependencies(reduced.graph);
  const counts = new Map(dead.graph.nodes.map(({ transition }, node) => [transition, dead.fired[node]]));
  const limits = graph.nodes.map(({ transition }) => counts.get(transition) ?? 0n);
  const inputs = inputsByNode(graph);
  // Each firing needs earlier ones only, so asking producers for what their consumers need comes to an end.
  const waiting = new Set(limits.keys());
  for (const node of waiting) {
    waiting.delete(node);
    for (const edge of inputs[node]) {
      const wanted = edge.consume.movedBy(limits[node]) - edge.tokens;
      const firings = wanted <= 0n || isLoop(edge) ? 0n : (edge.produce.firingsWithin(wanted - 1n) ?? -1n) + 1n;
      if (firings <= limits[edge.from]) continue;
      limits[edge.from] = firings;
      waiting.add(edge.from);
    }
    yield (inputs[node].length + 1) * 4 * EXACT_STEP;
  }
  const runner = new Runner(graph);
  const run = yield* runner.runTo(limits);
  return { ...starving(reduced, { live: false, graph, fired: runner.fired }, false), trace: traceOf(reduced, run) };
}
