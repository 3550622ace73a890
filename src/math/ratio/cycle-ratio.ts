// The least ratio r for which labels exist with  label(to) - label(from) >= time - r * distance  on every arc.
//
// This is policy iteration. The policy gives each node the arc that binds it, and is kept from one ratio to the next.
// It differs from Howard's method in two ways. Improvements go through a work list with subtree disassembly, so a long
// chain costs one pass and not one per node. And the policy stays a forest: an arc that would close a cycle has found
// one that is too slow, which raises the ratio. Distances may therefore be zero or negative, as they are in periodic
// schedules of multirate graphs.
import type { Work } from "../../base/work.ts";
import { Fraction } from "../fraction.ts";
import { type Adjacency, adjacency } from "../graph.ts";
import { Forest } from "./forest.ts";
import { ExactLabels, type Labels, MachineLabels, type RatioGraph } from "./labels.ts";

/** Cycles are lists of arcs, in order. `cycle` is the one that set the ratio, if it had to rise. */
export type RatioResult =
  /** The least labels that are not negative, in units of 1 / `ratio.den`. */
  | Readonly<{ kind: "labels"; ratio: Fraction; cycle?: readonly number[]; labels(): bigint[] }>
  /** `blocked` is too slow for the ratio reached, and a higher one would not help it. */
  | Readonly<{ kind: "blocked"; cycle?: readonly number[]; blocked: readonly number[] }>;

/**
 * Searches from `least` upwards. With `mayRise` false, the first cycle that is too slow counts as blocked. `policy` is
 * the forest to start from, as the arc into each node or -1, and is left as the search ends.
 */
export function* leastRatio(
  graph: RatioGraph,
  least: Fraction,
  mayRise: boolean = true,
  policy: Int32Array = new Int32Array(graph.size).fill(-1),
): Work<RatioResult> {
  const search = new Search(graph, least, mayRise, policy);
  let labels: Labels = new MachineLabels(graph);
  yield* search.settle(labels);
  if (!search.blocked && !labels.exact) {
    labels = new ExactLabels(graph);
    yield* search.settle(labels);
  }
  const { ratio, cycle, blocked } = search;
  return blocked
    ? { kind: "blocked", cycle, blocked }
    : { kind: "labels", ratio, cycle, labels: () => labels.values() };
}

const STEPS_BETWEEN_YIELDS = 20_000;

class Search {
  cycle: readonly number[] | undefined;
  blocked: readonly number[] | undefined;
  private readonly outgoing: Adjacency;
  private forest: Forest;
  /** A ring of the nodes whose arcs must be looked at. */
  private readonly queue: Int32Array;
  private readonly queued: Uint8Array;
  private head: number = 0;
  private waiting: number = 0;
  private steps: number = 0;

  constructor(
    private readonly graph: RatioGraph,
    public ratio: Fraction,
    private readonly mayRise: boolean,
    private readonly policy: Int32Array,
  ) {
    this.outgoing = adjacency(graph.size, graph.from);
    this.forest = new Forest(0);
    this.queue = new Int32Array(graph.size);
    this.queued = new Uint8Array(graph.size);
  }

  *settle(labels: Labels): Work<void> {
    const pass = this.graph.size + this.graph.from.length;
    for (let used: Fraction | undefined; used !== this.ratio && !this.blocked; ) {
      used = this.ratio;
      this.evaluate(labels);
      yield pass * labels.stepCost;
      // A new ratio costs a whole pass, so first do as much again in looking for a still slower cycle.
      for (let spent = 0; this.waiting > 0 && !this.blocked && (used === this.ratio || spent < pass); ) {
        const steps = this.improve(labels, Math.min(pass, STEPS_BETWEEN_YIELDS));
        spent += steps;
        yield steps * labels.stepCost;
      }
    }
  }

  /** Labels each node along the policy, parents first. A node whose arc gives it nothing becomes a root. */
  private evaluate(labels: Labels): void {
    const { policy, graph } = this;
    labels.setRatio(this.ratio);
    const forest = new Forest(graph.size);
    this.forest = forest;
    this.head = this.waiting = 0;
    this.queued.fill(0);
    const path: number[] = [];
    for (let start = 0; start < graph.size; start++) {
      for (let node = start; node >= 0 && !forest.has(node); node = policy[node] < 0 ? -1 : graph.from[policy[node]])
        path.push(node);
      while (path.length > 0) {
        const node = path.pop() as number;
        if (policy[node] >= 0 && labels.improves(policy[node])) labels.follow(policy[node]);
        else policy[node] = -1;
        forest.attach(node, policy[node] < 0 ? forest.top : graph.from[policy[node]]);
        this.enqueue(node);
      }
    }
  }

  private enqueue(node: number): void {
    if (this.queued[node]) return;
    this.queued[node] = 1;
    this.queue[(this.head + this.waiting++) % this.queue.length] = node;
  }

  /** Works through the queue for about `most` steps, and returns how many it took. */
  private improve(labels: Labels, most: number): number {
    const { forest, outgoing, graph } = this;
    this.steps = forest.visits = 0;
    while (this.waiting > 0 && !this.blocked && this.steps + forest.visits < most) {
      const node = this.queue[this.head];
      this.head = (this.head + 1) % this.queue.length;
      this.waiting--;
      this.queued[node] = 0;
      this.steps++;
      if (!forest.has(node)) continue;
      for (let at = outgoing.first[node]; at < outgoing.first[node + 1]; at++, this.steps++) {
        const arc = outgoing.items[at];
        if (!labels.improves(arc)) continue;
        const head = graph.to[arc];
        if (forest.detachUnless(head, node)) {
          labels.follow(arc);
          this.policy[head] = arc;
          forest.attach(head, node);
          this.enqueue(head);
        } else this.weigh(arc);
      }
    }
    return this.steps + forest.visits;
  }

  /** Measures the cycle that `closing` would close. This is exact, whichever labels found it. */
  private weigh(closing: number): void {
    const { from, to, time, distance } = this.graph;
    const cycle = [closing];
    for (let node = from[closing]; node !== to[closing]; node = from[this.policy[node]]) cycle.push(this.policy[node]);
    let [totalTime, totalDistance] = [0n, 0n];
    for (const arc of cycle) {
      totalTime += time[arc];
      totalDistance += distance[arc];
    }
    this.steps += 4 * cycle.length;
    if (totalTime * this.ratio.den <= totalDistance * this.ratio.num) return;
    cycle.reverse();
    if (totalDistance > 0n && this.mayRise) [this.ratio, this.cycle] = [Fraction.of(totalTime, totalDistance), cycle];
    else this.blocked ??= cycle;
  }
}
