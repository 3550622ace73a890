// Reference values are from "A new Approach for Minimizing Buffer Capacities with Throughput Constraint for Embedded
// System Design", or were derived from its model.
import { describe, expect, test } from "vitest";
import { check, convert, parse, size, throughput } from "../../src/index.ts";
import { example, exampleText, expectCertified, graph } from "../support/models.ts";
import { dataflow } from "../support/text.ts";
import { sharedZ3, using } from "../support/z3.ts";

const z3 = sharedZ3();
const RADIO = exampleText("dataflow/car-radio");

const sized = (model, options = {}) =>
  using(z3, async () => {
    const result = await size(model, { periodic: true, ...options });
    await expectCertified(model, result);
    return result;
  });

describe("the car radio", () => {
  test.each([{}, { reduce: false }, { engine: "z3" }])("costs 6348 with %j", async (options) => {
    const result = await sized(parse(RADIO), options);
    expect(result).toMatchObject({ total: "6348", lowerBound: "6348", optimal: true, period: "120" });
    expect(Object.values(result.capacities).join(" ")).toBe("882 160 153 2 160 882 3072 882 2 153");
    expect(result.capacities).toMatchObject({ p3: "153", p10: "153" });
    if (!options.engine) expect(result.evidence).toBe("checked");
  });

  const primed = (tokens) =>
    parse(RADIO.replace(/(p6:.*) tokens free/, `$1 tokens ${tokens}`).replaceAll(" tokens free", ""));

  test("cannot keep its period with 2170 tokens on p6 alone", async () => {
    const result = await sized(primed(2170));
    expect(result).toMatchObject({ verdict: "fails", capacities: null, cause: "too-slow" });
    expect(result.culprits.channels).toContain("p6");
  });

  test("costs 7637 with 2171", async () => {
    expect(await sized(primed(2171))).toMatchObject({ total: "7637", optimal: true, tokens: { p6: "2171", p1: "0" } });
  });

  test.each([
    ["10", "4838"],
    ["7.5", "4632"],
    ["5", "4426"],
    ["2.5", "4220"],
  ])("p6 to p9 alone, with a converter of time %s, cost %s", async (time, total) => {
    const kept = RADIO.split("\n").filter((line) => !/^(actor t|channel p)([2-5]|10)\b|^channel p1:/.test(line));
    const model = parse(kept.join("\n").replace("t8 time 10", `t8 time ${time}`));
    expect(await sized(model)).toMatchObject({ total, optimal: true });
  });
});

const chain = (first = "", second = "", more = "") =>
  graph(`A->B 2:3 ${first}, B->C 1:2 ${second}`, { A: 1, B: 2, C: 2 }, { more });

test.each([
  [7, "9"],
  [6, "9"],
  [5, "10"],
  [4, "11"],
  ["fastest", "11"],
  ["any", "6"],
])("a chain of three at period %s costs %s", async (period, total) => {
  expect(await sized(chain(), { period })).toMatchObject({ total, optimal: true });
});

test("the goal is the model's requirement, or else the fastest period", async () => {
  expect(await sized(chain())).toMatchObject({ goal: "fastest", period: "4", total: "11" });
  expect(await sized(chain("", "", "require period <= 5"))).toMatchObject({ goal: "require", total: "10" });
  expect(await sized(chain("", "", "require period of B <= 5/2"))).toMatchObject({ total: "10" });
});

test("CD to DAT runs in 32 words at the least", async () => {
  expect(await sized(example("dataflow/cd-to-dat"), { period: "any" })).toMatchObject({ total: "32", optimal: true });
});

test("a cost in bits moves the slack to the narrow channel", async () => {
  const ring = (first, second) => graph(`A->B width ${first}, B->C width ${second}, A->C capacity 9 fixed width 1`);
  expect(await sized(ring(16, 1), { cost: "bits" })).toMatchObject({ total: `${2 * 16 + 2 + 9}`, optimal: true });
  const join = (first, second) =>
    graph(`A->B width ${first}, A->C, C->D, B->D width ${second}`, { A: 1, B: 1, C: 5, D: 1 }, { actor: "interval 1" });
  const [left, right] = [await sized(join(8, 1), { cost: "bits" }), await sized(join(1, 8), { cost: "bits" })];
  expect(left).toMatchObject({ capacities: { A_B: "2", B_D: "6" }, total: "34" });
  expect(right).toMatchObject({ capacities: { A_B: "6", B_D: "2" }, total: "34" });
  expect(left.assumptions.notes.join()).toMatch(/no width \(2\)/);
});

test("a fixed capacity stays and counts, and another is replaced", async () => {
  const result = await sized(chain("capacity 50 fixed", "capacity 50"));
  expect(result).toMatchObject({ capacities: { A_B: "50", B_C: "3" }, total: "53" });
});

test("self-loops and sync channels are neither sized nor counted", async () => {
  const { capacities, total } = await sized(graph("A->B, B->B +3, B->A +9 sync"));
  expect({ capacities, total }).toEqual({ capacities: { A_B: "2" }, total: "2" });
});

test("a capacity includes initial tokens beyond what the period needs", async () => {
  expect(await sized(graph("A->B +10"))).toMatchObject({ capacities: { A_B: "10" } });
});

test.each([
  ["inconsistent", graph("A->B, B->C, A->C 2:1"), undefined],
  ["deadlock", graph("A->B, B->A"), undefined],
  ["deadlock", chain("capacity 3 fixed"), "any"],
  ["too-slow", chain(), 3],
  ["zero-period", graph("A->B", {}, { actor: "concurrent" }), undefined],
])("an infeasible question has the cause %s (%#)", async (cause, model, period) => {
  expect(await sized(model, { period })).toMatchObject({ verdict: "fails", capacities: null, cause });
});

test.each([
  ["free tokens", parse(RADIO), undefined],
  ["an overridden requirement", chain("", "", "require period <= 4"), 7],
  ["phases", dataflow("actor a time [1, 3]", "actor b", "channel a[2, 1] -> b[2] latency 1"), undefined],
])("the output for %s passes check and keeps the period", async (_, model, period) => {
  const result = await sized(model, { period });
  const written = parse(convert(result.output, { format: "lift" }).text);
  expect(await check(written)).toMatchObject({ verdict: "holds", assumptions: { unlimitedChannels: 0 } });
  expect(await throughput(written, { periodic: true })).toMatchObject({ period: result.period });
});

test.each([
  ["unsupported", example("net/mutex"), {}],
  ["unsupported", dataflow("actor a time [1; 2]"), {}],
  ["usage", chain(), { period: -1 }],
  ["usage", chain(), { period: "soon" }],
  ["usage", chain(), { cost: "bytes" }],
])("refuses with %s (%#)", (code, model, options) =>
  expect(size(model, { periodic: true, ...options })).rejects.toMatchObject({ code }),
);
