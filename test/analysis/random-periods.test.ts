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

/** Whether the channels named, with their actors' own pacing, have the whole graph's period by themselves. */
function limitsAlone(graph, { period, critical, actors }) {
  const channels = graph.channels.filter((_, at) => critical.channels.includes(`c${at}`));
  const kept = graph.actors.map((actor, at) =>
    critical.actors.includes(`a${at}`) ? actor : { ...actor, overlap: "concurrent" },
  );
  const alone = { actors: kept, channels };
  const at = Number(critical.actors[0].slice(1));
  const firings = repetitions(alone).counts[at] * (graph.actors[at].times.length - graph.actors[at].prefix);
  const rate = Fraction.of(BigInt(firings)).over(Fraction.fromString(selfTimedPeriod(alone)));
  return period !== "0" && `${rate}` === actors[critical.actors[0]].rate;
}

describe.each(["simulation", "k-periodic"])("%s alone", (method) => {
  const agrees = async (graph) => {
    const model = parse(liftText(graph));
    const result = await throughput(model, { method });
    // A prefix can leave a state that no simulation starts from.
    if (result.verdict === "unknown" && method === "simulation" && graph.actors.some(({ prefix }) => prefix > 0))
      return "unknown";
    expect(result.period).toBe(causeOf(graph) ? null : selfTimedPeriod(graph));
    // A model that is read again shares nothing with the first, so the checker really replays.
    await expectCertified(parse(liftText(graph)), result);
    if (result.period === null || result.period === "0") return "no cycle";
    expect(limitsAlone(graph, result)).toBe(true);
    return result.proof.claims[0].certificate.timing.paces.map((pace) => pace.kind);
  };
  const kinds = [method === "simulation" ? "recurrence" : "schedule"];

  test("finds the period and a cycle that limits it", () => forAll(graphs({ repeats: 5 }), 1500, agrees, kinds));
  test("on tight rings", () => forAll(tightRings, 400, agrees, kinds));
  test("with prefixes", () => forAll(graphs({ prefixes: true }), 400, agrees, kinds));
});

test("times and rates beyond 2^53 scale the period exactly", () =>
  forAll(
    fc.oneof(
      running,
      tightRings.filter((graph) => !causeOf(graph)),
    ),
    500,
    async (graph) => {
      const [slower, wider] = [3n ** 41n, 7n ** 23n];
      const widened = graph.channels.map(({ produce, consume, tokens, capacity, ...rest }) => ({
        ...rest,
        produce: produce.map((rate) => BigInt(rate) * wider),
        consume: consume.map((rate) => BigInt(rate) * wider),
        tokens: BigInt(tokens) * wider + 1n,
        capacity: capacity === undefined ? undefined : BigInt(capacity) * wider + 2n,
      }));
      const model = parse(liftText({ ...graph, channels: widened }).replaceAll("/6", `/6 * ${slower}`));
      const result = await throughput(model, { reduce: false });
      expect(result.period).toBe(`${Fraction.fromString(selfTimedPeriod(graph)).times(slower)}`);
      await expectCertified(model, result);
    },
  ));
