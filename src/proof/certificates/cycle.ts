// A cycle of dependencies, which no execution can go round faster than its delays allow.
//
// Firings are counted from the end of the prefix, within a pattern that repeats. For a strictly periodic schedule the
// pattern is one cycle of phases. For self-timed execution it is the iteration of the cycle's own transitions, in
// which every link is a dependency between two concrete firings.
import { Fraction } from "../../math/fraction.ts";
import { floorDiv, gcd } from "../../math/integer.ts";
import type { Rates } from "../../net/rates.ts";
import { demand } from "../flaw.ts";
import type { Cycle, Discipline } from "../format.ts";
import type { Marking, Subject } from "../subject.ts";

/** Going round takes `time`, and gets `iterations` further. That is missing if some marking on the way is open. */
export type Lap = Readonly<{ part: number; time: Fraction; iterations: Fraction | undefined }>;

const movedBefore = (rates: Rates, firing: bigint): bigint => rates.movedBy(BigInt(rates.prefix) + firing);

export function measureCycle(subject: Subject, cycle: Cycle, discipline: Discipline, marking: Marking): Lap {
  demand(cycle.length > 0, "a cycle cannot be empty");
  const { counts, parts } = subject.iteration;
  const edges = cycle.map(([place]) => subject.edge(place));
  const shared = edges.reduce((divisor, edge) => gcd(divisor, counts[edge.from]), 0n);
  const patternsPerIteration = (node: number): bigint => (discipline === "periodic" ? counts[node] : shared);
  const inPattern = (firing: number, node: number, rates: Rates): bigint =>
    BigInt(firing) % ((counts[node] / patternsPerIteration(node)) * BigInt(rates.phases));
  let time = Fraction.ZERO;
  let iterations: Fraction | undefined = Fraction.ZERO;
  for (const [at, [name, writing, reading]] of cycle.entries()) {
    const { place, from, to, produce, consume, delays } = edges[at];
    const following = (at + 1) % cycle.length;
    demand(edges[following].from === to, () => `the cycle is broken after '${name}'`);
    const [writer, reader] = [inPattern(writing, from, produce), inPattern(reading, to, consume)];
    const phase = produce.prefix + (writing % produce.phases);
    demand(produce.weights[phase] > 0n, () => `that firing writes nothing to '${name}'`);
    time = time.plus(delays[phase]);
    const tokens = marking(place);
    if (tokens === undefined) iterations = undefined;
    if (tokens === undefined || !iterations) continue;
    // Shift the writer to its last repeat that begins no later than the reader's last token.
    const flow = counts[from] * produce.total;
    const g = gcd(flow / patternsPerIteration(from), flow / patternsPerIteration(to));
    const shift = floorDiv(movedBefore(consume, reader + 1n) - 1n - tokens - movedBefore(produce, writer), g);
    iterations = iterations.plus(Fraction.of(-shift * g, flow));
    // Firings start in order, so the next link may leave from a later one, if need be in the next pattern.
    const wraps = inPattern(cycle[following][1], to, consume) < reader;
    if (wraps) iterations = iterations.plus(Fraction.of(1n, patternsPerIteration(to)));
  }
  return { part: parts.of[edges[0].from], time, iterations };
}

/** Whether the lap rules out `period`. No number of tokens makes a cycle that takes time fit the period 0. */
export function isTooSlow({ time, iterations }: Lap, period: Fraction): boolean {
  return period.isZero ? !time.isZero : iterations !== undefined && time.exceeds(period.times(iterations));
}

/** The period that the lap forces, if it makes progress at all. */
export const ratioOf = ({ time, iterations }: Lap): Fraction | undefined =>
  iterations && iterations.num > 0n ? time.over(iterations) : undefined;
