// Integer arithmetic that `bigint` lacks.

export const abs = (a: bigint): bigint => (a < 0n ? -a : a);
export const min = (a: bigint, b: bigint): bigint => (a < b ? a : b);
export const max = (a: bigint, b: bigint): bigint => (a > b ? a : b);
export const compare = (a: bigint, b: bigint): number => (a < b ? -1 : a > b ? 1 : 0);

export function sum(values: Iterable<bigint>): bigint {
  let total = 0n;
  for (const value of values) total += value;
  return total;
}

export function gcd(first: bigint, second: bigint): bigint {
  let a = first;
  let b = second;
  while (b !== 0n) {
    const rest = a % b;
    a = b;
    b = rest;
  }
  return abs(a);
}

/** For positive arguments. */
export const lcm = (a: bigint, b: bigint): bigint => (a % b === 0n ? a : (a / gcd(a, b)) * b);

/** For a positive divisor. Rounds down, where `/` rounds towards zero. */
export const floorDiv = (a: bigint, b: bigint): bigint => (a >= 0n ? a / b : (a + 1n) / b - 1n);
export const ceilDiv = (a: bigint, b: bigint): bigint => -floorDiv(-a, b);
export const roundDown = (a: bigint, step: bigint): bigint => floorDiv(a, step) * step;
export const roundUp = (a: bigint, step: bigint): bigint => ceilDiv(a, step) * step;
