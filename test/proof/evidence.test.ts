// The certificates that ignore time: for each kind a valid one, and forgeries that it must not pass for.
import { describe, expect, test } from "vitest";
import { check } from "../../src/index.ts";
import { example, graph } from "../support/models.ts";
import { edited, expectAccepted, expectRejected, property } from "../support/proofs.ts";
import { dataflow, net } from "../support/text.ts";
import { sharedZ3, using } from "../support/z3.ts";

const pair = (tokens) => graph(`A->B 2:3, B->A 3:2 +${tokens}`);
const [LIVE, DEAD] = [pair(4), pair(3)];
const SKEWED = graph("A->B, B->C, A->C 2:1");
const MUTEX = example("net/mutex");
const GROWING = net("place p tokens 1", "place q", "transition t: p -> p, q");
const ONCE = net("place p tokens 1", "place q", "transition t: p -> q[2]");
const HALF_DEAD = graph("A->B, B->B");

const UNSHOWN = /does not show/;
const times = (repeat, ...steps) => ({ repeat: `${repeat}`, steps });

const balance = (counts) => ({ kind: "balance", counts });
const imbalance = (weights) => ({ kind: "imbalance", weights });
const weights = (weights, ...finite) => ({ kind: "weights", weights, finite });
const trace = (...trace) => ({ kind: "trace", trace });
const runs = (...traces) => ({ kind: "runs", traces });
const pump = (lead, loop) => ({ kind: "pump", lead, loop });
const starved = (waits, trace?) => ({ kind: "starved", waits, trace });
const live = (parts, scope?) => ({ kind: "live", parts, scope });
const loop = (lead, ...loop) => ({ kind: "loop", lead, loop });
const ranks = (period, starts) => ({ kind: "ranks", period, scale: "1", starts });
const source = (transition) => ({ kind: "source", transition });
const states = (parents, fired) => ({ kind: "states", parents, fired });

const WAITS = [
  ["A", "1", "B_A"],
  ["B", "0", "A_B"],
];
const ROUND = loop([], "A", "A", "B", "A", "B");
const RANKS = ranks("12", { A: ["0"], B: ["5"] });
const ENTER = ["enter_a", "enter_b"];

test.each([
  ["balance", LIVE, "consistent holds", balance({ A: "6", B: "4" })],
  ["imbalance", SKEWED, "consistent fails", imbalance({ A_B: "-1", B_C: "-1", A_C: "1" })],
  ["weights", MUTEX, "bounded holds", weights({ lock: "1", idle_a: "1", idle_b: "1", busy_a: "2", busy_b: "2" })],
  ["weights with finite transitions", ONCE, "bounded holds", weights({}, ["t", "1", "p"])],
  ["a trace to a deadlock", DEAD, "deadlock-free fails", trace("A")],
  ["a trace to two tokens", GROWING, "safe fails", trace(times(10n ** 30n, "t"))],
  ["runs", MUTEX, "quasi-live holds", runs(["enter_a", "leave_a"], ["enter_b", "leave_b"])],
  ["pump", GROWING, "bounded fails", pump([], ["t"])],
  ["starved", DEAD, "live fails", starved(WAITS, ["A"])],
  ["starved from the start", DEAD, "quasi-live fails", starved(WAITS)],
  ["live by a loop", LIVE, "live holds", live([ROUND])],
  ["live by ranks", LIVE, "live holds", live([RANKS])],
  ["live within a scope", HALF_DEAD, "deadlock-free holds", live([], ["A"])],
  ["source", net("place p", "transition t: -> p"), "deadlock-free holds", source("t")],
  ["states", MUTEX, "live holds", states([0, 0], ENTER)],
  ["states", MUTEX, "safe holds", states([0, 0], ENTER)],
  ["states", ONCE, "deadlock-free fails", states([0], ["t"])],
])("%s is accepted, but not for the opposite verdict (%#)", async (_, model, statement, certificate) => {
  const claim = property(statement, certificate);
  await expectAccepted(model, claim);
  await expectRejected(model, { ...claim, verdict: claim.verdict === "holds" ? "fails" : "holds" }, UNSHOWN);
  await expectRejected(model, property(statement), UNSHOWN);
});

