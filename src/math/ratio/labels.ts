// The arithmetic of the cycle-ratio search: longest-path labels under the weights `time - ratio * distance`.
//
// Weights are multiplied by the ratio's denominator, so that they are integers. Doubles hold such integers exactly up
// to 2^53, which is nearly always enough. Beyond that they only guide the search, and `bigint` finishes it.
import { filled } from "../../base/lists.ts";
import { EXACT_STEP } from "../../base/work.ts";
import type { Fraction } from "../fraction.ts";

export type RatioGraph = Readonly<{
  size: number;
  from: Int32Array;
  to: Int32Array;
  /** Never negative. */
  time: readonly bigint[];
  distance: readonly bigint[];
}>;

export interface Labels {
  readonly stepCost: number;
  /** Whether every comparison since the last `setRatio` was exact. */
  readonly exact: boolean;
  /** Also sets all labels to 0. */
  setRatio(ratio: Fraction): void;
  /** Whether the arc offers its head a higher label. */
  improves(arc: number): boolean;
  follow(arc: number): void;
  values(): bigint[];
}

const SAFE = 2 ** 52;
/** Once rounding sets in, a gain below this part of the largest magnitude is taken for noise. */
const NOISE = 2 ** -40;

export class MachineLabels implements Labels {
  readonly stepCost: number = 1;
  private readonly time: Float64Array;
  private readonly distance: Float64Array;
  private readonly weight: Float64Array;
  private readonly label: Float64Array;
  private largest: number = 0;
  private slack: number = 0;

  constructor(private readonly graph: RatioGraph) {
    const arcs = graph.from.length;
    [this.time, this.distance, this.weight] = [new Float64Array(arcs), new Float64Array(arcs), new Float64Array(arcs)];
    for (let arc = 0; arc < arcs; arc++) {
      this.time[arc] = Number(graph.time[arc]);
      this.distance[arc] = Number(graph.distance[arc]);
    }
    this.label = new Float64Array(graph.size);
  }

  get exact(): boolean {
    return this.largest < SAFE;
  }

  setRatio(ratio: Fraction): void {
    const [num, den] = [Number(ratio.num), Number(ratio.den)];
    let largest = Math.max(num, den);
    for (let arc = 0; arc < this.weight.length; arc++) {
      const gain = this.time[arc] * den;
      const loss = this.distance[arc] * num;
      this.weight[arc] = gain - loss;
      largest = Math.max(largest, gain + Math.abs(loss));
    }
    this.label.fill(0);
    this.notice(largest);
  }

  improves(arc: number): boolean {
    return this.label[this.graph.from[arc]] + this.weight[arc] > this.label[this.graph.to[arc]] + this.slack;
  }

  follow(arc: number): void {
    const value = this.label[this.graph.from[arc]] + this.weight[arc];
    this.label[this.graph.to[arc]] = value;
    if (value > this.largest) this.notice(value);
  }

  values(): bigint[] {
    return Array.from(this.label, BigInt);
  }

  private notice(largest: number): void {
    this.largest = largest;
    this.slack = this.exact ? 0 : largest * NOISE;
  }
}

export class ExactLabels implements Labels {
  readonly stepCost: number = EXACT_STEP;
  readonly exact: boolean = true;
  private weight: bigint[] = [];
  private label: bigint[] = [];

  constructor(private readonly graph: RatioGraph) {}

  setRatio({ num, den }: Fraction): void {
    this.weight = this.graph.time.map((time, arc) => time * den - this.graph.distance[arc] * num);
    this.label = filled(this.graph.size, 0n);
  }

  improves(arc: number): boolean {
    return this.label[this.graph.from[arc]] + this.weight[arc] > this.label[this.graph.to[arc]];
  }

  follow(arc: number): void {
    this.label[this.graph.to[arc]] = this.label[this.graph.from[arc]] + this.weight[arc];
  }

  values(): bigint[] {
    return this.label;
  }
}
