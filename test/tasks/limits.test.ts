// Time limits, aborts, and calls that share a process.
import { expect, test } from "vitest";
import { certify, check, parse, reduce, schedule, size, throughput } from "../../src/index.ts";
import { example, graph } from "../support/models.ts";
import { hardNet } from "../support/text.ts";

const SKIP = example("dataflow/skip-connection");
const TASKS = {
  check,
  throughput,
  schedule,
  reduce,
  size: (model, options) => size(model, { ...options, periodic: true }),
  certify: async (model, options) => certify(model, (await check(model)).proof, options),
};

test.each(Object.keys(TASKS))("%s is unknown once it is aborted", async (name) => {
  const result = await TASKS[name](SKIP, { signal: AbortSignal.abort() });
  expect(result.verdict).toBe("unknown");
  expect(JSON.stringify(result)).toContain("interrupted");
});

test("a search that runs out of time is unknown, and names the option", async () => {
  const { verdict, properties } = await check(parse(hardNet), { properties: ["live"], timeout: 0.05 });
  expect(verdict).toBe("unknown");
  expect(properties.live.reason).toContain("--timeout");
});

test("an abort reaches a search that is under way", async () => {
  const { properties } = await check(parse(hardNet), { properties: ["live"], signal: AbortSignal.timeout(50) });
  expect(properties.live).toEqual({ verdict: "unknown", reason: "interrupted" });
});

test.each([0, -1, Number.NaN])("a timeout of %d is refused", (timeout) =>
  expect(check(SKIP, { timeout })).rejects.toMatchObject({ code: "usage" }),
);

test("calls at once, with solvers, do not disturb each other", async () => {
  const options = { properties: ["live"], engine: "z3" };
  const results = await Promise.all([
    check(graph("A->B 2:3, B->A 3:2 +4"), options),
    check(graph("A->B 2:3, B->A 3:2 +3"), options),
    check(SKIP, { ...options, signal: AbortSignal.abort() }),
    size(SKIP, { periodic: true }),
  ]);
  expect(results.map(({ verdict }) => verdict)).toEqual(["holds", "fails", "unknown", "holds"]);
  expect(results[3].total).toBe("49");
});
