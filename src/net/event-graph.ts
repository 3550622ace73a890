// A net without choice, seen as a graph: its transitions are the nodes and its places the edges.
//
// No firing in such a net ever disables another, so the firing counts alone are the state, and one run speaks for all.
import { bucket, filled, range } from "../base/lists.ts";
import { Fraction } from "../math/fraction.ts";
import { type Components, strongComponents } from "../math/graph.ts";
import { floorDiv } from "../math/integer.ts";
import { type Arc, cycleLength, type Net, type OutputArc } from "./net.ts";
import { Rates, ratesOf } from "./rates.ts";

/** `transition` and `place` always refer to the original net, also in a part or a reduction of its graph. */
export type Node = Readonly<{ transition: number; prefix: number; phases: number }>;

export type Edge = Readonly<{
  place: number;
  from: number;
  to: number;
  produce: Rates;
  consume: Rates;
  delays: readonly Fraction[];
  tokens: bigint;
}>;

export type EventGraph = Readonly<{ nodes: readonly Node[]; edges: readonly Edge[] }>;

const graphs = new WeakMap<Net, EventGraph | undefined>();

/** The net's graph, or `undefined` if some place has two producers or two consumers. */
export function eventGraphOf(net: Net): EventGraph | undefined {
  if (!graphs.has(net)) graphs.set(net, build(net));
  return graphs.get(net);
}

function build(net: Net): EventGraph | undefined {
  const size = net.places.length;
  const [producer, consumer] = [new Int32Array(size).fill(-1), new Int32Array(size).fill(-1)];
  const outputs = filled<OutputArc | undefined>(size, undefined);
  const inputs = filled<Arc | undefined>(size, undefined);
  for (let at = 0; at < net.transitions.length; at++) {
    for (const arc of net.transitions[at].outputs) {
      if (producer[arc.place] >= 0) return undefined;
      producer[arc.place] = at;
      outputs[arc.place] = arc;
    }
    for (const arc of net.transitions[at].inputs) {
      if (consumer[arc.place] >= 0) return undefined;
      consumer[arc.place] = at;
      inputs[arc.place] = arc;
    }
  }
  const edges: Edge[] = [];
  for (let place = 0; place < size; place++) {
    // A place with only one end becomes a self-loop whose other side moves nothing.
    const from = producer[place] < 0 ? consumer[place] : producer[place];
    const to = consumer[place] < 0 ? from : consumer[place];
    if (from < 0) continue;
    const writer = net.transitions[from];
    const reader = net.transitions[to];
    const produce = ratesOf(writer, outputs[place] ?? { weights: filled(writer.times.length, 0n) });
    const consume = ratesOf(reader, inputs[place] ?? { weights: filled(reader.times.length, 0n) });
    const delays = outputs[place]?.delays ?? writer.times;
    edges.push({ place, from, to, produce, consume, delays, tokens: net.places[place].tokens });
  }
  const nodes = net.transitions.map((each, transition) => ({
    transition,
    prefix: each.prefix,
    phases: cycleLength(each),
  }));
  return { nodes, edges };
}

/** The other way round: a net numbered by node and edge. It has the names of the `original`, if that is given. */
export function netOf({ nodes, edges }: EventGraph, original?: Net): Net {
  const numbers = range(edges.length);
  const inputs = bucket(nodes.length, numbers, (place) => edges[place].to);
  const outputs = bucket(nodes.length, numbers, (place) => edges[place].from);
  const transitions = nodes.map(({ transition, prefix, phases }, node) => ({
    name: original?.transitions[transition].name ?? "",
    prefix,
    times: prefix + phases === 1 ? ONCE : filled(prefix + phases, Fraction.ONE),
    inputs: inputs[node].map((place) => ({ place, weights: edges[place].consume.weights })),
    outputs: outputs[node].map((place) => ({
      place,
      weights: edges[place].produce.weights,
      delays: edges[place].delays,
    })),
  }));
  return {
    places: edges.map(({ place, tokens }) => ({ name: original?.places[place].name ?? "", tokens })),
    transitions,
  };
}

export const isLoop = (edge: Edge): boolean => edge.from === edge.to;

export const hasPrefix = (graph: EventGraph): boolean => graph.nodes.some((node) => node.prefix > 0);

export const inputsByNode = (graph: EventGraph): Edge[][] => bucket(graph.nodes.length, graph.edges, (edge) => edge.to);

export const outputsByNode = (graph: EventGraph): Edge[][] =>
  bucket(graph.nodes.length, graph.edges, (edge) => edge.from);

export function keepEdges(graph: EventGraph, keep: (edge: Edge) => boolean): EventGraph {
  const edges = graph.edges.filter(keep);
  return edges.length === graph.edges.length ? graph : { nodes: graph.nodes, edges };
}

/**
 * What firings can wait for. An edge whose consumer takes nothing is left out. An edge whose producer stops writing
 * limits its consumer whatever the producer goes on to do, which a self-loop that holds the whole supply expresses.
 */
