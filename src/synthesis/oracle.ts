// Tests designs: does this marking of the open places allow a strictly periodic schedule of the periods aimed at?
import { decideLiveness, starving } from "../analysis/liveness/liveness.ts";
import { Reduced } from "../analysis/reduced.ts";
import { ArcCache } from "../analysis/timing/edge-arcs.ts";
import { connectedParts, countsIn } from "../analysis/timing/timetable.ts";
import { Unfolding } from "../analysis/timing/unfolding.ts";
import type { Work } from "../base/work.ts";
import type { Fraction } from "../math/fraction.ts";
import type { Design } from "../models/dataflow/sizing.ts";
import { type EventGraph, isInstant, keepEdges, subgraph } from "../net/event-graph.ts";
import type { Aim } from "../proof/certificates/goal.ts";
import type { Obstacle } from "../proof/format.ts";
import type { Starts } from "../reduce/lifting.ts";

/** Why a design fails. Only more tokens in one of `places` can help; with none, nothing can. */
export type Failure = Readonly<{
  works: false;
  obstacle: Obstacle;
  places: readonly number[];
  transitions: ReadonlySet<number>;
}>;

/** The schedule of each connected part of the reduced graph. */
export type Success = Readonly<{ works: true; schedules: readonly Readonly<{ period: Fraction; starts(): Starts }>[] }>;

export class Oracle {
  /** `reduced` has kept all open places. `instant` holds the edges of the original graph that take no time. */
  constructor(
    readonly aim: Aim,
    private readonly reduced: Reduced,
    readonly parts: readonly EventGraph[] = connectedParts(reduced.graph, aim.iteration),
    private readonly instant: EventGraph = keepEdges(reduced.whole, isInstant),
    private readonly cache: ArcCache = new ArcCache(),
  ) {}

  /** An oracle for just these transitions. What fails there fails in the whole graph, and is found much sooner. */
  around(transitions: ReadonlySet<number>): Oracle {
    const parts = this.parts.map((part) => subgraph(part, (node) => transitions.has(node.transition)));
    const instant = keepEdges(this.instant, ({ from, to }) => transitions.has(from) && transitions.has(to));
    return new Oracle(this.aim, this.reduced, parts, instant, this.cache);
  }

  /** An open place that the design leaves out never blocks. */
  *test(design: Design): Work<Success | Failure> {
    const { periods, iteration } = this.aim;
    const schedules: Success["schedules"][number][] = [];
    // A part that misses the period 0 does so under every design, so it is the failure to report.
    for (const part of [...periods.keys()].sort((a, b) => Number(periods[b].isZero) - Number(periods[a].isZero))) {
      const graph = this.parts[part];
      if (graph.nodes.length === 0) continue;
      const unfolding = new Unfolding(this.mark(graph, design), countsIn(graph, iteration), this.cache);
      const fit = yield* unfolding.fit({ kind: "exactly", period: periods[part] });
      if (fit.kind === "schedule") {
        schedules[part] = fit;
        continue;
      }
      const { dependencies, nodes } = fit.blocked;
      const places = periods[part].isZero ? [] : dependencies.map(({ place }) => place);
      const transitions = nodes.map((node) => graph.nodes[node].transition);
      return this.failure({ kind: "cycle", cycle: this.reduced.cycle(dependencies) }, places, transitions);
    }
    return (yield* this.starves(design)) ?? { works: true, schedules };
  }

  /** A cycle that takes no time satisfies every schedule, even if it is a deadlock. */
  private *starves(design: Design): Work<Failure | undefined> {
    if (this.instant.edges.length === 0) return undefined;
    const [plain, graph] = [new Reduced(this.reduced.net), this.mark(this.instant, design)];
    const found = yield* decideLiveness(plain, graph);
    if (found.live) return undefined;
    const { waits, cycle } = starving(plain, found, false, graph);
    return this.failure(
      { kind: "starved", waits },
      cycle.map((edge) => edge.place),
      cycle.map((edge) => edge.to),
    );
  }

  private failure(obstacle: Obstacle, places: readonly number[], transitions: readonly number[]): Failure {
    const open = [...new Set(places)].filter((place) => this.aim.sizing.open.has(place));
    return { works: false, obstacle, places: open, transitions: new Set(transitions) };
  }

  private mark({ nodes, edges }: EventGraph, design: Design): EventGraph {
    const marked = edges.flatMap((edge) => {
      if (!this.aim.sizing.open.has(edge.place)) return edge;
      const tokens = design.get(edge.place);
      return tokens === undefined ? [] : { ...edge, tokens };
    });
    return { nodes, edges: marked };
  }
}