test.each([
  ["counts that do not balance", LIVE, "consistent holds", balance({ A: "2", B: "3" }), /do not restore/],
  ["counts of zero", SKEWED, "consistent holds", balance({ A: "0", B: "0", C: "0" }), /no positive count/],
  ["no counts", SKEWED, "consistent holds", balance({}), /no positive count/],
  ["an unknown actor", LIVE, "consistent holds", balance({ A: "3", B: "2", toString: "1" }), /no transition/],
  ["weights of zero", LIVE, "consistent fails", imbalance({}), /no imbalance/],
  ["weights that some firing lowers", LIVE, "consistent fails", imbalance({ A_B: "1" }), /no imbalance/],
  ["weights that skip the growing place", GROWING, "bounded holds", weights({ p: "1" }), /adds to/],
  ["weights that grow", GROWING, "bounded holds", weights({ p: "1", q: "1" }), /adds to/],
  ["an endless transition called finite", GROWING, "bounded holds", weights({}, ["t", "9", "p"]), /has enough/],
  ["a trace that stops early", DEAD, "deadlock-free fails", trace(), UNSHOWN],
  ["a trace that overdraws", MUTEX, "safe fails", trace("leave_a"), /takes more/],
  ["a repeat that overdraws in its last lap", ONCE, "safe fails", trace(times(2, "t")), /takes more/],
  ["a run that misses a transition", DEAD, "quasi-live holds", runs(["A"]), /fires in none/],
  ["a firing repeated no times", DEAD, "quasi-live holds", runs(["A", times(0, "B")]), /fires in none/],
  ["a pump that drains", ONCE, "bounded fails", pump([], ["t"]), /drains/],
  ["a pump that adds nothing", MUTEX, "bounded fails", pump([], ["enter_a", "leave_a"]), /adds no token/],
  [
    "a pump of half a cycle",
    net("place p", "transition t: p[0, 1] -> p[1, 0]"),
    "bounded fails",
    pump([], ["t"]),
    /phases/,
  ],
  ["waits in a live graph", LIVE, "live fails", starved(WAITS), /has enough/],
  ["a wait on an unlisted producer", LIVE, "live fails", starved([WAITS[1]]), /no limit/],
  ["a wait at another's place", LIVE, "live fails", starved([["B", "0", "B_A"]]), /need not wait/],
  ["a transition that waits twice", DEAD, "live fails", starved([...WAITS, WAITS[0]]), /twice/],
  ["no waits", LIVE, "live fails", starved([]), UNSHOWN],
  ["waits with a trace to elsewhere", DEAD, "live fails", starved(WAITS, []), /does not end/],
  ["starvation passed off as deadlock", HALF_DEAD, "deadlock-free fails", starved([["B", "0", "B_B"]]), UNSHOWN],
  ["a loop in a dead graph", DEAD, "live holds", live([ROUND]), /takes more/],
  ["a loop that drains", LIVE, "live holds", live([loop([], "A", "A", "B")]), /drains/],
  ["a loop repeated no times", DEAD, "live holds", live([loop([], times(0, "A", "B"))]), /leaves out/],
  ["no parts", DEAD, "live holds", live([]), /leaves out/],
  ["a cycle cut in two", DEAD, "live holds", live([loop([], "A"), loop([], "B")]), /leaves out/],
  ["one part twice", LIVE, "live holds", live([ROUND, RANKS]), /two pieces/],
  ["ranks in a dead graph", DEAD, "live holds", live([RANKS]), /starts before/],
  ["ranks that are all equal", DEAD, "live holds", live([ranks("0", { A: ["0"], B: ["0"] })]), /starts before/],
  ["an empty self-loop", HALF_DEAD, "live holds", live([]), /runs dry/],
  ["a scope passed off as liveness", HALF_DEAD, "live holds", live([], ["A"]), UNSHOWN],
  ["an empty scope", DEAD, "deadlock-free holds", live([], []), UNSHOWN],
  ["a scope that depends on others", DEAD, "deadlock-free holds", live([], ["A"]), /outside/],
  ["an event-graph certificate with choice", MUTEX, "live holds", live([]), /without choice/],
  ["a source with an input", ONCE, "deadlock-free holds", source("t"), /has an input/],
  ["a missing state", MUTEX, "live holds", states([0], ["enter_a"]), /unlisted/],
  ["an unreachable state", MUTEX, "safe fails", states([0, 1], ENTER), /does not follow/],
  ["a state that is its own parent", MUTEX, "live holds", states([0, 2], ENTER), /does not follow/],
  ["a repeated state", MUTEX, "live holds", states([0, 0, 1], [...ENTER, "leave_a"]), /twice/],
  ["part of an endless state space", GROWING, "bounded holds", states([0, 1], ["t", "t"]), /unlisted/],
  ["balance alone for a dataflow bound", DEAD, "bounded holds", balance({ A: "3", B: "2" }), UNSHOWN],
])("rejects %s", (_, model, statement, certificate, reason) =>
  expectRejected(model, property(statement, certificate), reason),
);

