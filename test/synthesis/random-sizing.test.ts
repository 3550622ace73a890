import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse, size } from "../../src/index.ts";
import { keepsPeriod } from "../oracles/dataflow.ts";
import { anyDesignWorks } from "../oracles/sizing.ts";
import { graphs, liftText } from "../support/graphs.ts";
import { expectCertified } from "../support/models.ts";
import { forAll } from "../support/random.ts";
import { sharedZ3, using } from "../support/z3.ts";

/** The oracle's stand-in for `any`: so long that these small graphs keep it if they keep any period. */
const AMPLE = 100_000;

const questions = (settings, free) =>
  fc
    .record({
      graph: graphs({ actors: 3, channels: 3, phases: 2, ...settings }),
      period: fc.constantFrom("fastest", "fastest", "any", 4, 9, 15),
      bits: fc.boolean(),
      reduce: fc.boolean(),
      fixed: fc.array(fc.constantFrom(false, false, false, true), { minLength: 4, maxLength: 4 }),
    })
    .map(({ graph, fixed, period, ...rest }) => {
      const channels = graph.channels.map((channel, at) => ({
        ...channel,
        fixed: fixed[at] && channel.capacity !== undefined,
        tokens: at < free && channel.from !== channel.to ? "free" : channel.tokens,
      }));
      const cramped = channels.some((channel) => channel.fixed && channel.tokens === "free");
      return { ...rest, graph: { ...graph, channels }, period: cramped && period === "fastest" ? 12 : period };
    });

describe("strictly periodic sizing agrees with trying every design", () => {
  const z3 = sharedZ3();
  const agrees = (engine) => (question) => using(z3, () => expectOptimal(question, engine));

  test("with given tokens", () =>
    forAll(questions({ channels: 4 }, 0), 500, agrees("auto"), ["checked", "cuts", "too-slow", "deadlock"]));
  test("with free tokens", () => forAll(questions({}, 2), 120, agrees("auto"), ["checked"]));
  test("by Z3 alone", () => forAll(questions({}, 0), 150, agrees("z3"), ["checked", "solver"]));
  test("by Z3 alone, with free tokens", () => forAll(questions({}, 2), 120, agrees("z3"), ["checked", "solver"]));
  test("where nothing takes time, so that only liveness decides", () =>
    forAll(questions({ times: [0, 0, 0, 6], delays: [0] }, 1), 120, agrees("z3"), ["checked"]));
});

async function expectOptimal({ graph, period, bits, reduce }, engine) {
  const model = parse(liftText(graph));
  const result = await size(model, { periodic: true, period, cost: bits ? "bits" : "tokens", engine, reduce });
  await expectCertified(model, result);
  const aimedAt = period === "fastest" ? (result.period ?? result.fastest ?? AMPLE) : period === "any" ? AMPLE : period;
  const works = (design) => keepsPeriod(design, ...`${aimedAt}`.split("/").map(Number));
  if (result.verdict === "fails") {
    expect(anyDesignWorks(graph, false, 24, works)).toBe(false);
    return result.cause;
  }
  const channels = graph.channels.map((each, at) => {
    const capacity = result.capacities[`c${at}`];
    return { ...each, capacity: capacity && Number(capacity), tokens: Number(result.tokens[`c${at}`]) };
  });
  expect(result.optimal).toBe(true);
  expect(works({ ...graph, channels })).toBe(true);
  if (result.total > 0 && result.total < 60) expect(anyDesignWorks(graph, bits, result.total - 1, works)).toBe(false);
  return [result.evidence, ...(result.proof.claims[0].certificate.bound.groups?.length ? ["cuts"] : [])];
}
