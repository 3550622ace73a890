// Boundedness of a net that is an event graph.
//
// Tokens come from the parts that nothing feeds. Such a part either dies, and takes along all that it feeds, or runs
// for ever. If it runs and writes to the outside, or gains tokens itself, it is a pump. If not, it conserves a weighted
// sum of its tokens.
import { filled } from "../base/lists.ts";
import type { Work } from "../base/work.ts";
import { Fraction, leastIntegers } from "../math/fraction.ts";
import { reach } from "../math/graph.ts";
import {
  componentsOf,
  dependencies,
  type Edge,
  type EventGraph,
  inputsByNode,
  keepEdges,
  outputsByNode,
  split,
  subgraph,
} from "../net/event-graph.ts";
import { iterationOf } from "../net/iteration.ts";
import { nameRun } from "../net/trace.ts";
import type { Waits } from "../proof/format.ts";
import { byName } from "./balance.ts";
import { starving } from "./liveness/liveness.ts";
import { findLoop } from "./liveness/part.ts";
import { ENDLESS, Runner } from "./liveness/runner.ts";
import type { Finding } from "./methods/method.ts";
import type { Reduced } from "./reduced.ts";

/** The strongly connected parts that depend on no other. */
export function sourceParts(graph: EventGraph): EventGraph[] {
  const needed = dependencies(graph);
  const components = componentsOf(needed);
  const fed = new Set(
    needed.edges.flatMap(({ from, to }) => (components.of[from] === components.of[to] ? [] : components.of[to])),
  );
  return split(needed, components).filter((_, component) => !fed.has(component));
}

/** `plain` is not reduced. */
export function* decideBounded(plain: Reduced): Work<Finding | undefined> {
  const { net, whole } = plain;
  const outputs = outputsByNode(whole);
  const weights = filled(net.places.length, 0n);
  const conserving = new Set<number>();
  for (const part of sourceParts(whole)) {
    const inside = new Set(part.edges.map((edge) => edge.place));
    const leaks = part.nodes
      .flatMap(({ transition }) => outputs[transition])
      .filter((edge) => edge.produce.total > 0n && !inside.has(edge.place));
    const conserved =
      leaks.length === 0 && conservedSum(keepEdges(part, (edge) => edge.produce.total > 0n || edge.consume.total > 0n));
    if (conserved) {
      for (const [place, weight] of conserved) weights[place] = weight;
      for (const { transition } of part.nodes) conserving.add(transition);
      continue;
    }
    const found = yield* findLoop(part);
    if (!found.live) continue;
    if (!found.lead || !found.loop) return undefined;
    const [lead, loop] = [nameRun(net, found.lead), nameRun(net, found.loop)];
    const places = leaks.map((edge) => edge.place);
    return {
      holds: false,
      method: "pump",
      evidence: [{ kind: "pump", lead, loop }],
      trace: [...lead, ...loop],
      places,
    };
  }
  const finite = yield* lastWaits(plain, conserving);
  return (
    finite && {
      holds: true,
      method: "place invariants",
      evidence: [{ kind: "weights", weights: byName(net.places, weights), finite }],
    }
  );
}

/** Where the transitions outside the conserving parts all come to rest, if they do. */
function* lastWaits(plain: Reduced, conserving: ReadonlySet<number>): Work<Waits | undefined> {
  const graph = subgraph(dependencies(plain.whole), (node) => !conserving.has(node.transition));
  const runner = new Runner(graph);
  yield* runner.runTo(filled(graph.nodes.length, ENDLESS));
  const { waits } = starving(plain, { live: false, graph, fired: runner.fired }, true);
  return waits.length === graph.nodes.length ? waits : undefined;
}

/**
 * Positive weights, by place, that no iteration changes. They are a circulation: one unit on every edge, with each
 * node's surplus sent to the first node along one tree and each shortfall made up from it along another.
 */
function conservedSum(graph: EventGraph): Map<number, bigint> | undefined {
  const iteration = iterationOf(graph);
  if (!iteration.balanced) return undefined;
  const [inputs, outputs] = [inputsByNode(graph), outputsByNode(graph)];
  const flow = new Map<Edge, bigint>(graph.edges.map((edge) => [edge, 1n]));
  for (const [along, others] of [
    [inputs, outputs],
    [outputs, inputs],
  ]) {
    const tree = [...reach([0], (node) => along[node])];
    if (tree.length < graph.nodes.length) return undefined;
    const excess = along.map((edges, node) => BigInt(Math.max(0, edges.length - others[node].length)));
    for (const [node, edge] of tree.reverse()) {
      if (!edge) continue;
      flow.set(edge, (flow.get(edge) ?? 0n) + excess[node]);
      excess[edge.from === node ? edge.to : edge.from] += excess[node];
    }
  }
  const weights = leastIntegers(
    [...flow].map(([edge, units]) => Fraction.of(units, edge.produce.total * iteration.counts[edge.from])),
  );
  return new Map(graph.edges.map((edge, at) => [edge.place, weights[at]]));
}