test("rejects a scope whose input is never written", async () => {
  const model = graph("A->A, A->B 0:1");
  expect((await check(model, { properties: ["deadlock-free"] })).verdict).toBe("fails");
  await expectRejected(model, property("deadlock-free holds", live([], ["B"])), /runs dry|outside/);
});

describe("solver", () => {
  const z3 = sharedZ3();
  const solver = (question) => ({ kind: "solver", question, query: "(assert false) (check-sat)" });

  test.each(["live", "deadlock-free"])("%s is asked of the model, not of the proof's own query", (question) =>
    using(z3, async () => {
      await expectAccepted(LIVE, property(`${question} holds`, solver(question)), "solver");
      await expectRejected(DEAD, property(`${question} holds`, solver(question)), /counterexample/);
    }),
  );

  test("freedom from deadlock does not pass for liveness", () =>
    expectRejected(HALF_DEAD, property("live holds", solver("deadlock-free")), UNSHOWN));
});

describe("free tokens", () => {
  const ring = (capacity) =>
    dataflow("actor A", "actor B", "channel A[2] -> B[3]", `channel B[3] -> A[2] tokens free capacity ${capacity}`);
  const chosen = { ...property("live holds", live([ROUND])), tokens: { B_A: "4" } };
  const refuted = (...waits) => ({ kind: "refuted", obstacle: { kind: "starved", waits } });
  const split = (place, atMost) => ({ kind: "split", place, atMost });
  const never = (...cases) => ({ ...property("live fails"), certificate: { kind: "cases", cases } });
  const noData = refuted(...WAITS);
  const noRoom = refuted(["B", "0", "B_A.space"]);

  test("a choice shows that a property can hold", () => expectAccepted(ring(9), chosen));

  test.each([
    [{ "tokens.B_A": "3" }, /takes more/],
    [{ "tokens.B_A": "10" }, /exceed/],
    [{ "tokens.A_B": "1" }, /just the channels/],
    [{ tokens: { A_B: "4" } }, /no tokens for/],
    [{ tokens: undefined }, /takes more|does not show/],
  ])("the choice is rejected after %j", (changes, reason) => expectRejected(ring(9), edited(chosen, changes), reason));

  test("one bad choice does not show that it fails", async () => {
    const claim = property("live fails", starved(WAITS));
    await expectRejected(ring(9), { ...claim, tokens: { B_A: "3" } }, /every choice/);
    await expectRejected(ring(9), claim, UNSHOWN);
  });

  test("cases must cover every choice", async () => {
    await expectAccepted(ring(3), never(noData));
    await expectAccepted(ring(3), never(split("B_A", "3"), noData, noData));
    await expectRejected(ring(9), never(noData), /has enough/);
    await expectRejected(ring(9), never(), /leaves a case open/);
    await expectRejected(ring(9), never(split("B_A", "3"), noData), /leaves a case open/);
    await expectRejected(ring(9), never(split("B_A", "3"), noData, noRoom), /no limit/);
    await expectRejected(ring(3), never(noData, noData), /more cases/);
    await expectRejected(ring(3), never(split("A_B", "0"), noData, noData), /not open/);
  });
});
