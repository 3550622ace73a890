// Claims that depths are the cheapest, and that no depths will do.
import { describe, test } from "vitest";
import { parse } from "../../src/index.ts";
import { example, exampleText, graph } from "../support/models.ts";
import { edited, expectAccepted, expectRejected } from "../support/proofs.ts";
import { sharedZ3, using } from "../support/z3.ts";

const z3 = sharedZ3();
const SKIP = example("dataflow/skip-connection");
const cycleOf = (...places) => places.map((place) => [place, 0, 0]);
const starts = { fork: ["0"], block: ["8"], join: ["16"] };
const cuts = [
  { limits: { "skip.space": "16" }, obstacle: { kind: "cycle", cycle: cycleOf("gather", "scatter", "skip.space") } },
];
const charges = (amount) => ({ kind: "charges", charges: [[0, amount]] });
const group = { places: ["skip.space"], extra: "15", cases: [charges("15")] };

const SIZED = {
  type: "size",
  discipline: "periodic",
  goal: "fastest",
  cost: "tokens",
  capacities: { gather: "16", scatter: "16", skip: "17" },
  total: "49",
  lowerBound: "49",
  period: "8",
  certificate: {
    timing: { paces: [{ kind: "schedule", period: "8", scale: "1", starts }], live: [] },
    cycles: [cycleOf("fork.idle")],
    fastest: cycleOf("fork.idle"),
    bound: { kind: "cases", cuts, groups: [group] },
  },
};

/** Feasible depths with a word to spare, passed off as optimal. */
const WASTEFUL = edited(SIZED, { "capacities.skip": "18", total: "50", lowerBound: "50" });
const [CUT, GROUP] = ["certificate.bound.cuts.0", "certificate.bound.groups.0"];

describe("depths", () => {
  test("are accepted with their bound", async () => {
    await expectAccepted(SKIP, SIZED);
    await expectAccepted(SKIP, { ...SIZED, goal: "8" });
    await expectAccepted(SKIP, { ...WASTEFUL, lowerBound: "49" });
  });

  test("are accepted with a bound that splits cases", () => {
    const cases = [
      { kind: "split", place: "skip.space", atMost: "16" },
      charges("15"),
      { kind: "charges", charges: [] },
    ];
    return expectAccepted(SKIP, edited(SIZED, { [`${GROUP}.cases`]: cases }));
  });

  test.each([
    [{ total: "48" }, /come to 49/],
    [{ total: "50" }, /come to 49/],
    [{ lowerBound: "48" }, /shows the lower bound 49/],
    [{ lowerBound: "50" }, /exceeds the total/],
    [{ period: "7" }, /keeps the period 8/],
    [{ period: "9" }, /keeps the period 8/],
    [{ goal: "7" }, /slower than the goal/],
    [{ goal: "9" }, /not too slow/],
    [{ goal: "any" }, /not too slow/],
    [{ goal: "require" }, /no 'require' line/],
    [{ "capacities.skip": "16" }, /come to 48/],
    [{ "capacities.skip": "16", total: "48", lowerBound: "48" }, /starts before 'skip.space'/],
    [{ "capacities.skip": "18", "capacities.gather": "15" }, /starts before 'gather.space'/],
    [{ capacities: { gather: "16", scatter: "16" }, total: "32" }, /just the buffers/],
    [{ capacities: { gather: "16", scatter: "16", other: "17" } }, /no capacity/],
    [{ tokens: { skip: "1" } }, /just the channels/],
    [{ "certificate.timing.paces.0.starts.join": ["15"] }, /starts before 'scatter'/],
    [{ "certificate.timing.paces.0.starts.fork": ["0", "1"] }, /not strictly periodic/],
    [{ "certificate.fastest": undefined }, /no cycle shows/],
    [{ "certificate.fastest": cuts[0].obstacle.cycle }, /no cycle shows/],
    [{ "certificate.bound.groups": [] }, /shows the lower bound 34/],
    [{ "certificate.bound.cuts": [] }, /names no cut/],
  ])("are rejected after %j", (changes, reason) => expectRejected(SKIP, edited(SIZED, changes), reason));

  test.each([
    [{ [`${GROUP}.extra`]: "16" }, /costs less/],
    [{ [`${GROUP}.extra`]: "16", [`${GROUP}.cases`]: [charges("16")] }, /charged more/],
    [{ [`${GROUP}.extra`]: "16", [`${GROUP}.cases.0.charges.1`]: [0, "1"] }, /charged more/],
    [{ [`${GROUP}.extra`]: "16", [`${GROUP}.cases`]: [] }, /leaves a case open/],
    [{ [`${CUT}.limits`]: { "skip.space": "17" } }, /not too slow/],
    [{ [`${CUT}.limits`]: {} }, /not too slow/],
    [{ [`${CUT}.limits`]: { "skip.space": "16", gather: "0" } }, /not open/],
    [{ "certificate.bound.groups.1": { ...group, extra: "1" } }, /two groups/],
    [{ "certificate.bound.groups.1": { ...group, places: [], extra: "1" } }, /outside its group/],
  ])("that waste a word are not made optimal by %j", (changes, reason) =>
    expectRejected(SKIP, edited(WASTEFUL, changes), reason),
  );

  test("are rejected for a model of which they are untrue", async () => {
    const changed = (before, after) => parse(exampleText("dataflow/skip-connection").replace(before, after));
    await expectRejected(changed("capacity depth", "capacity depth fixed"), SIZED, /is fixed/);
    await expectRejected(changed("capacity depth", "tokens 18"), SIZED, /exceed its capacity/);
    await expectRejected(changed("capacity depth", "width 2"), { ...SIZED, cost: "bits" }, /come to 66/);
    await expectRejected(changed("time block", "time block / 2"), SIZED, /not too slow/);
    await expectRejected(example("net/mutex"), SIZED, /only a dataflow model/);
  });

  test("may have a solver's bound, which is asked of the model", () =>
    using(z3, async () => {
      const bound = { "certificate.bound": { kind: "solver", cuts: [], query: "(assert false) (check-sat)" } };
      await expectAccepted(SKIP, edited(SIZED, bound), "solver");
      await expectRejected(SKIP, edited(WASTEFUL, bound), /counterexample/);
    }));
});

