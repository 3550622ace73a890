// Testing designs: does this marking of the open places meet the aim?
import { decideLiveness, starving } from "../analysis/liveness/liveness.ts";
import { Reduced } from "../analysis/reduced.ts";
import type { Work } from "../base/work.ts";
import { type Design, markingUnder, type Sizing } from "../models/dataflow/sizing.ts";
import type { EventGraph } from "../net/event-graph.ts";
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

export function marked(sizing: Sizing, { nodes, edges }: EventGraph, design: Design): EventGraph {
  const kept = edges.flatMap((edge) => {
    if (!sizing.variableOf.has(edge.place)) return edge;
    const tokens = markingUnder(sizing, design, edge.place);
    return tokens === undefined ? [] : { ...edge, tokens };
  });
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

/** `graph` is the sizing's own, or one with fewer edges. */
export function* starves(sizing: Sizing, graph: EventGraph, design: Design): Work<Failure | undefined> {
  const [plain, tried] = [new Reduced(sizing.lowered.net), marked(sizing, graph, design)];
  const found = yield* decideLiveness(plain, tried);
  if (found.live) return undefined;
  const { waits, cycle } = starving(plain, found, false, tried);
  return failure(
    sizing,
    { kind: "starved", waits },
    cycle.map((edge) => edge.place),
  );
}
