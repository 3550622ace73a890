// The firing rule, one step at a time, for methods that visit states one by one.
import { filled } from "../base/lists.ts";
import type { Net } from "./net.ts";

/** The tokens of each place, followed by the next phase of each transition that has several. */
export type State = readonly bigint[];

export class Firing {
  readonly initial: State;
  /** Where in a state each transition's phase stands, or -1. */
  private readonly phaseAt: readonly number[];

  constructor(private readonly net: Net) {
    let size = net.places.length;
    this.phaseAt = net.transitions.map(({ times }) => (times.length > 1 ? size++ : -1));
    this.initial = [...net.places.map((place) => place.tokens), ...filled(size - net.places.length, 0n)];
  }

  /** The state after firing, or `undefined` if the transition is not enabled. */
  fire(state: State, transition: number): State | undefined {
    const { inputs, outputs, times, prefix } = this.net.transitions[transition];
    const slot = this.phaseAt[transition];
    const phase = slot < 0 ? 0 : Number(state[slot]);
    if (inputs.some(({ place, weights }) => state[place] < weights[phase])) return undefined;
    const next = [...state];
    for (const { place, weights } of inputs) next[place] -= weights[phase];
    for (const { place, weights } of outputs) next[place] += weights[phase];
    if (slot >= 0) next[slot] = BigInt(phase + 1 < times.length ? phase + 1 : prefix);
    return next;
  }

  isSafe(state: State): boolean {
    return this.net.places.every((_, place) => state[place] <= 1n);
  }
}

/** States are stored as text, which is compact and can key a map. */
export const pack = (state: State): string => state.join();
export const unpack = (packed: string): State => (packed === "" ? [] : packed.split(",").map(BigInt));
