// The proof as a file: its shape, the options that it was made with, and arbitrary damage.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { certify, check, schedule, size, throughput } from "../../src/index.ts";
import { example, graph } from "../support/models.ts";
import { edited, proofOf, property } from "../support/proofs.ts";

const skip = (options?) => example("dataflow/skip-connection", options);

describe("options", () => {
  const OPTIONS = [{}, { serial: true }, { set: { depth: 8 } }, { set: { depth: 9 } }, { set: { block: 8 } }];

  test.each(OPTIONS)("a proof made with %j passes with just those", async (made) => {
    const { proof } = await check(skip(made));
    for (const given of OPTIONS) {
      const expected = given === made ? { verdict: "holds" } : { verdict: "fails", reason: /was made with/ };
      const { verdict, reason = "" } = await certify(skip(given), JSON.stringify(proof));
      expect(verdict).toBe(expected.verdict);
      expect(reason).toMatch(expected.reason ?? /^$/);
    }
  });

  test("their order and spelling do not matter", async () => {
    const { proof } = await check(skip({ set: { depth: 9, block: 4 } }));
    expect((await certify(skip({ set: { block: "8/2", depth: "9.0" } }), proof)).verdict).toBe("holds");
  });

  test("erasing them from the proof does not sign off the file", async () => {
    const { proof } = await check(skip({ set: { depth: 7 } }));
    expect((await certify(skip(), edited(proof, { "options.set": {} }))).verdict).toBe("fails");
  });
});

describe("shape", () => {
  const model = graph("A->B");
  const valid = proofOf({ type: "repetitions", counts: { A: "1", B: "1" } });

  test.each([
    [{ format: "other" }, /proof.format/],
    [{ version: 2 }, /proof.version/],
    [{ claims: [] }, /claims nothing/],
    [{ optimal: true }, /unknown field 'optimal'/],
    [{ "claims.0.period": "1" }, /unknown field 'period'/],
    [{ "claims.0.type": "constructor" }, /claims\[0\].type/],
    ...[1, "-1", "1.0", "0x1", "", " 1", "1\n", null].map((count) => [{ "claims.0.counts.A": count }, /counts.A/]),
  ])("rejects %j", async (changes, reason) => {
    expect(await certify(model, edited(valid, changes))).toMatchObject({
      verdict: "fails",
      reason: expect.stringMatching(reason),
    });
  });

  test.each(["null", "[]", "3", '"proof"', "{}"])("rejects the JSON %s", async (text) => {
    expect((await certify(model, text)).verdict).toBe("fails");
  });

  test("text that is not JSON is bad input", () =>
    expect(certify(model, "dataflow x")).rejects.toMatchObject({ name: "InputError", code: "syntax" }));

  test("a trace that nests without end is rejected, not a crash", async () => {
    const deep = `${'[{"repeat":"1","steps":'.repeat(20_000)}[]${"}]".repeat(20_000)}`;
    const text = JSON.stringify(proofOf(property("safe fails", { kind: "trace", trace: "DEEP" })));
    expect((await certify(model, text.replace('"DEEP"', deep))).reason).toMatch(/nested less than/);
  });

  test("one bad claim fails the proof, and each claim has its own verdict", async () => {
    const result = await certify(model, proofOf(valid.claims[0], property("live fails"), valid.claims[0]));
    expect([result, ...result.claims].map(({ verdict }) => verdict)).toEqual(["fails", "holds", "fails", "holds"]);
  });
});

describe("damage to any one value", () => {
  const multirate = graph("A->B 1:2, B->C +1, C->A 2:1 +2", { A: 1, B: 2, C: 3 }, { more: "require period <= 3" });
  const RESULT = /^claims\.\d+\.(period|total|lowerBound|verdict|(capacities|counts)\..*)$/;
  const JUNK = [undefined, null, true, -1, 0, 7, 2 ** 53, "", "0", "1/0", "-3", "__proto__", "9".repeat(40), [], {}];

  const leaves = (value, path = []) =>
    typeof value === "object" && value !== null
      ? Object.entries(value).flatMap(([key, inner]) => leaves(inner, [...path, key.replaceAll(".", "\\.")]))
      : [[path.join("."), value]];

  function neighbours(value) {
    if (typeof value === "number") return [value + 1];
    if (/^\d+$/.test(value)) return [`${BigInt(value) + 1n}`, `${BigInt(value) - 1n}`];
    if (/^\d+\/\d+$/.test(value)) return [`1${value}`, `${value}1`];
    return [value === "holds" ? "fails" : "holds"];
  }

  test.each([
    ["check of a live graph", skip(), check],
    ["check of a dead graph", skip({ set: { depth: 7 } }), check],
    ["check of a net", example("net/mutex"), check],
    ["check of a missed requirement", multirate, check],
    ["throughput", multirate, throughput],
    ["periodic throughput", multirate, (model) => throughput(model, { periodic: true })],
    ["schedule", multirate, schedule],
    ["size", skip(), (model) => size(model, { periodic: true })],
    ["infeasible size", multirate, (model) => size(model, { periodic: true })],
  ])("of the proof of %s never throws, and never changes a result", async (_, model, task) => {
    const proof = JSON.parse(JSON.stringify((await task(model)).proof));
    expect((await certify(model, proof)).verdict).toBe("holds");
    for (const [seed, [path, value]] of leaves(proof).entries()) {
      const junk = fc.sample(fc.constantFrom(...JUNK), { seed, numRuns: 4 });
      for (const other of [...neighbours(value), ...junk].filter((each) => each !== value)) {
        const { verdict } = await certify(model, edited(proof, { [path]: other }));
        expect(RESULT.test(path) ? ["fails"] : ["fails", "holds"], `${path} = ${other}`).toContain(verdict);
      }
    }
  });
});