describe("no depths", () => {
  const claim = (goal, certificate) => ({ type: "unsizable", discipline: "periodic", goal, certificate });
  const obstacle = (obstacle) => ({ kind: "obstacle", obstacle });

  test("by a cycle, which must not pass through a depth", async () => {
    const busy = obstacle({ kind: "cycle", cycle: cycleOf("block.idle") });
    await expectAccepted(SKIP, claim("7", busy));
    await expectRejected(SKIP, claim("8", busy), /not too slow/);
    await expectRejected(SKIP, claim("any", busy), /not too slow/);
    await expectRejected(SKIP, claim("fastest", busy), /must name the period/);
    await expectRejected(SKIP, claim("8", obstacle(cuts[0].obstacle)), /not too slow/);
  });

  test("by starvation, which must not be for lack of room", async () => {
    const starved = (...waits) => claim("any", obstacle({ kind: "starved", waits }));
    const empty = starved(["A", "0", "B_A"], ["B", "0", "A_B"]);
    await expectAccepted(graph("A->B, B->A"), empty);
    await expectRejected(graph("A->B, B->A +free"), empty, /need not wait/);
    await expectRejected(graph("A->B capacity 0"), starved(["A", "0", "A_B.space"], ["B", "0", "A_B"]), /need not/);
  });

  test("by rates that clash", async () => {
    const evidence = [{ kind: "imbalance", weights: { A_B: "1", B_A: "1" } }];
    await expectAccepted(graph("A->B 2:1, B->A"), claim("any", { kind: "evidence", evidence }));
    await expectRejected(graph("A->B, B->A +1"), claim("any", { kind: "evidence", evidence }), /no imbalance/);
    await expectRejected(SKIP, claim("any", { kind: "evidence", evidence: [] }), /rates clash/);
  });

  test("by a solver", () =>
    using(z3, async () => {
      await expectAccepted(SKIP, claim("7", { kind: "solver", cuts: [], query: "" }), "solver");
      await expectRejected(SKIP, claim("8", { kind: "solver", cuts, query: "" }), /counterexample/);
    }));
});
