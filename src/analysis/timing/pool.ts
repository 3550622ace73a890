// Lists of weights and delays in machine numbers, for the simulator.
//
// Sizing simulates one graph thousands of times with other markings, so each list is converted only once.
import { commonDenominator, type Fraction } from "../../math/fraction.ts";

type Numbers = Readonly<{ values: readonly number[]; largest: number }>;

const numbersOf = (values: readonly number[]): Numbers => ({
  values,
  largest: values.reduce((a, b) => Math.max(a, b)),
});

function remembering<T extends object, R>(convert: (list: T) => R): (list: T) => R {
  const known = new WeakMap<T, R>();
  return (list) => {
    if (!known.has(list)) known.set(list, convert(list));
    return known.get(list) as R;
  };
}

export const weightsAsNumbers = remembering((weights: readonly bigint[]): Numbers => numbersOf(weights.map(Number)));

export const denominatorOf = remembering((delays: readonly Fraction[]): bigint => commonDenominator(delays));

const byScale = remembering((_: readonly Fraction[]) => new Map<bigint, Numbers>());

export function delaysAsNumbers(delays: readonly Fraction[], ticks: bigint): Numbers {
  const known = byScale(delays);
  if (!known.has(ticks)) known.set(ticks, numbersOf(delays.map((delay) => Number(delay.scaled(ticks)))));
  return known.get(ticks) as Numbers;
}

/** Lists side by side in one array. Edges that share a list share its entries. */
export class Pool<T> {
  largest: number = 0;
  private size: number = 0;
  private readonly entries: Map<T, Readonly<{ offset: number; values: readonly number[] }>> = new Map();

  constructor(private readonly convert: (list: T) => Numbers) {}

  offsetOf(list: T): number {
    const known = this.entries.get(list);
    if (known) return known.offset;
    const { values, largest } = this.convert(list);
    this.entries.set(list, { offset: this.size, values });
    this.largest = Math.max(this.largest, largest);
    this.size += values.length;
    return this.size - values.length;
  }

  joined(): Float64Array {
    const all = new Float64Array(this.size);
    for (const { offset, values } of this.entries.values()) all.set(values, offset);
    return all;
  }
}
