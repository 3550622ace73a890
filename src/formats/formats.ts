// The file formats, in one table. A reader is chosen by content, and a writer by name or file ending.
import { InputError } from "../base/errors.ts";
import type { Fraction } from "../math/fraction.ts";
import { kindOf, type Model, readLift } from "../models/model.ts";
import { readSdf3 } from "./sdf3/read.ts";
import { sdf3Warnings, writeSdf3 } from "./sdf3/write.ts";

export type FormatName = "sdf3" | "lift";

type Format = Readonly<{
  ending: string;
  recognises(text: string): boolean;
  read(text: string, constants: ReadonlyMap<string, Fraction>): Model;
  write(model: Model): string;
  /** What other tools will make of the written file, where that differs from what it says. */
  warnings?(model: Model): string[];
}>;

/** Tried in this order. */
export const FORMATS: Readonly<Record<FormatName, Format>> = {
  sdf3: {
    ending: ".xml",
    recognises: (text) => /^\s*</.test(text),
    read: (text, constants) => {
      if (constants.size === 0) return readSdf3(text);
      throw new InputError("usage", "--set overrides a constant, and SDF3 XML has none", "leave out --set");
    },
    write: writeSdf3,
    warnings: sdf3Warnings,
  },
  lift: { ending: ".lift", recognises: () => true, read: readLift, write: (model) => kindOf(model).write(model) },
};

export const FORMAT_NAMES = Object.keys(FORMATS) as readonly FormatName[];

export function readModel(text: string, constants: ReadonlyMap<string, Fraction>): Model {
  const format = Object.values(FORMATS).find((each) => each.recognises(text)) as Format;
  return format.read(text, constants);
}
