// Small models, written as their statements.
import { parse } from "../../src/index.ts";

export const dataflow = (...lines) => parse(["dataflow test", ...lines].join("\n"));
export const net = (...lines) => parse(["net test", ...lines].join("\n"));

/** Forty processes that share twenty locks: a live net with choice, and with too many states to visit. */
export const hardNet = [
  "net crowd",
  "place lock tokens 20",
  ...Array.from({ length: 40 }, (_, at) => [
    `place idle${at} tokens 1`,
    `place busy${at}`,
    `transition enter${at}: idle${at}, lock -> busy${at}`,
    `transition leave${at}: busy${at} -> idle${at}, lock`,
  ]).flat(),
].join("\n");
