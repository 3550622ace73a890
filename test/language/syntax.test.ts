import { describe, expect, test } from "vitest";
import { check, convert, parse, schedule, size, throughput } from "../../src/index.ts";
import { errorOf, expectCertified } from "../support/models.ts";
import { dataflow, net } from "../support/text.ts";

const timeOf = (expression, ...more) => `${dataflow(`actor a time ${expression}`, ...more).actors[0].times}`;
const rewritten = (model) => parse(convert(model, { format: "lift" }).text);
const quoted = (name) => `"${name.replaceAll('"', '""')}"`;

test.each([
  ["9.091", "9091/1000"],
  ["1/44.1", "10/441"],
  ["0.1 + 0.2", "3/10"],
  ["1 + 2 * 3", "7"],
  ["(1 + 2) * 3", "9"],
  ["8 - 2 - 1", "5"],
  ["8 / 2 / 2", "2"],
  ["2 - -1", "3"],
  ["25e-1", "5/2"],
  ["1_000", "1000"],
  ["9007199254740993", "9007199254740993"],
  ["[2 of 1/2, 3]", "1/2,1/2,3"],
  ["[1 + 1 of 2 * 2]", "4,4"],
])("%s is exactly %s", (expression, value) => expect(timeOf(expression)).toBe(value));

test("statements come in any order, with comments and keywords in any case", () => {
  const model = parse("# head\nDATAFLOW x # name\nChannel a -> A TOKENS n\nactor a\nACTOR A\nconst n = m\nconst m = 2");
  expect(model.actors.map(({ name }) => name)).toEqual(["a", "A"]);
  expect(model.channels).toMatchObject([{ name: "a_A", from: 0, to: 1, produce: [1n], consume: [1n], tokens: 2n }]);
});

test("a single value stands for every phase, and ';' ends a prefix", () => {
  const { actors, channels } = dataflow("actor a time 5", "actor b", "channel a[4; 1, 2] -> b", "channel b -> a[3]");
  expect([actors[0].prefix, `${actors[0].times}`, `${channels[1].consume}`]).toEqual([1, "5,5,5", "3,3,3"]);
});

test("a net has weights, delays, sources and sinks", () => {
  const lines = ["transition t: p[2] -> q after 5, p time 3", "transition source: -> p", "transition sink: q ->"];
  const [t, source, sink] = net("place p tokens 2", "place q", ...lines).net.transitions;
  expect(t.inputs).toEqual([{ place: 0, weights: [2n] }]);
  expect(t.outputs.map(({ delays }) => `${delays}`)).toEqual(["5", "3"]);
  expect([source.inputs, sink.outputs]).toEqual([[], []]);
});

describe("no word is reserved", () => {
  const WORDS = `dataflow net actor channel const unit require period of storage held time interval concurrent tokens
    free capacity fixed sync width latency credit place transition after`.split(/\s+/);

  test.each(WORDS)("%s can name anything", (word) => {
    const flow = parse(
      `dataflow ${word}\nunit ${word}\nconst ${word} = 2\nactor ${word} time ${word} concurrent ${word}
       channel ${word}: ${word}[${word} of ${word}] -> ${word}[${word}] tokens ${word} capacity ${word}
       require period of ${word} <= ${word}`,
    );
    expect(flow.actors).toMatchObject([{ name: word, overlap: { slots: 2n } }]);
    expect(flow.channels).toMatchObject([{ name: word, produce: [2n, 2n], tokens: 2n, capacity: 2n }]);
    expect(rewritten(flow)).toEqual(flow);
    const loop = net(`place ${word} tokens 1`, `transition ${word}: ${word} -> ${word} time 3`);
    expect(loop.net.transitions).toMatchObject([{ name: word, inputs: [{ place: 0 }], outputs: [{ place: 0 }] }]);
    expect(rewritten(loop)).toEqual(loop);
  });

  test("a constant called time does not change what a transition without outputs means", () => {
    const [sink] = net("const time = 3", "place p", "transition t: p -> time time").net.transitions;
    expect([sink.outputs, `${sink.times}`]).toEqual([[], "3"]);
  });
});

describe("names", () => {
  test.each(["фильтр", "滤波器", "फ़िल्टर", "2nd", "007", "1e3", "_"])("%s needs no quotes", (name) => {
    expect(dataflow(`actor ${name}`, `channel ${name} -> ${name}`).actors[0].name).toBe(name.normalize("NFC"));
  });

  test("composed and decomposed accents are one name", () => {
    expect(dataflow("actor caf\u00e9", "channel cafe\u0301 -> caf\u00e9").channels).toMatchObject([{ from: 0, to: 0 }]);
  });

  const AWKWARD = ["__proto__", "constructor", "toString", "0", 'say "hi"', "a # b", "x -> y", " ", "b.idle", "😀"];

  test.each(AWKWARD)("%j survives every task and its proof", async (name) => {
    const it = quoted(name);
    const lines = [`actor ${it}`, "actor b", `channel ${it}: ${it}[2] -> b`, `channel back: b -> ${it}[2] tokens 2`];
    const model = dataflow(...lines, `require period of ${it} <= 9`);
    const results = [check(model), size(model, { periodic: true }), schedule(model), throughput(model)];
    const [checked, sized, scheduled, timed] = JSON.parse(
      JSON.stringify(await Promise.all(results), (key, value) => (key === "output" ? undefined : value)),
    );
    expect(Object.entries(checked.repetitions)).toContainEqual([name, "1"]);
    expect(Object.entries(sized.capacities)).toContainEqual([name, "2"]);
    expect(Object.keys(scheduled.schedule)).toContain(name);
    expect(timed.critical.actors).toContain(name);
    for (const result of [checked, sized, scheduled, timed]) await expectCertified(model, result);
    expect(rewritten(model)).toEqual(model);
  });
});

describe("set", () => {
  const TEXT = "dataflow x\nconst n = 1\nconst m = 2 * n\nactor a time m";

  test.each([
    [3, "6"],
    ["1/44.1", "20/441"],
    [0.1, "1/5"],
    [2n ** 53n + 1n, "18014398509481986"],
  ])("%s replaces a constant and those that depend on it", (n, time) => {
    expect(`${parse(TEXT, { set: { n } }).actors[0].times}`).toBe(time);
  });

  test.each([
    [{ N: 1 }, { code: "unknown-name", hint: expect.stringContaining("'n'") }],
    [{ n: "m" }, { code: "usage" }],
    [{ n: "" }, { code: "usage" }],
    [{ n: "1/0" }, { code: "usage" }],
    [{ n: -1 }, { code: "bad-value", line: 4 }],
  ])("%j is refused", (set, error) => expect(errorOf(() => parse(TEXT, { set }))).toMatchObject(error));
});
