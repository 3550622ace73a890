// Whether the rates of an event graph balance, with a certificate either way.
import { Fraction, leastIntegers } from "../math/fraction.ts";
import type { Edge, EventGraph } from "../net/event-graph.ts";
import { iterationOf } from "../net/iteration.ts";
import type { Net } from "../net/net.ts";
import type { Finding } from "./methods/method.ts";

export const byName = (
  items: readonly Readonly<{ name: string }>[],
  values: readonly bigint[],
): Record<string, string> =>
  Object.fromEntries(values.flatMap((value, at) => (value === 0n ? [] : [[items[at].name, `${value}`]])));

export function decideBalance(net: Net, graph: EventGraph): Finding {
  const found = iterationOf(graph);
  const method = "balance equations";
  if (found.balanced)
    return { holds: true, method, evidence: [{ kind: "balance", counts: byName(net.transitions, found.counts) }] };
  const places = found.cycle.map((edge) => edge.place);
  const weights = byName(
    places.map((place) => net.places[place]),
    clashWeights(found.cycle),
  );
  return { holds: false, method, evidence: [{ kind: "imbalance", weights }], places };
}

/** What a cycle of the node's phases adds to the edge. */
const effectOn = ({ from, to, produce, consume }: Edge, node: number): bigint =>
  (from === node ? produce.total : 0n) - (to === node ? consume.total : 0n);

/** Weights that cancel at every node of the walk but one, at which they gain. */
function clashWeights(cycle: readonly Edge[]): bigint[] {
  const last = cycle[cycle.length - 1];
  if (cycle.length === 1) return [last.produce.total > last.consume.total ? 1n : -1n];
  const weights = [Fraction.ONE];
  for (let at = 1, node = last.to; at < cycle.length; at++) {
    const before = cycle[at - 1];
    node = before.from === node ? before.to : before.from;
    weights.push(weights[at - 1].times(-effectOn(before, node)).over(effectOn(cycle[at], node)));
  }
  const gain = weights[cycle.length - 1].times(effectOn(last, last.to)).plus(Fraction.of(effectOn(cycle[0], last.to)));
  return leastIntegers(weights).map((weight) => (gain.num > 0n ? weight : -weight));
}
