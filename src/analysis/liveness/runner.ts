// Runs an event graph without time. No firing disables another, so firing greedily loses nothing.
//
// A node fires as often as it can in one step, and a stretch of steps that repeats is fired as often as it can in one
// more. So the effort follows the structure of the graph, not the number of tokens.
import { filled } from "../../base/lists.ts";
import { EXACT_STEP, type Work } from "../../base/work.ts";
import { reach } from "../../math/graph.ts";
import { min } from "../../math/integer.ts";
import {
  type Edge,
  type EventGraph,
  inputsByNode,
  isLoop,
  loopAllows,
  netOf,
  outputsByNode,
} from "../../net/event-graph.ts";
import { type Net, phaseAfter } from "../../net/net.ts";
import { Effect, type Run } from "../../net/trace.ts";
import { Recorder } from "./recorder.ts";

/** Stands for no limit. A run that gets this far would have gone on for ever. */
export const ENDLESS: bigint = 1n << 16384n;

export const heldBy = (edge: Edge, fired: readonly bigint[]): bigint =>
  edge.tokens + edge.produce.movedBy(fired[edge.from]) - edge.consume.movedBy(fired[edge.to]);

export const neededBy = (edge: Edge, fired: readonly bigint[]): bigint =>
  edge.consume.movedBy(fired[edge.to] + 1n) - edge.consume.movedBy(fired[edge.to]);

/** The nodes that can never fire again after these firings, each with an edge that it waits at for another of them. */
export function starvedAfter(graph: EventGraph, fired: readonly bigint[]): Map<number, Edge> {
  const short = { ...graph, edges: graph.edges.filter((edge) => heldBy(edge, fired) < neededBy(edge, fired)) };
  const [waitsAt, awaitedAt] = [inputsByNode(short), outputsByNode(short)];
  const waits = waitsAt.map((edges) => edges.length);
  const hopeful = reach(
    [...waits.keys()].filter((node) => waits[node] === 0),
    (node) => awaitedAt[node].filter((edge) => --waits[edge.to] === 0),
  );
  const starved = new Map<number, Edge>();
  waitsAt.forEach((edges, node) => {
    const edge = edges.find(({ from }) => !hopeful.has(from));
    if (edge) starved.set(node, edge);
  });
  return starved;
}

export class Runner {
  readonly fired: bigint[];
  private readonly inputs: Edge[][];
  private readonly outputs: Edge[][];
  /** The graph as a net, numbered by node and edge, in which repeats are worked out. */
  private readonly net: Net;

  constructor(private readonly graph: EventGraph) {
    this.fired = filled(graph.nodes.length, 0n);
    this.inputs = inputsByNode(graph);
    this.outputs = outputsByNode(graph);
    this.net = netOf(graph);
  }

  /** Fires until each node is blocked or at its limit. Returns the run, by transition, unless that is too long. */
  *runTo(limits: readonly bigint[]): Work<Run | undefined> {
    const most = limits.map((limit, node) =>
      this.inputs[node].filter(isLoop).reduce((a, loop) => min(a, loopAllows(loop) ?? a), limit),
    );
    const recorder = new Recorder();
    const waiting = new Set(limits.keys());
    for (const node of waiting) {
      waiting.delete(node);
      const count = this.allowed(node, most[node]) - this.fired[node];
      yield (this.inputs[node].length + 2) * 4 * EXACT_STEP;
      if (count <= 0n) continue;
      recorder.fired(node, this.phaseOf(node), count);
      this.advance(node, count, waiting);
      for (let lap = recorder.repeating(); lap; lap = recorder.repeating()) {
        const effect = yield* new Effect(this.net, (each) => this.phaseOf(each)).append(lap);
        const laps = this.lapsAllowed(effect, most);
        for (const [each, firings] of effect.firings) this.advance(each, firings * laps, waiting);
        recorder.fold(lap, laps + 2n);
      }
    }
    const { run } = recorder;
    return run && this.byTransition(run);
  }

  private phaseOf(node: number): number {
    return phaseAfter(this.net.transitions[node], 0, this.fired[node]);
  }

  private allowed(node: number, most: bigint): bigint {
    let allowed = most;
    for (const edge of this.inputs[node]) {
      if (isLoop(edge)) continue;
      allowed = min(
        allowed,
        edge.consume.firingsWithin(edge.tokens + edge.produce.movedBy(this.fired[edge.from])) ?? most,
      );
    }
    return allowed;
  }

  private advance(node: number, count: bigint, waiting: Set<number>): void {
    this.fired[node] += count;
    if (count > 0n) for (const edge of this.outputs[node]) if (!isLoop(edge)) waiting.add(edge.to);
  }

  private lapsAllowed(lap: Effect, most: readonly bigint[]): bigint {
    let laps = ENDLESS;
    for (const [node, firings] of lap.firings) laps = min(laps, (most[node] - this.fired[node]) / firings);
    for (const [edge, change] of lap.change) {
      const spare = heldBy(this.graph.edges[edge], this.fired) + (lap.lowest.get(edge) ?? 0n);
      if (spare < 0n) return 0n;
      if (change < 0n) laps = min(laps, spare / -change + 1n);
    }
    return laps;
  }

  private byTransition(run: Run): Run {
    return run.map((step) =>
      typeof step === "number"
        ? this.graph.nodes[step].transition
        : { repeat: step.repeat, steps: this.byTransition(step.steps) },
    );
  }
}

/**
 * Runs until every node has fired as often as `wanted` says, or `hopeless` accepts the nodes that have starved.
 * How much the nodes need of each other on the way is not known, so the limit is doubled until it is enough.
 */
export function* runUntil(
  graph: EventGraph,
  wanted: readonly bigint[],
  hopeless: (starved: ReadonlyMap<number, Edge>, fired: readonly bigint[]) => boolean,
): Work<Readonly<{ runner: Runner; run: Run | undefined; reached: boolean }>> {
  for (let more = 0n; ; more = 2n * more + 1n) {
    const runner = new Runner(graph);
    const run = yield* runner.runTo(wanted.map((count) => count + more));
    const reached = wanted.every((count, node) => runner.fired[node] >= count);
    if (reached || hopeless(starvedAfter(graph, runner.fired), runner.fired)) return { runner, run, reached };
  }
}
