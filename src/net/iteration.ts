// The iteration of an event graph: the least number of whole phase cycles per node that restores the marking.
import { filled } from "../base/lists.ts";
import { Fraction, leastIntegers } from "../math/fraction.ts";
import { type Components, reach } from "../math/graph.ts";
import type { Edge, EventGraph } from "./event-graph.ts";

/** `counts` is the repetition vector, by node. Each connected part has its own iteration. */
export type Iteration = Readonly<{ balanced: true; counts: readonly bigint[]; parts: Components }>;

/** A closed walk, direction ignored, whose rates cannot all balance. The last edge is the one that does not fit. */
export type Imbalance = Readonly<{ balanced: false; cycle: readonly Edge[] }>;

const iterations = new WeakMap<EventGraph, Iteration | Imbalance>();

export function iterationOf(graph: EventGraph): Iteration | Imbalance {
  const found = iterations.get(graph) ?? balance(graph);
  iterations.set(graph, found);
  return found;
}

function balance(graph: EventGraph): Iteration | Imbalance {
  const around = graph.nodes.map((): Edge[] => []);
  for (const edge of graph.edges) {
    if ((edge.produce.total === 0n) !== (edge.consume.total === 0n)) return { balanced: false, cycle: [edge] };
    if (edge.produce.total === 0n) continue;
    around[edge.from].push(edge);
    around[edge.to].push(edge);
  }
  const counts = filled(graph.nodes.length, 0n);
  const tree = filled<Edge | undefined>(graph.nodes.length, undefined);
  const of = new Int32Array(graph.nodes.length);
  let count = 0;
  for (let root = 0; root < graph.nodes.length; root++) {
    if (counts[root] > 0n) continue;
    const reached = reach([root], (node) => around[node]);
    const least = leastIntegers(spread(reached));
    let at = 0;
    reached.forEach((edge, node) => {
      counts[node] = least[at++];
      tree[node] = edge;
      of[node] = count;
    });
    count++;
  }
  const misfit = graph.edges.find(({ produce, consume, from, to }) => {
    return produce.total * counts[from] !== consume.total * counts[to];
  });
  return misfit ? { balanced: false, cycle: closedBy(misfit, tree) } : { balanced: true, counts, parts: { of, count } };
}

/** Gives the root the rate 1 and every other node the rate that balances its edge of the spanning tree. */
function spread(reached: ReadonlyMap<number, Edge | undefined>): Fraction[] {
  const rates = new Map<number, Fraction>();
  reached.forEach((edge, node) => {
    if (!edge) {
      rates.set(node, Fraction.ONE);
      return;
    }
    const forward = edge.to === node;
    const known = rates.get(forward ? edge.from : edge.to) as Fraction;
    const theirs = forward ? edge.produce.total : edge.consume.total;
    const ours = forward ? edge.consume.total : edge.produce.total;
    rates.set(node, theirs === ours ? known : Fraction.of(known.num * theirs, known.den * ours));
  });
  return [...rates.values()];
}

/** The tree path from the end of `edge` back to its start, and then `edge`. */
function closedBy(edge: Edge, tree: readonly (Edge | undefined)[]): Edge[] {
  const fromRoot = (start: number): Edge[] => {
    const path: Edge[] = [];
    for (let node = start, up = tree[node]; up; up = tree[node]) {
      path.push(up);
      node = up.from === node ? up.to : up.from;
    }
    return path.reverse();
  };
  const [toEnd, toStart] = [fromRoot(edge.to), fromRoot(edge.from)];
  let shared = 0;
  while (shared < toEnd.length && toEnd[shared] === toStart[shared]) shared++;
  return [...toEnd.slice(shared).reverse(), ...toStart.slice(shared), edge];
}
