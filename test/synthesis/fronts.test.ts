import { describe, expect, test } from "vitest";
import { certify, check, convert, parse, size, throughput } from "../../src/index.ts";
import { frontCsv, frontSvg } from "../../src/output/front.ts";
import { example, graph } from "../support/models.ts";

const chain = () => graph("A->B 2:3, B->C 1:2", { A: 1, B: 2, C: 2 });
const pairs = ({ front }) => front.map(({ total, period }) => `${total},${period}`).join(" ");

test.each([
  ["a chain", chain(), "6,7 8,6 9,5 10,4"],
  ["a triangle", graph("A->B 4:6, A->C 4:6 +2, C->B 3:3 +6"), "24,7 25,6 27,5 31,4 33,3"],
  [
    "a skip connection",
    example("dataflow/skip-connection"),
    "24,17 25,16 28,15 31,14 34,13 37,12 40,11 43,10 46,9 48,17/2 49,8",
  ],
])("the front of %s", async (_, model, expected) => {
  expect(pairs(await size(model, { pareto: true }))).toBe(expected);
});

test("the least live depths of CD to DAT", async () => {
  const { capacities, optimal } = await size(example("dataflow/cd-to-dat"), { period: "any" });
  expect([Object.values(capacities), optimal]).toEqual([["1", "4", "8", "14", "5"], true]);
});

const MODEM = `in->filt, filt->hil 1:8, hil->eq 2:4, eq->mul1 2:2, mul1->deci 2:2, deci->deco 2:2, deco->out, deci->mul2 2:2,
  mul2->eq 2:2 +2, deci->fork1 +1, fork1->biq, fork1->bi, biq->add, bi->add, add->ac, ac->fork2 2:1, fork2->conj 1:2,
  fork2->mul1 1:2, conj->mul2 2:2`;
const SATELLITE = `A->B 1:4, D->E 1:4, B->C 1:11, E->F 1:11, H->I 11:11, L->M 11:11, C->P 10:1, F->P 10:1, I->J 10:1, M->N 10:1,
  C->G, G->H, F->K, K->L, J->P, N->P, J->T, N->S, S->U, T->U, P->Q 1:240, P->R 1:240, U->V 1:240, Q->W 240:1, R->W 240:1,
  V->W 240:1`;

test.each([
  ["a modem", MODEM, "38"],
  ["a satellite receiver", SATELLITE, "1542"],
])("the least live total of %s", async (_, edges, total) => {
  expect(await size(graph(edges), { period: "any" })).toMatchObject({ total, optimal: true, evidence: "checked" });
});

test.each(["lift", "sdf3"])("a sized model written as %s has the period that was promised", async (format) => {
  const result = await size(chain(), { period: 5 });
  const written = parse(convert(result.output, { format }).text);
  expect([result.total, result.period, (await throughput(written)).period]).toEqual(["9", "5", "5"]);
  expect((await check(written)).verdict).toBe("holds");
});

test("a front that is cut short holds only proved points", async () => {
  const stop = new AbortController();
  const onProgress = ({ upper }) => upper === "14" && stop.abort();
  const model = example("dataflow/skip-connection");
  const result = await size(model, { pareto: true, signal: stop.signal, onProgress });
  expect([pairs(result), result.complete]).toEqual(["24,17 25,16 28,15", false]);
  expect((await certify(model, result.proof)).verdict).toBe("holds");
});

describe("the proof of a front", async () => {
  const { proof } = await size(chain(), { pareto: true });

  test.each([
    ["the first point left out", (claim) => claim.points.shift()],
    ["a middle point left out", (claim) => claim.points.splice(1, 1)],
    ["the last point left out", (claim) => claim.points.pop()],
    ["a point twice", (claim) => claim.points.push(claim.points.at(-1))],
    ["no point", (claim) => claim.points.splice(0)],
    ["a changed total", (claim) => Object.assign(claim.points[1], { total: "7" })],
    ["a shorter period", (claim) => Object.assign(claim.points[1], { period: "11/2" })],
    ["a longer period", (claim) => Object.assign(claim.points[1], { period: "13/2" })],
    ["no cycle for the fastest period", (claim) => Object.assign(claim, { end: { kind: "complete" } })],
    [
      "an open end that is too dear",
      (claim) =>
        Object.assign(claim, { end: { kind: "open", next: "11", bound: claim.points.pop().certificate.bound } }),
    ],
    [
      "a cut that claims too much",
      (claim) => {
        const { limits } = claim.points[3].certificate.bound.cuts[0];
        for (const place of Object.keys(limits)) limits[place] = "50";
      },
    ],
  ])("is rejected with %s", async (_, corrupt) => {
    const copy = JSON.parse(JSON.stringify(proof));
    corrupt(copy.claims[0]);
    expect((await certify(chain(), copy)).verdict).toBe("fails");
  });
});

test("a strictly periodic bound does not pass for self-timed execution", async () => {
  const { proof, total } = await size(chain(), { periodic: true, period: 6 });
  expect(total).toBe("9");
  expect(
    (await certify(chain(), { ...proof, claims: [{ ...proof.claims[0], discipline: "self-timed" }] })).verdict,
  ).toBe("fails");
});

test("names stay text in the table and the chart", () => {
  const front = [{ total: "3", period: "17/2", capacities: { '=1+"1"': "3" } }];
  expect(frontCsv(front).split("\r\n").slice(0, 2)).toEqual([
    '"total","period","period numerator","period denominator","\'=1+""1"""',
    "3,8.5,17,2,3",
  ]);
  expect(frontSvg(front, "tokens", "<b>")).toContain("period (&#60;b&#62;)");
  expect(frontSvg(front, "tokens")).not.toContain("NaN");
});

describe("restricted depths", () => {
  const skip = example("dataflow/skip-connection");

  test("shape the front, and a list limits the fastest period", async () => {
    expect(pairs(await size(skip, { pareto: true, depths: "power-of-two" }))).toBe("24,17 32,16 48,17/2 64,8");
    expect(await size(skip, { depths: [4, 8, 16] })).toMatchObject({ total: "48", period: "17/2", optimal: true });
    expect(await size(skip, { depths: [4, 7] })).toMatchObject({ capacities: null, cause: "deadlock" });
  });

  test.each([
    ["without its restriction", (claim) => ({ ...claim, allowed: undefined })],
    [
      "under a restriction that its depths break",
      (claim) => ({ ...claim, allowed: { least: "17", powersOfTwo: true } }),
    ],
  ])("have a proof that is rejected %s", async (_, change) => {
    const { proof } = await size(skip, { depths: "power-of-two" });
    expect((await certify(skip, JSON.stringify({ ...proof, claims: proof.claims.map(change) }))).verdict).toBe("fails");
  });
});

test("each buffer has its reason", async () => {
  const skip = example("dataflow/skip-connection");
  const causes = async (period) =>
    Object.values((await size(skip, { period })).whyNotSmaller).map(({ cause }) => cause);
  expect(await causes("any")).toEqual(["deadlock", "deadlock", "deadlock"]);
  expect(await causes(16)).toEqual(["deadlock", "deadlock", "too-slow"]);
});