export function dependencies(graph: EventGraph): EventGraph {
  const { nodes, edges } = graph;
  const needed: Edge[] = [];
  for (const edge of edges) {
    const { produce, consume, to } = edge;
    if (consume.sums[consume.weights.length] === 0n) continue;
    const supply = produce.total > 0n || isLoop(edge) ? undefined : produce.sums[produce.prefix];
    if (supply !== 0n) needed.push(edge);
    if (supply === undefined) continue;
    const nothing = new Rates(filled(consume.weights.length, 0n), consume.prefix);
    const delays = filled(consume.weights.length, Fraction.ZERO);
    needed.push({ ...edge, from: to, produce: nothing, delays, tokens: edge.tokens + supply });
  }
  return needed.length === edges.length && needed.every((edge, at) => edge === edges[at])
    ? graph
    : { nodes, edges: needed };
}

/** One graph per component, with the edges inside it. A node whose component is -1 is left out. */
export function split(graph: EventGraph, { of, count }: Components): EventGraph[] {
  const parts = Array.from({ length: count }, (): { nodes: Node[]; edges: Edge[] } => ({ nodes: [], edges: [] }));
  if (of.length > 0 && of[0] >= 0 && of.every((component) => component === of[0]))
    return parts.map((part, at) => (at === of[0] ? graph : part));
  const position = graph.nodes.map((node, at) => (of[at] < 0 ? -1 : parts[of[at]].nodes.push(node) - 1));
  for (const { place, from, to, produce, consume, delays, tokens } of graph.edges) {
    if (of[from] !== of[to] || of[from] < 0) continue;
    parts[of[from]].edges.push({ place, from: position[from], to: position[to], produce, consume, delays, tokens });
  }
  return parts;
}

export function subgraph(graph: EventGraph, keep: (node: Node, at: number) => boolean): EventGraph {
  return split(graph, { of: Int32Array.from(graph.nodes, (node, at) => (keep(node, at) ? 0 : -1)), count: 1 })[0];
}

const components = new WeakMap<EventGraph, Components>();

export function componentsOf(graph: EventGraph): Components {
  const found = components.get(graph) ?? strongComponents(graph.nodes.length, graph.edges);
  components.set(graph, found);
  return found;
}

/** The strongly connected parts, each after all those that feed it. */
export const strongParts = (graph: EventGraph): EventGraph[] => split(graph, componentsOf(graph));

/**
 * The graph in the long run: firings are counted from the end of each prefix, and edges that move nothing from then on
 * are gone. Token counts may come out negative. They still say which firing waits for which.
 */
export function steady(graph: EventGraph): EventGraph {
  const moving = keepEdges(graph, (edge) => edge.consume.total > 0n);
  if (!hasPrefix(graph)) return moving;
  const cycleOf = (rates: Rates): Rates => new Rates(rates.weights.slice(rates.prefix), 0);
  const edges = moving.edges.map(({ produce, consume, ...edge }) => ({
    ...edge,
    produce: cycleOf(produce),
    consume: cycleOf(consume),
    delays: edge.delays.slice(produce.prefix),
    tokens: edge.tokens + produce.sums[produce.prefix] - consume.sums[consume.prefix],
  }));
  return { nodes: graph.nodes.map((node) => ({ ...node, prefix: 0 })), edges };
}

/** Whether some token crosses the edge in no time. Only a cycle of such edges can deadlock unseen by a schedule. */
export const isInstant = (edge: Edge): boolean =>
  edge.delays.some((delay, phase) => delay.isZero && edge.produce.weights[phase] > 0n);

/** Each delay is 1. A schedule of this graph orders all firings strictly, and so shows that none waits for itself. */
export function withUnitDelays({ nodes, edges }: EventGraph): EventGraph {
  const ones = nodes.map(({ prefix, phases }) =>
    prefix + phases === 1 ? ONCE : filled(prefix + phases, Fraction.ONE),
  );
  return { nodes, edges: edges.map((edge) => ({ ...edge, delays: ones[edge.from] })) };
}

const ONCE: readonly Fraction[] = [Fraction.ONE];

/** How many firings a self-loop allows its transition, or `undefined` if it never blocks. */
export function loopAllows(loop: Pick<Edge, "produce" | "consume" | "tokens">): bigint | undefined {
  const { produce, consume, tokens } = loop;
  const loss = consume.total - produce.total;
  let allowed: bigint | undefined;
  for (let phase = 0; phase < consume.weights.length; phase++) {
    const spare = tokens + produce.sums[phase] - consume.sums[phase + 1];
    if (spare < 0n) return BigInt(phase);
    if (loss <= 0n || phase < consume.prefix) continue;
    const blocked = BigInt(phase) + (floorDiv(spare, loss) + 1n) * BigInt(consume.phases);
    if (allowed === undefined || blocked < allowed) allowed = blocked;
  }
  return allowed;
}
