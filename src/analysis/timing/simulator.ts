// Self-timed execution of a strongly connected event graph, in machine numbers.
//
// There is no clock and no event queue. A firing starts at the latest of the start before it and the arrivals of the
// writer firings whose first token it takes, so start times can be worked out in any order that respects those
// dependencies. This goes depth first: a node that lacks a writer firing has that one computed, and then resumes.
// The work is done in segments, between which only the start times that still matter are kept.

import type { Fraction } from "../../math/fraction.ts";
import { adjacency } from "../../math/graph.ts";
import { lcm } from "../../math/integer.ts";
import type { Edge, EventGraph } from "../../net/event-graph.ts";
import { delaysAsNumbers, denominatorOf, Pool, weightsAsNumbers } from "./pool.ts";

/** Doubles are exact well beyond this, so sums of two such numbers are too. */
const SAFE = 2 ** 50;
/** A state with more start times than this is no small certificate. */
const MOST_REMEMBERED = 4_000_000;

// The fields of an edge, which lie side by side so that one cache line serves a visit.
const WRITER = 0;
/** Offsets of its lists in the pools. */
const READS = 1;
const WRITES = 2;
const DELAYS = 3;
const WRITER_PHASES = 4;
/** The slot and phase of the first writer firing that the reader has not drawn on. */
const NEXT = 5;
const NEXT_PHASE = 6;
const FIELDS = 8;

/** The last segment: a run of slots per node, which begins with the firings carried over from before. */
export type History = Readonly<{
  first: Int32Array;
  /** The first slot that this segment filled, and the one after the last. */
  fresh: Int32Array;
  end: Int32Array;
  /** For a fresh slot: the slot that it waited for, and through which edge, or -1 for the firing before it. */
  cause: Int32Array;
  via: Int32Array;
}>;

export class Simulator {
  /** Times are in units of 1 / `ticks`. */
  readonly ticks: bigint;
  /** Grouped by reader. */
  readonly edges: Edge[] = [];
  readonly fired: Float64Array;
  /** How many of each node's last firings are part of the state. */
  readonly remembered: Int32Array;
  /** False once a number or the state is too large for this method. */
  usable: boolean;

  private readonly firstInput: Int32Array;
  private readonly phases: Int32Array;
  private readonly phase: Int32Array;
  private readonly fields: Int32Array;
  private readonly weights: Float64Array;
  private readonly delays: Float64Array;
  /** By edge: the tokens left from the writer firings that were drawn on. */
  private readonly spare: Float64Array;
  private readonly first: Int32Array;
  private readonly fresh: Int32Array;
  private readonly end: Int32Array;
  private readonly limit: Int32Array;
  /** By node: whether its next firing is under way, and the input that it has got to. */
  private readonly waiting: Int32Array;
  private readonly cursor: Int32Array;
  private readonly stack: Int32Array;
  private starts: Float64Array = new Float64Array(0);
  private cause: Int32Array = new Int32Array(0);
  private via: Int32Array = new Int32Array(0);

