import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { check, parse, schedule, throughput } from "../../src/index.ts";
import { Fraction } from "../../src/math/fraction.ts";
import { periodicPeriod, progress, repetitions, selfTimedPeriod } from "../oracles/dataflow.ts";
import { graphs, liftText, tightRings } from "../support/graphs.ts";
import { expectCertified } from "../support/models.ts";
import { forAll } from "../support/random.ts";

const causeOf = (graph) => (repetitions(graph) ? (progress(graph).live ? undefined : "deadlock") : "inconsistent");

const SHRINKING = {
  actors: 6,
  channels: 8,
  repeats: 2,
  phases: 1,
  capacities: false,
  overlaps: ["concurrent", "concurrent", "serial"],
};

describe.each([true, false])("periods agree with the token-by-token expansion, reduce %s", (reduce) => {
  const agrees = (periodic) => async (graph) => {
    const model = parse(liftText(graph));
    const result = await throughput(model, { periodic, reduce });
    const period = causeOf(graph) ? undefined : (periodic ? periodicPeriod : selfTimedPeriod)(graph);
    expect(result).toMatchObject(period ? { period } : { period: null, cause: causeOf(graph) ?? "aperiodic" });
    await expectCertified(model, result);
    return result.cause ?? (period === "0" ? "zero" : "positive");
  };

  test("self-timed", () =>
    forAll(graphs({ repeats: 5, skew: 60 }), 2000, agrees(false), ["positive", "zero", "deadlock", "inconsistent"]));
  test("self-timed, on graphs that the rules shrink", () =>
    forAll(graphs(SHRINKING), 800, agrees(false), ["positive", "zero"]));
  test("self-timed, with prefixes", () =>
    forAll(graphs({ prefixes: true }), 500, agrees(false), ["positive", "deadlock"]));
  test("strictly periodic", () => forAll(graphs({ repeats: 5 }), 1500, agrees(true), ["positive", "zero", "deadlock"]));
  test("strictly periodic, on tight rings", () =>
    forAll(tightRings, 500, agrees(true), ["positive", "deadlock", "aperiodic"]));
  test("self-timed, on tight rings", () => forAll(tightRings, 500, agrees(false), ["positive", "deadlock"]));
  test("strictly periodic, on graphs that the rules shrink", () =>
    forAll(graphs(SHRINKING), 500, agrees(true), ["positive", "zero"]));
});

const running = graphs({ repeats: 5 }).filter((graph) => !causeOf(graph));

test("a schedule keeps the self-timed period, and is strictly periodic if it can be", () =>
  forAll(
    running,
    700,
    async (graph) => {
      const model = parse(liftText(graph));
      const result = await schedule(model);
      expect(result.period).toBe(selfTimedPeriod(graph));
      if (result.strictlyPeriodic) expect(periodicPeriod(graph)).toBe(result.period);
      else if (!graph.actors.some(({ times }) => times.includes(0)))
        expect(periodicPeriod(graph)).not.toBe(result.period);
      await expectCertified(model, result);
      return result.strictlyPeriodic;
    },
    [true, false],
  ));

test("a requirement holds at the period and fails just below it", () =>
  forAll(fc.tuple(running, fc.boolean()), 500, async ([graph, below]) => {
    const period = Fraction.fromString(selfTimedPeriod(graph));
    const misses = below && !period.isZero;
    const model = parse(liftText(graph, `require period <= ${period} ${misses ? "- 1e-30" : ""}`));
    const result = await check(model, { properties: ["period"] });
    expect(result.verdict).toBe(misses ? "fails" : "holds");
    await expectCertified(model, result);
  }));
