// What every kind of model has.
import type { Fraction } from "../math/fraction.ts";

/** `require period <= bound`, per iteration or, with `of`, between the firings of that actor or transition. */
export type Requirement = Readonly<{ bound: Fraction; of?: number }>;

/** The options that made the model differ from its file. A proof records them. */
export type Shaping = Readonly<{ set: Readonly<Record<string, string>>; serial: boolean; storage?: string }>;

export const AS_WRITTEN: Shaping = { set: {}, serial: false };

export type ModelBase = Readonly<{
  name: string;
  /** The unit of time, for display only. */
  unit?: string;
  requirements: readonly Requirement[];
  shaping: Shaping;
  /** What the reader had to assume about the file. */
  notes: readonly string[];
}>;
