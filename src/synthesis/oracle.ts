// Testing designs: does this marking of the open places meet the aim?
import { decideLiveness } from "../analysis/liveness/liveness.ts";
import { starvedAfter } from "../analysis/liveness/runner.ts";
import { Reduced } from "../analysis/reduced.ts";
import type { Work } from "../base/work.ts";
import { cycleBehind } from "../math/graph.ts";
import { type Design, markingUnder, type Sizing } from "../models/dataflow/sizing.ts";
import type { Edge, EventGraph } from "../net/event-graph.ts";
import type { Aim } from "../proof/certificates/goal.ts";
import type { Obstacle } from "../proof/format.ts";

/**
 * Why a design fails. Only more tokens in one of `places` can help; with none, nothing can. There is no obstacle if the
 * slow cycle is too long to trace.
 */
export type Failure = Readonly<{
  works: false;
  obstacle?: Obstacle;
  places: readonly number[];
  transitions: ReadonlySet<number>;
}>;

export interface Oracle {
  readonly aim: Aim;
  /** An open place that the design leaves out has as many tokens as are allowed, or never blocks. */
  test(design: Design): Work<Readonly<{ works: true }> | Failure>;
  /** An oracle for just these transitions. What fails there fails in the whole graph, and is found much sooner. */
  around(transitions: ReadonlySet<number>): Oracle;
}

/** `graph` may be reduced, with the open places kept. */
export function marked(sizing: Sizing, { nodes, edges }: EventGraph, design: Design): EventGraph {
  const kept: Edge[] = [];
  for (const edge of edges) {
    const { place, from, to, produce, consume, delays } = edge;
    const tokens = sizing.variableOf.has(place) ? markingUnder(sizing, design, place) : edge.tokens;
    if (tokens !== undefined)
      kept.push(tokens === edge.tokens ? edge : { place, from, to, produce, consume, delays, tokens });
  }
  return { nodes, edges: kept };
}

export function failure(
  { variableOf, graph }: Sizing,
  obstacle: Obstacle | undefined,
  places: readonly number[],
  curable = true,
): Failure {
  const distinct = [...new Set(places)];
  const transitions = new Set(distinct.map((place) => graph.edges[place].to));
  return {
    works: false,
    obstacle,
    places: curable ? [...new Set(distinct.flatMap((place) => variableOf.get(place) ?? []))] : [],
    transitions,
  };
}

const unreduced = new WeakMap<Sizing, Reduced>();

/** `graph` is the sizing's own, or any part of it. */
export function* starves(sizing: Sizing, graph: EventGraph, design: Design): Work<Failure | undefined> {
  const { net } = sizing.lowered;
  if (!unreduced.has(sizing)) unreduced.set(sizing, new Reduced(net));
  const found = yield* decideLiveness(unreduced.get(sizing) as Reduced, marked(sizing, graph, design));
  if (found.live) return undefined;
  const starved = starvedAfter(found.graph, found.fired);
  const cycle = cycleBehind([...starved.keys()][0], (node) => starved.get(node) as Edge);
  const waits = cycle.map(
    ({ to, place }) =>
      [net.transitions[found.graph.nodes[to].transition].name, `${found.fired[to]}`, net.places[place].name] as const,
  );
  return failure(
    sizing,
    { kind: "starved", waits },
    cycle.map((edge) => edge.place),
  );
}
