// Replays self-timed execution of a strongly connected event graph from a given state.
//
// A firing starts at the latest of: the start before it, and the arrival of each writer firing whose first token it
// takes. A replay can have a billion steps, so it uses doubles, and refuses any number that they might not hold exactly.
// Phases and inputs are linked lists, which run a third faster here than indices into arrays.
import type { Work } from "../../base/work.ts";
import type { Fraction } from "../../math/fraction.ts";
import type { EventGraph } from "../../net/event-graph.ts";
import { demand } from "../flaw.ts";

/** After `fired` firings, of which the last started at `starts`, the node is to fire `more` times. */
export type Start = Readonly<{ fired: bigint; starts: readonly number[]; more: number }>;

/** Sums of four such numbers are still exact. */
const EXACT = 2 ** 51;
const TOO_LARGE = "the numbers are too large for a replay";
const ATTEMPTS_BETWEEN_YIELDS = 20_000;

export function exactly(value: bigint | string): number {
  const number = Number(value);
  demand(Math.abs(number) < EXACT, TOO_LARGE);
  return number;
}

/** One phase of one end of an edge, in a ring of them. */
type Phase = { readonly tokens: number; readonly delay: number; next: Phase };

/** `drawn` counts the writer's firings that the reader has taken tokens from, and `held` is what is left of those. */
type Input = {
  readonly writer: Track;
  writing: Phase;
  reading: Phase;
  drawn: number;
  held: number;
  readonly following?: Input;
};

type Track = {
  /** The latest start times, in a ring whose size is a power of two. Firings are counted from the oldest given. */
  starts: Float64Array;
  count: number;
  readonly goal: number;
  firstInput: Input | undefined;
  readonly outputs: Input[];
  /** The next firing: the input that it has got to, and its start so far. */
  input: Input | undefined;
  start: number;
};

/**
 * Returns as many last start times of each node as were given, in units of 1 / `scale`. Without a scale it only shows
 * that the firings can be made.
 */
export function* replayTimed(graph: EventGraph, state: readonly Start[], scale?: bigint): Work<number[][]> {
  const tracks = state.map(({ starts, more }): Track => {
    const ring = new Float64Array(2 << (32 - Math.clz32(starts.length + 1)));
    ring.set(starts);
    const [count, start] = [starts.length, starts[starts.length - 1]];
    return { starts: ring, count, goal: count + more, firstInput: undefined, outputs: [], input: undefined, start };
  });
  connect(graph, state, tracks, scale);
  for (const track of tracks) {
    for (const waiting = [track]; track.count < track.goal; ) yield 4 * drive(waiting, tracks.length);
  }
  return tracks.map(({ starts, count, start }, node) => {
    demand(start < EXACT, TOO_LARGE);
    return state[node].starts.map((_, at, { length }) => starts[(count - length + at) & (starts.length - 1)]);
  });
}

function connect(
  { nodes, edges }: EventGraph,
  state: readonly Start[],
  tracks: readonly Track[],
  scale?: bigint,
): void {
  const phasesOf = ringMaker(scale);
  const phaseOf = nodes.map(({ phases }, node) => Number(state[node].fired % BigInt(phases)));
  for (const { from, to, produce, consume, delays, tokens } of edges) {
    const made = state[from].fired;
    const taken = state[to].fired;
    let held = exactly(made === 0n && taken === 0n ? tokens : tokens + produce.movedBy(made) - consume.movedBy(taken));
    demand(held >= 0, "the state has taken more tokens than there are");
    const writer = tracks[from];
    const writes = phasesOf(produce.weights, delays);
    let drawn = writer.count;
    let phase = phaseOf[from];
    // Go back over the writer's firings whose tokens are all still there.
    while (scale !== undefined) {
      const earlier = (phase === 0 ? writes.length : phase) - 1;
      if (writes[earlier].tokens > held) break;
      demand(drawn-- > 0, "the state lacks the start of a firing whose tokens are still there");
      held -= writes[earlier].tokens;
      phase = earlier;
    }
    const reading = phasesOf(consume.weights)[phaseOf[to]];
    const input: Input = { writer, writing: writes[phase], reading, drawn, held, following: tracks[to].firstInput };
    writer.outputs.push(input);
    tracks[to].firstInput = tracks[to].input = input;
  }
}