  constructor({ nodes, edges }: EventGraph) {
    const byNode = (): Int32Array => new Int32Array(nodes.length);
    this.first = new Int32Array(nodes.length + 1);
    [this.phase, this.fresh, this.end, this.limit] = [byNode(), byNode(), byNode(), byNode()];
    [this.waiting, this.cursor, this.stack, this.remembered] = [byNode(), byNode(), byNode(), byNode()];
    this.fired = new Float64Array(nodes.length);
    this.phases = Int32Array.from(nodes, (node) => node.phases);
    this.ticks = edges.reduce((ticks, edge) => lcm(ticks, denominatorOf(edge.delays)), 1n);
    const weights = new Pool(weightsAsNumbers);
    const delays = new Pool((list: readonly Fraction[]) => delaysAsNumbers(list, this.ticks));
    const { first, items } = adjacency(
      nodes.length,
      edges.map((edge) => edge.to),
    );
    this.firstInput = first;
    this.fields = new Int32Array(edges.length * FIELDS);
    this.spare = new Float64Array(edges.length);
    for (let at = 0; at < edges.length; at++) {
      const edge = edges[items[at]];
      this.edges.push(edge);
      this.fields[at * FIELDS + WRITER] = edge.from;
      this.fields[at * FIELDS + READS] = weights.offsetOf(edge.consume.weights);
      this.fields[at * FIELDS + WRITES] = weights.offsetOf(edge.produce.weights);
      this.fields[at * FIELDS + DELAYS] = delays.offsetOf(edge.delays);
      this.fields[at * FIELDS + WRITER_PHASES] = edge.produce.phases;
      this.spare[at] = Number(edge.tokens);
    }
    [this.weights, this.delays] = [weights.joined(), delays.joined()];
    this.usable =
      weights.largest < SAFE && delays.largest < SAFE && this.spare.every((tokens) => tokens >= 0 && tokens < SAFE);
    if (this.usable) this.rewind();
  }

  get history(): History {
    return { first: this.first, fresh: this.fresh, end: this.end, cause: this.cause, via: this.via };
  }

  /** The remembered start times, node after node. Before the first segment they are all 0. */
  state(): Float64Array {
    const { remembered, end, starts } = this;
    const state = new Float64Array(remembered.reduce((total, count) => total + count, 0));
    for (let node = 0, at = 0; node < this.fired.length && starts.length > 0; node++) {
      for (let slot = end[node] - remembered[node]; slot < end[node]; slot++) state[at++] = starts[slot];
    }
    return state;
  }

  /** Fires each node as far towards its goal as the others' goals allow. Returns false if it runs into a deadlock. */
  advance(goals: ArrayLike<number>): boolean {
    this.layOut(goals);
    let live = true;
    for (let node = 0; node < this.fired.length && live; node++) live = this.drive(node);
    for (let node = 0; node < this.fired.length; node++) {
      this.fired[node] += this.end[node] - this.fresh[node];
      this.usable &&= this.starts[this.end[node] - 1] < SAFE;
    }
    this.collect();
    this.rewind();
    return live;
  }

  private layOut(goals: ArrayLike<number>): void {
    const { first, fresh, end, limit, remembered, fields } = this;
    const state = this.state();
    const before = end.slice();
    let size = 0;
    for (let node = 0; node < this.fired.length; node++) {
      first[node] = size;
      fresh[node] = end[node] = size + remembered[node];
      limit[node] = end[node] + goals[node] - this.fired[node];
      // One slot more holds the start that the next firing has gathered so far.
      size = limit[node] + 1;
    }
    first[this.fired.length] = size;
    if (size > this.starts.length) {
      const room = size + (size >> 3);
      [this.starts, this.cause, this.via] = [new Float64Array(room), new Int32Array(room), new Int32Array(room)];
    }
    for (let node = 0, at = 0; node < this.fired.length; node++) {
      for (let slot = first[node]; slot < fresh[node]; slot++) this.starts[slot] = state[at++];
      this.cursor[node] = this.firstInput[node];
      this.waiting[node] = 0;
    }
    for (let at = 0; at < fields.length; at += FIELDS)
      fields[at + NEXT] += end[fields[at + WRITER]] - before[fields[at + WRITER]];
  }

  private drive(root: number): boolean {
    const { stack, end, limit } = this;
    stack[0] = root;
    for (let depth = 0; end[root] < limit[root]; ) {
      const awaited = this.step(stack[depth]);
      if (awaited < 0) depth -= depth > 0 ? 1 : 0;
      else if (end[awaited] === limit[awaited]) for (; depth >= 0; depth--) limit[stack[depth]] = end[stack[depth]];
      else if (++depth === this.fired.length) return false;
      else stack[depth] = awaited;
    }
    return true;
  }

