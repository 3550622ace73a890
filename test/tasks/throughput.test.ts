import { expect, test } from "vitest";
import { schedule, throughput } from "../../src/index.ts";
import { example, expectCertified, graph } from "../support/models.ts";
import { dataflow, net } from "../support/text.ts";

async function timed(model, options?) {
  const result = await throughput(model, options);
  await expectCertified(model, result);
  return result;
}

const OVERLAP = { actor: "concurrent" };
const multirate = (options?) => graph("A->B 1:2, B->C +1, C->A 2:1 +2", { A: 1, B: 2, C: 3 }, options);
const mp3 = (capacity) => graph(`A->B 1152:480 capacity ${capacity}`, { A: 24, B: 10 });

test.each([
  ["a multirate ring", multirate(), "7/2"],
  ["a multirate ring that overlaps", multirate(OVERLAP), "3"],
  ["three actors on two tokens", graph("A->B, B->C, C->A +2"), "3/2"],
  ["three overlapping actors on two tokens", graph("A->B, B->C, C->A +2", {}, OVERLAP), "3/2"],
  ["a ring with its tokens apart", graph("A->B 1:2 +1, B->C +1, C->A 2:1"), "3"],
  ["a chain that nothing limits", graph("A->B", {}, OVERLAP), "0"],
  ["two parts", graph("A->B 2:1, C->D", { B: 2, C: 3 }), "4"],
  ["a pipeline", dataflow("actor a time 12 interval 3"), "3"],
  ["five copies", dataflow("actor a time 12 concurrent 5"), "12/5"],
  ["a registered FIFO", graph("A->B capacity 1 latency 2 credit 3"), "7"],
  ["phases after a prefix", dataflow("actor a time [100; 1, 1/3]"), "4/3"],
  ["a net without choice", net("place p tokens 2", "transition t: p -> p time 3"), "3/2"],
  ["MP3 frames in 1536 words", mp3(1536), "240"],
  ["MP3 frames in 1632 words", mp3(1632), "230"],
  ["MP3 frames in 2304 words", mp3(2304), "160"],
  ["MP3 frames in 2976 words", mp3(2976), "122"],
  ["MP3 frames in 3072 words", mp3(3072), "120"],
])("the period of %s", async (_, model, period) => {
  expect(await timed(model)).toMatchObject({ verdict: "holds", period, evidence: "checked" });
  expect(await timed(model, { reduce: false })).toMatchObject({ period });
});

test.each([
  ["deadlock", mp3(1440)],
  ["inconsistent", graph("A->B, B->C, A->C 2:1")],
])("a model that fails by %s has no period", async (cause, model) => {
  for (const periodic of [false, true]) expect(await timed(model, { periodic })).toMatchObject({ period: null, cause });
});

test("the critical cycle is given in the user's names", async () => {
  const { critical } = await timed(graph("A->B, B->C, C->B +1, C->D", { B: 2, C: 3 }));
  expect([critical.actors.toSorted(), critical.channels.toSorted()]).toEqual([
    ["B", "C"],
    ["B_C", "C_B"],
  ]);
});

test("a strictly periodic schedule can be slower than self-timed execution", async () => {
  const model = graph("A->B 2:3 capacity 4, B->C 1:2 capacity 2", { A: 1, B: 2, C: 2 });
  expect(await timed(model)).toMatchObject({ period: "7" });
  expect(await timed(model, { periodic: true })).toMatchObject({ period: "18" });
  const result = await schedule(model);
  expect(result).toMatchObject({ period: "7", optimal: true, strictlyPeriodic: false });
  await expectCertified(model, result);
});

test("a schedule gives each start and its repeat", async () => {
  expect((await schedule(graph("A->B, B->A +1", { A: "1/2", B: 2 }))).schedule).toEqual({
    A: { starts: ["0"], every: "5/2" },
    B: { starts: ["1/2"], every: "5/2" },
  });
});

test("a ring of 2^53 + 1 tokens keeps that number", async () => {
  const result = await timed(graph("A->B, B->A +9007199254740993", {}, OVERLAP));
  expect(JSON.parse(JSON.stringify(result)).period).toBe("2/9007199254740993");
});

test.each([
  ["unsupported", /choice/, "net/mutex"],
  ["free-tokens", /tokens free/, "dataflow/car-radio"],
])("refuses with %s", async (code, message, name) => {
  for (const task of [throughput, schedule]) {
    await expect(task(example(name))).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  }
});