/** Makes the ring of phases for a list of weights, once for all the edges that share their lists. */
function ringMaker(scale: bigint | undefined): (weights: readonly bigint[], delays?: readonly Fraction[]) => Phase[] {
  const known = new Map<readonly Fraction[] | undefined, Map<readonly bigint[], Phase[]>>();
  const inTicks = (delay: Fraction | undefined): number => {
    if (!delay || scale === undefined) return 0;
    demand(scale % delay.den === 0n, "the scale is too coarse for the delays");
    return exactly(delay.scaled(scale));
  };
  return (weights, delays) => {
    const alike = known.get(delays) ?? new Map<readonly bigint[], Phase[]>();
    let ring = alike.get(weights);
    if (ring) return ring;
    // A phase that writes nothing holds nobody up.
    ring = weights.map((weight, at) => ({
      tokens: exactly(weight),
      delay: weight > 0n ? inTicks(delays?.[at]) : -EXACT,
      next: undefined as never,
    }));
    for (let at = 0; at < ring.length; at++) ring[at].next = ring[(at + 1) % ring.length];
    known.set(delays, alike.set(weights, ring));
    return ring;
  };
}

/** Fires the first track of `waiting`, and those that it waits for, for a while. Returns the number of attempts. */
function drive(waiting: Track[], size: number): number {
  const first = waiting[0];
  let attempts = 0;
  for (; attempts < ATTEMPTS_BETWEEN_YIELDS && first.count < first.goal; attempts++) {
    const awaited = fire(waiting[waiting.length - 1]);
    if (awaited !== undefined)
      demand(waiting.push(awaited) <= size && awaited.count < awaited.goal, "the replay deadlocks");
    else if (waiting.length > 1) waiting.pop();
  }
  return attempts;
}

/** Completes the track's next firing, or returns the track that must fire first. */
function fire(track: Track): Track | undefined {
  let { start } = track;
  for (let { input } = track; input !== undefined; input = input.following) {
    const needed = input.reading.tokens;
    let { held } = input;
    while (held < needed) {
      const { writer, writing, drawn } = input;
      if (drawn === writer.count) {
        input.held = held;
        track.input = input;
        track.start = start;
        return writer;
      }
      // The larger of the two, without a branch that the processor could not predict.
      const arrival = writer.starts[drawn & (writer.starts.length - 1)] + writing.delay;
      start = (start + arrival + Math.abs(start - arrival)) * 0.5;
      held += writing.tokens;
      input.writing = writing.next;
      input.drawn = drawn + 1;
    }
    input.held = held - needed;
    input.reading = input.reading.next;
  }
  if ((track.count & ((track.starts.length >> 1) - 1)) === 0) makeRoom(track);
  track.starts[track.count++ & (track.starts.length - 1)] = start;
  track.input = track.firstInput;
  track.start = start;
  return undefined;
}

/** A ring also grows to this size as it is used, so that it is seldom looked over. */
const ROOMY = 64;

/** Called every half ring: what readers still need must not be overwritten in the next half. */
function makeRoom(track: Track): void {
  const { starts, count, outputs, start } = track;
  demand(start < EXACT, TOO_LARGE);
  if (starts.length >= ROOMY && outputs.every((output) => count - output.drawn <= starts.length >> 1)) return;
  demand(starts.length < 2 ** 27, TOO_LARGE);
  track.starts = new Float64Array(2 * starts.length);
  for (let firing = count - starts.length; firing < count; firing++) {
    track.starts[firing & (track.starts.length - 1)] = starts[firing & (starts.length - 1)];
  }
}
