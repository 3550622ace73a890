// Runs a property on seeded samples. NETLIFT_SEED and NETLIFT_RUNS (a factor) make a longer or different run.
import fc from "fast-check";
import { expect } from "vitest";

const seed = Number(process.env.NETLIFT_SEED ?? 2026);
const factor = Number(process.env.NETLIFT_RUNS ?? 1);

/** `test` may return a label for its case. Each of `labels` must occur, or the samples would prove little. */
export async function forAll(arbitrary, runs, test, labels = []) {
  const seen = new Map();
  const property = fc.asyncProperty(arbitrary, async (sample) => {
    for (const label of [await test(sample)].flat()) seen.set(label, (seen.get(label) ?? 0) + 1);
  });
  await fc.assert(property, {
    seed,
    numRuns: Math.ceil(runs * factor),
    includeErrorInReport: true,
    interruptAfterTimeLimit: 3_600_000,
  });
  if (process.env.NETLIFT_RUNS) console.log(seen);
  for (const label of labels) expect(seen.get(label) ?? 0, `cases of '${label}'`).toBeGreaterThanOrEqual(2);
}