  /** Completes the node's next firing and returns -1, or returns the node that it has to wait for. */
  private step(node: number): number {
    const { fields, weights, delays, spare, starts, end } = this;
    const slot = end[node];
    const phase = this.phase[node];
    const last = this.firstInput[node + 1];
    let edge = this.cursor[node];
    const isWaiting = this.waiting[node] === 1;
    let cause = isWaiting ? this.cause[slot] : slot - 1;
    let via = isWaiting ? this.via[slot] : -1;
    let start = starts[isWaiting ? slot : slot - 1];
    let awaited = -1;
    for (; edge < last; edge++) {
      const at = edge * FIELDS;
      const needed = weights[fields[at + READS] + phase];
      let held = spare[edge];
      if (held < needed) {
        const written = end[fields[at + WRITER]];
        let next = fields[at + NEXT];
        let nextPhase = fields[at + NEXT_PHASE];
        for (; held < needed && next < written; next++) {
          const tokens = weights[fields[at + WRITES] + nextPhase];
          const arrival = starts[next] + delays[fields[at + DELAYS] + nextPhase];
          if (arrival > start && tokens > 0) {
            start = arrival;
            cause = next;
            via = edge;
          }
          held += tokens;
          nextPhase = nextPhase + 1 === fields[at + WRITER_PHASES] ? 0 : nextPhase + 1;
        }
        fields[at + NEXT] = next;
        fields[at + NEXT_PHASE] = nextPhase;
        if (held < needed) {
          spare[edge] = held;
          awaited = fields[at + WRITER];
          break;
        }
      }
      spare[edge] = held - needed;
    }
    starts[slot] = start;
    this.cause[slot] = cause;
    this.via[slot] = via;
    this.cursor[node] = awaited < 0 ? this.firstInput[node] : edge;
    this.waiting[node] = awaited < 0 ? 0 : 1;
    if (awaited >= 0) return awaited;
    end[node] = slot + 1;
    this.phase[node] = phase + 1 === this.phases[node] ? 0 : phase + 1;
    return -1;
  }

  /** Makes `spare` the whole marking: gives back what unfinished firings took, and adds what was not yet drawn on. */
  private collect(): void {
    const { fields, weights, spare, end } = this;
    for (let node = 0; node < this.fired.length; node++) {
      for (let edge = this.firstInput[node]; edge < this.firstInput[node + 1]; edge++) {
        const at = edge * FIELDS;
        if (edge < this.cursor[node]) spare[edge] += weights[fields[at + READS] + this.phase[node]];
        for (
          let next = fields[at + NEXT], phase = fields[at + NEXT_PHASE];
          next < end[fields[at + WRITER]];
          next++, phase++
        ) {
          spare[edge] += weights[fields[at + WRITES] + (phase % fields[at + WRITER_PHASES])];
        }
        this.usable &&= spare[edge] < SAFE;
      }
    }
  }

  /** Splits each marking into the writer firings whose tokens are all still there, and the rest. */
  private rewind(): void {
    const { fields, weights, spare, end, remembered } = this;
    remembered.fill(1);
    let total = 0;
    for (let edge = 0, at = 0; edge < spare.length; edge++, at += FIELDS) {
      const writer = fields[at + WRITER];
      let phase = this.phase[writer];
      let back = 0;
      for (; back <= MOST_REMEMBERED; back++) {
        const earlier = (phase === 0 ? fields[at + WRITER_PHASES] : phase) - 1;
        const tokens = weights[fields[at + WRITES] + earlier];
        if (tokens > spare[edge]) break;
        spare[edge] -= tokens;
        phase = earlier;
      }
      fields[at + NEXT] = end[writer] - back;
      fields[at + NEXT_PHASE] = phase;
      total += Math.max(0, back - remembered[writer]);
      remembered[writer] = Math.max(remembered[writer], back);
      if (total >= MOST_REMEMBERED) {
        this.usable = false;
        return;
      }
    }
  }
}
