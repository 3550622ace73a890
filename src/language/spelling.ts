// How writers spell names, numbers and lists, so that the reader gets the same values back.
import { InputError } from "../base/errors.ts";
import type { Fraction } from "../math/fraction.ts";
import { isBareName } from "./tokens.ts";

export const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;

export function spellName(name: string): string {
  if (name === "" || /[\r\n\u0085\u2028\u2029]/.test(name) || name !== name.normalize("NFC")) {
    const message = `the name ${JSON.stringify(name)} cannot be written in a .lift file`;
    throw new InputError("unsupported", message, "a name there is one line of text, with composed accents");
  }
  return isBareName(name) ? name : quoted(name);
}

/** As a decimal where that is exact and no harder to read. */
export function spellNumber(value: Fraction): string {
  const decimal = value.toDecimal();
  return decimal !== undefined && decimal.length <= `${value}`.length + 1 ? decimal : `${value}`;
}

/** Joins values with `separator`, writing a run of three or more equal ones through `spellRun`. */
export function joinRuns(
  values: readonly string[],
  separator: string,
  spellRun: (count: number, value: string) => string,
): string {
  const entries: string[] = [];
  for (let start = 0, end = 0; start < values.length; start = end) {
    while (end < values.length && values[end] === values[start]) end++;
    if (end - start >= 3) entries.push(spellRun(end - start, values[start]));
    else entries.push(...values.slice(start, end));
  }
  return entries.join(separator);
}

/** A list in full, without its brackets. */
export function spellPhases(values: readonly string[], prefix: number): string {
  const join = (part: readonly string[]): string => joinRuns(part, ", ", (count, value) => `${count} of ${value}`);
  return prefix === 0 ? join(values) : `${join(values.slice(0, prefix))}; ${join(values.slice(prefix))}`;
}

const isUniform = (values: readonly string[]): boolean => values.every((value) => value === values[0]);

/** What follows a name on an arc: nothing for the weight 1. */
export function spellWeights(weights: readonly bigint[], prefix: number): string {
  const values = weights.map(String);
  if (!isUniform(values)) return `[${spellPhases(values, prefix)}]`;
  return values[0] === "1" ? "" : `[${values[0]}]`;
}

/** Always one value per phase, because this list may be the only one that shows how many there are. */
export function spellTimes(times: readonly Fraction[], prefix: number): string {
  return times.length === 1 ? spellNumber(times[0]) : `[${spellPhases(times.map(spellNumber), prefix)}]`;
}
