// Tests whether a design is live and, self-timed, keeps the periods aimed at.
import { type Limit, timePieces } from "../analysis/timing/self-timed.ts";
import { bug } from "../base/errors.ts";
import { indexByName } from "../base/lists.ts";
import { EXACT_STEP, type Work } from "../base/work.ts";
import type { Design } from "../models/dataflow/sizing.ts";
import { type EventGraph, hasPrefix, isInstant, keepEdges, subgraph } from "../net/event-graph.ts";
import type { Aim } from "../proof/certificates/goal.ts";
import { type Failure, failure, marked, type Oracle, starves } from "./oracle.ts";

export class SelfTimedOracle implements Oracle {
  /** Timing overlooks a deadlock on these edges. */
  private readonly instant: EventGraph;

  /** With `liveOnly`, any period will do. */
  constructor(
    readonly aim: Aim,
    private readonly liveOnly: boolean,
    private readonly graph: EventGraph = aim.sizing.graph,
    private readonly places: ReadonlyMap<string, number> = indexByName(aim.sizing.lowered.net.places),
  ) {
    this.instant = keepEdges(graph, isInstant);
  }

  around(transitions: ReadonlySet<number>): Oracle {
    const graph = subgraph(this.graph, (node) => transitions.has(node.transition));
    return new SelfTimedOracle(this.aim, this.liveOnly, graph, this.places);
  }

  *test(design: Design): Work<Readonly<{ works: true }> | Failure> {
    const { sizing, iteration, periods, strict } = this.aim;
    yield (50 + this.graph.edges.length) * 10 * EXACT_STEP;
    // A deadlock has a much shorter certificate than the cycle that timing would find in it.
    const starved = (): Work<Failure | undefined> => starves(sizing, this.graph, design);
    const hiding = this.liveOnly || hasPrefix(this.graph) ? this.graph : this.instant;
    const hidden = hiding.edges.length > 0 ? yield* starves(sizing, hiding, design) : undefined;
    if (hidden || this.liveOnly) return hidden ?? { works: true };
    const request = { reduce: false, cycles: true, repeated: true, required: strict ? undefined : periods };
    const found = yield* timePieces(sizing.lowered.net, marked(sizing, this.graph, design), iteration, request);
    if (found.kind === "dead") return (yield* starved()) ?? bug("two engines disagree on a deadlock");
    if (found.kind === "slow") return this.tooSlow(found.limit, !periods[found.part].isZero);
    const slow = strict ? found.limits.find((limit, part) => limit && !periods[part].exceeds(limit.period)) : undefined;
    return slow ? this.tooSlow(slow, true) : { works: true };
  }

  private tooSlow({ cycle, places }: Limit, curable: boolean): Failure {
    const { sizing } = this.aim;
    const blamed = cycle ? places.map((name) => this.places.get(name) as number) : [...sizing.open.keys()];
    return failure(sizing, cycle && { kind: "cycle", cycle }, blamed, curable);
  }
}
