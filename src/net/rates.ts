// The running totals of an arc's weights: how many tokens a number of firings moves, and the other way round.
import { floorDiv, gcd } from "../math/integer.ts";
import type { Arc, Transition } from "./net.ts";

export class Rates {
  /** `sums[i]` is the total of the first `i` weights. */
  readonly sums: readonly bigint[];
  /** The number of phases that repeat, and the tokens that one cycle of them moves. */
  readonly phases: number;
  readonly total: bigint;
  /** Whether every firing moves one token. */
  readonly isUnit: boolean;

  constructor(
    readonly weights: readonly bigint[],
    readonly prefix: number,
  ) {
    const sums = [0n];
    for (let phase = 0; phase < weights.length; phase++) sums.push(sums[phase] + weights[phase]);
    this.sums = sums;
    this.isUnit = weights.every((weight) => weight === 1n);
    this.phases = weights.length - prefix;
    this.total = sums[weights.length] - sums[prefix];
  }

  /** The tokens that the first `firings` firings move. */
  movedBy(firings: bigint): bigint {
    if (this.weights.length === 1) return firings * this.total;
    if (firings >= 0n && firings <= this.weights.length) return this.sums[Number(firings)];
    const laps = floorDiv(firings - BigInt(this.prefix), BigInt(this.phases));
    return laps * this.total + this.sums[Number(firings - laps * BigInt(this.phases))];
  }

  /** The most firings that move no more than `tokens`, or `undefined` if there is no most. */
  firingsWithin(tokens: bigint): bigint | undefined {
    const pastPrefix = this.prefix === 0 || tokens >= this.sums[this.prefix];
    if (pastPrefix && this.total === 0n) return undefined;
    const laps = pastPrefix ? floorDiv(tokens - this.sums[this.prefix], this.total) : 0n;
    if (this.weights.length === 1) return laps;
    const rest = tokens - laps * this.total;
    let [low, high] = [0, this.weights.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.sums[middle] <= rest) low = middle;
      else high = middle;
    }
    return laps * BigInt(this.phases) + BigInt(low);
  }

  /** The greatest common divisor of the weights. */
  get grain(): bigint {
    return this.weights.reduce(gcd, 0n);
  }
}

// Large models repeat a few lists many times, and readers share them, so the totals are worth sharing too.
const known = new WeakMap<readonly bigint[], Rates>();

export function ratesOf(transition: Pick<Transition, "prefix">, arc: Pick<Arc, "weights">): Rates {
  const found = known.get(arc.weights);
  if (found?.prefix === transition.prefix) return found;
  const rates = new Rates(arc.weights, transition.prefix);
  known.set(arc.weights, rates);
  return rates;
}

/** What one cycle of the transition's phases adds to each place that it touches. */
export function cycleEffect(transition: Transition): Map<number, bigint> {
  const effect = new Map(transition.outputs.map((arc) => [arc.place, ratesOf(transition, arc).total]));
  for (const arc of transition.inputs) {
    effect.set(arc.place, (effect.get(arc.place) ?? 0n) - ratesOf(transition, arc).total);
  }
  return effect;
}
