import { expect, test } from "vitest";
import { Budget, Stopped } from "../../src/base/budget.ts";
import { sharedZ3 } from "../support/z3.ts";

const z3 = sharedZ3();
const solve = async (script, variables = 0, budget = Budget.start()) =>
  (await z3.solve(`${script} (check-sat)`, variables, budget))?.map(String);

test("repeated queries of changing length each get their own answer", async () => {
  for (let n = 1; n <= 200; n++) {
    const padding = `; ${"x".repeat((n * 7919) % 20_000)}\n`;
    const script = `${padding}(set-logic QF_LIA) (declare-const x0 Int) (assert (= (* 3 x0) ${n}))`;
    expect(await solve(script, 1)).toEqual(n % 3 === 0 ? [`${n / 3}`] : undefined);
  }
});

test("values are exact: negative, fractional and large", async () => {
  const script = `(declare-const x0 Real) (declare-const x1 Int) (declare-const x2 Real)
    (assert (and (= (* 3 x0) (- 7)) (= x1 9007199254740993) (= x2 0)))`;
  expect(await solve(script, 3)).toEqual(["-7/3", "9007199254740993", "0"]);
});

test("a statement that Z3 cannot read is an error, never an answer", () =>
  expect(solve("(assert (= y 1)) (assert false)")).rejects.toThrow(/Z3 replied/));

/** Thirty pigeons in fewer holes, which takes a solver exponential time to refute. */
function pigeons() {
  const all = [...Array(30).keys()];
  const holes = all.slice(1);
  return [
    ...all.flatMap((bird) => holes.map((hole) => `(declare-const p${bird}_${hole} Bool)`)),
    ...all.map((bird) => `(assert (or ${holes.map((hole) => `p${bird}_${hole}`).join(" ")}))`),
    ...holes.flatMap((hole) =>
      all.flatMap((a) => all.slice(0, a).map((b) => `(assert (not (and p${a}_${hole} p${b}_${hole})))`)),
    ),
  ].join("\n");
}

test.each([
  ["a timeout", () => Budget.start(0.2), /--timeout/],
  ["an abort", () => Budget.start(60, AbortSignal.timeout(200)), /interrupted/],
])("%s stops a hard query, and the next is answered", async (_, budget, reason) => {
  const error = await solve(pigeons(), 0, budget()).catch((error) => error);
  expect(error).toBeInstanceOf(Stopped);
  expect(error.message).toMatch(reason);
  expect(await solve("(declare-const x0 Int) (assert (= x0 4))", 1)).toEqual(["4"]);
});
