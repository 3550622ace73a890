// The depths that a FIFO library allows.
import { compare, max } from "../../math/integer.ts";

/** At least `least`, and then a power of two, one of a list, or anything. */
export type DepthRule = Readonly<{ least: bigint; only?: "power-of-two" | readonly bigint[] }>;

export const ANY_DEPTH: DepthRule = { least: 0n };

export const isRestricted = ({ least, only }: DepthRule): boolean => least > 0n || only !== undefined;

/** The smallest allowed depth of at least `depth`, or `undefined` if the list has none. */
export function allowedFrom({ least, only }: DepthRule, depth: bigint): bigint | undefined {
  const wanted = max(least, depth);
  if (only === undefined) return wanted;
  if (only !== "power-of-two") return only.filter((each) => each >= wanted).sort(compare)[0];
  return wanted <= 1n ? 1n : 1n << BigInt((wanted - 1n).toString(2).length);
}

/** `undefined` if there is no largest. */
export const largestAllowed = ({ only }: DepthRule): bigint | undefined =>
  typeof only === "object" ? only.reduce(max, 0n) : undefined;
