// Claims about repetitions, periods, schedules and requirements, with certificates that are written out here.
import { describe, test } from "vitest";
import { graph } from "../support/models.ts";
import { edited, expectAccepted, expectRejected } from "../support/proofs.ts";

const ring = (more = "", tokens = "1") => graph(`A->B, B->A +${tokens}`, { A: 1, B: 2 }, { more });
const timing = (period, starts) => ({ paces: [{ kind: "schedule", period, scale: "1", starts }], live: [] });
const TIMING = timing("3", { A: ["0"], B: ["1"] });
const cycleOf = (...places) => places.map((place) => [place, 0, 0]);
const CYCLE = cycleOf("A_B", "B_A");
const refuted = (obstacle) => ({ kind: "cases", cases: [{ kind: "refuted", obstacle }] });

/** A valid claim, and the reasons for which changed copies of it fall. */
function cases(model, claim, changes) {
  test("is accepted", () => expectAccepted(model, claim));
  test.each(changes)("is rejected after %j", (change, reason) => expectRejected(model, edited(claim, change), reason));
}

describe("repetitions", () =>
  cases(graph("A->B 2:3, C->D"), { type: "repetitions", counts: { A: "3", B: "2", C: "1", D: "1" } }, [
    [{ "counts.A": "4" }, /do not restore/],
    [{ "counts.C": "2", "counts.D": "2" }, /smaller counts/],
    [{ "counts.D": "0" }, /no positive count/],
  ]));

describe.each(["self-timed", "periodic"])("a %s period", (discipline) => {
  const claim = { type: "period", discipline, period: "3", certificate: { timing: TIMING, cycles: [CYCLE] } };
  const pace = "certificate.timing.paces.0";
  cases(ring(), claim, [
    [{ period: "2" }, /keeps the period 3/],
    [{ period: "4" }, /keeps the period 3/],
    [{ period: null }, /some period possible/],
    [{ period: "2", [`${pace}.period`]: "2" }, /starts before/],
    [{ period: "0", [`${pace}.period`]: "0" }, /starts before/],
    [{ period: "4", [`${pace}.period`]: "4" }, /forces the period/],
    [{ period: "0", "certificate.timing.paces": [] }, /leaves out|does not cover/],
    [{ [`${pace}.starts.B`]: ["0"] }, /starts before/],
    [{ [`${pace}.starts.B`]: ["2"] }, /starts before/],
    [{ [`${pace}.starts.B`]: [] }, /needs a start|not strictly periodic/],
    [{ [`${pace}.starts.B`]: ["4", "1"] }, /in order|not strictly periodic/],
    [{ [`${pace}.starts`]: { A: ["0"] } }, /leaves out|does not cover/],
    [{ [`${pace}.scale`]: "0" }, /must be positive/],
    [{ [`${pace}.scale`]: "2" }, /starts before/],
    [{ certificate: { cycles: [CYCLE] } }, /no schedule/],
    [{ "certificate.cycles": [] }, /forces the period/],
    [{ "certificate.cycles": [[]] }, /empty/],
    [{ "certificate.cycles": [cycleOf("A_B")] }, /broken/],
    [{ "certificate.cycles": [cycleOf("B.idle")] }, /forces the period/],
  ]);

  test("is rejected for a model of which it is untrue", async () => {
    await expectRejected(ring("", "0"), claim, /starts before/);
    await expectRejected(ring("", "2"), claim, /forces the period/);
    await expectRejected(ring("", "free"), claim, /tokens free/);
    await expectRejected(graph("A->B 2:1, B->A +1"), claim, /do not balance/);
  });

  test("of 0 cannot hide a deadlock that takes no time", async () => {
    const instant = (tokens) => graph(`A->B, B->A +${tokens}`, { A: 0, B: 0 });
    const silent = { ...claim, period: "0", certificate: { timing: timing("0", { A: ["0"], B: ["0"] }), cycles: [] } };
    const shown = edited(silent, { "certificate.timing.live": [{ kind: "loop", lead: [], loop: ["A", "B"] }] });
    await expectAccepted(instant(1), shown);
    await expectRejected(instant(0), shown, /takes more/);
    await expectRejected(instant(0), silent, /leaves out/);
  });
});

describe("the absence of a strictly periodic schedule", () => {
  const claim = { type: "period", discipline: "periodic", period: null, certificate: { cycles: [CYCLE] } };
  cases(ring("", "0"), claim, [
    [{ discipline: "self-timed" }, /some period possible/],
    [{ "certificate.cycles": [] }, /some period possible/],
  ]);
  test("is rejected where there is one", () => expectRejected(ring(), claim, /some period possible/));
});

describe("a schedule", () => {
  const claim = { type: "schedule", period: "3", certificate: TIMING };
  cases(ring(), claim, [
    [{ period: "5/2" }, /keeps the period 3/],
    [{ "certificate.paces.0.starts.A": ["1"] }, /starts before/],
    [{ "certificate.paces": [] }, /does not cover/],
  ]);

  test("must keep the channels that lie on no cycle", async () => {
    const apart = [timing("3", { A: ["0"] }), timing("3", { B: ["0"] })].flatMap(({ paces }) => paces);
    await expectRejected(graph("A->B"), edited(claim, { "certificate.paces": apart }), /does not cover/);
    await expectRejected(graph("A->B latency 1/2"), claim, /starts before 'A_B'/);
    await expectRejected(graph("A->B capacity 1 credit 2"), claim, /starts before 'A_B.space'/);
  });
});

describe("a requirement that holds", () => {
  const claim = { type: "requirement", bound: "3", verdict: "holds", certificate: { kind: "timing", timing: TIMING } };
  cases(ring("require period <= 3\nrequire period <= 2\nrequire period of A <= 5/2"), claim, [
    [{ bound: "2" }, /slower than required/],
    [{ bound: "5/2", of: "A" }, /slower than required/],
    [{ bound: "4" }, /no such 'require'/],
    [{ of: "B" }, /no such 'require'/],
    [{ verdict: "fails" }, /opposite verdict/],
    [{ tokens: { B_A: "5" } }, /just the channels/],
  ]);
});

describe("a requirement that fails", () => {
  const more = "require period <= 3\nrequire period <= 2";
  const claim = { type: "requirement", bound: "2", verdict: "fails" };
  const slow = { ...claim, certificate: refuted({ kind: "cycle", cycle: CYCLE }) };
  cases(ring(more), slow, [
    [{ bound: "3" }, /not too slow/],
    [{ verdict: "holds" }, /opposite verdict/],
    [{ certificate: refuted({ kind: "starved", waits: [] }) }, /nothing is shown/],
    [{ certificate: { kind: "evidence", evidence: [] } }, /rates clash/],
  ]);

  test("must fail for every number of free tokens", async () => {
    await expectRejected(ring(more, "free"), slow, /not too slow/);
    await expectRejected(ring(more, "free"), { ...slow, tokens: { B_A: "1" } }, /every choice/);
  });

  test("may rest on rates that clash", async () => {
    const evidence = [{ kind: "imbalance", weights: { A_B: "1", B_A: "1" } }];
    const clash = { ...claim, certificate: { kind: "evidence", evidence } };
    await expectAccepted(graph("A->B 2:1, B->A +1", {}, { more }), clash);
    await expectRejected(ring(more), clash, /no imbalance/);
  });
});
