// Replays self-timed execution of a strongly connected event graph from a given state.
//
// A firing starts at the latest of: the start before it, and the arrival of each writer firing whose first token it
// takes. A replay can have a billion steps, so it uses doubles, and refuses any number that they might not hold exactly.
import type { Work } from "../../base/work.ts";
import type { Fraction } from "../../math/fraction.ts";
import type { EventGraph } from "../../net/event-graph.ts";
import { demand } from "../flaw.ts";

/** After `fired` firings, of which the last started at `starts`, the node is to fire `more` times. */
export type Start = Readonly<{ fired: bigint; starts: readonly number[]; more: number }>;

const EXACT = 2 ** 52;
const TOO_LARGE = "the numbers are too large for a replay";
const FIRINGS_BETWEEN_YIELDS = 20_000;

export function exactly(value: bigint | string): number {
  const number = Number(value);
  demand(Math.abs(number) < EXACT, TOO_LARGE);
  return number;
}

class Track {
  readonly inputs: Input[] = [];
  readonly outputs: Input[] = [];
  /** The latest start times, in a ring whose size is a power of two. Firings are counted from the oldest given. */
  starts: Float64Array;
  count: number;
  readonly goal: number;
  /** The next firing: its phase, the input that it has got to, and its start so far. */
  phase: number;
  input: number = 0;
  start: number;

  constructor(
    readonly phases: number,
    private readonly given: Start,
  ) {
    this.count = given.starts.length;
    this.starts = new Float64Array(2 << (32 - Math.clz32(this.count + 7)));
    this.starts.set(given.starts);
    this.goal = this.count + given.more;
    this.phase = Number(given.fired % BigInt(phases));
    this.start = this.starts[this.count - 1];
  }

  /** Completes the next firing, or returns the track that must fire first. */
  fire(): Track | undefined {
    for (; this.input < this.inputs.length; this.input++) {
      const input = this.inputs[this.input];
      const { writer } = input;
      const needed = input.reads[this.phase];
      while (input.held < needed) {
        if (input.next === writer.count) return writer;
        const tokens = input.writes[input.phase];
        const arrival = writer.starts[input.next & (writer.starts.length - 1)] + input.delays[input.phase];
        if (tokens > 0 && arrival > this.start) this.start = arrival;
        input.held += tokens;
        input.next++;
        if (++input.phase === writer.phases) input.phase = 0;
      }
      input.held -= needed;
    }
    if ((this.count & ((this.starts.length >> 1) - 1)) === 0) this.makeRoom();
    this.starts[this.count++ & (this.starts.length - 1)] = this.start;
    this.input = 0;
    if (++this.phase === this.phases) this.phase = 0;
    return undefined;
  }

  /** Called every half ring: what readers still need must not be overwritten in the next half. */
  private makeRoom(): void {
    const { starts, count } = this;
    if (this.outputs.every((output) => count - output.next <= starts.length >> 1)) return;
    demand(starts.length < 2 ** 27, TOO_LARGE);
    this.starts = new Float64Array(2 * starts.length);
    for (let firing = count - starts.length; firing < count; firing++) {
      this.starts[firing & (this.starts.length - 1)] = starts[firing & (starts.length - 1)];
    }
  }

  lastStarts(): number[] {
    demand(this.start < EXACT, TOO_LARGE);
    return this.given.starts.map(
      (_, at, { length }) => this.starts[(this.count - length + at) & (this.starts.length - 1)],
    );
  }
}

class Input {
  /** The first writer firing that has not been drawn on, and its phase. */
  next: number;
  phase: number;

  /** `held` is at first the whole marking, and then what is left from the firings before `next`. */
  constructor(
    readonly writer: Track,
    readonly writes: Float64Array,
    readonly delays: Float64Array,
    readonly reads: Float64Array,
    public held: number,
    isTimed: boolean,
  ) {
    this.next = writer.count;
    this.phase = writer.phase;
    while (isTimed) {
      const earlier = (this.phase === 0 ? writer.phases : this.phase) - 1;
      if (writes[earlier] > this.held) break;
      demand(this.next-- > 0, "the state lacks the start of a firing whose tokens are still there");
      this.held -= writes[earlier];
      this.phase = earlier;
    }
  }
}

function converter<T>(convert: (value: T) => number): (list: readonly T[]) => Float64Array {
  const known = new Map<readonly T[], Float64Array>();
  return (list) => {
    if (!known.has(list)) known.set(list, new Float64Array(list.map(convert)));
    return known.get(list) as Float64Array;
  };
}

/**
 * Returns as many last start times of each node as were given, in units of 1 / `scale`. Without a scale it only shows
 * that the firings can be made.
 */
export function* replayTimed(graph: EventGraph, state: readonly Start[], scale?: bigint): Work<number[][]> {
  const tracks = graph.nodes.map(({ phases }, node) => new Track(phases, state[node]));
  const weightsOf = converter<bigint>(exactly);
  const delaysOf = converter<Fraction>((delay) => {
    demand(scale === undefined || scale % delay.den === 0n, "the scale is too coarse for the delays");
    return scale === undefined ? 0 : exactly(delay.scaled(scale));
  });
  for (const { from, to, produce, consume, delays, tokens } of graph.edges) {
    const [made, taken] = [state[from].fired, state[to].fired];
    const marking = made === 0n && taken === 0n ? tokens : tokens + produce.movedBy(made) - consume.movedBy(taken);
    demand(marking >= 0n, "the state has taken more tokens than there are");
    const input = new Input(
      tracks[from],
      weightsOf(produce.weights),
      delaysOf(delays),
      weightsOf(consume.weights),
      exactly(marking),
      scale !== undefined,
    );
    tracks[from].outputs.push(input);
    tracks[to].inputs.push(input);
  }
  let firings = 0;
  for (const track of tracks) {
    for (const waiting = [track]; track.count < track.goal; ) {
      firings += drive(waiting, tracks.length);
      if (firings < FIRINGS_BETWEEN_YIELDS) continue;
      yield firings * 4;
      firings = 0;
    }
  }
  return tracks.map((track) => track.lastStarts());
}

/** Fires the first track of `waiting`, and those that it waits for, for a while. Returns the number of attempts. */
function drive(waiting: Track[], size: number): number {
  let attempts = 0;
  for (const [first] = waiting; attempts < FIRINGS_BETWEEN_YIELDS && first.count < first.goal; attempts++) {
    const awaited = waiting[waiting.length - 1].fire();
    if (awaited) demand(waiting.push(awaited) <= size && awaited.count < awaited.goal, "the replay deadlocks");
    else if (waiting.length > 1) waiting.pop();
  }
  return attempts;
}
