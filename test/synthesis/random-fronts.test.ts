import fc from "fast-check";
import { expect, test } from "vitest";
import { parse, size } from "../../src/index.ts";
import { Fraction } from "../../src/math/fraction.ts";
import { keepsPeriod, progress, selfTimedPeriod } from "../oracles/dataflow.ts";
import { anyDesignWorks } from "../oracles/sizing.ts";
import { graphs, liftText } from "../support/graphs.ts";
import { expectCertified } from "../support/models.ts";
import { forAll } from "../support/random.ts";

const questions = (settings) =>
  fc
    .record({ graph: graphs({ actors: 3, channels: 4, ...settings }), bits: fc.boolean(), fixed: fc.nat(9) })
    .map(({ graph, bits, fixed }) => {
      const channels = graph.channels.map((each, at) => ({
        ...each,
        fixed: at === fixed && each.capacity !== undefined,
      }));
      return { graph: { ...graph, channels }, bits, cost: bits ? "bits" : "tokens" };
    });

const periodOf = (graph) => (progress(graph, 120).live ? Fraction.fromString(selfTimedPeriod(graph)) : undefined);

const withDepths = (graph, capacities) => ({
  ...graph,
  channels: graph.channels.map((each, at) => ({
    ...each,
    capacity: capacities[`c${at}`] && Number(capacities[`c${at}`]),
  })),
});

const unlimited = (graph) => ({
  ...graph,
  channels: graph.channels.map((each) => ({ ...each, capacity: each.fixed ? each.capacity : undefined })),
});

/** Larger totals have too many designs to try. */
const MOST_TRIED = 45;

async function frontAgrees({ graph, bits, cost }) {
  const model = parse(liftText(graph));
  const result = await size(model, { pareto: true, cost });
  await expectCertified(model, result);
  const fastest = periodOf(unlimited(graph));
  if (result.verdict === "fails") {
    expect(result.cause).toBe(fastest ? "zero-period" : "deadlock");
    if (fastest) expect(fastest.isZero).toBe(true);
    return result.cause;
  }
  expect(result.complete).toBe(true);
  expect(result.front.at(-1).period).toBe(`${fastest}`);
  result.front.forEach(({ total, period, capacities }, at) => {
    expect(`${periodOf(withDepths(graph, capacities))}`).toBe(period);
    const before = at > 0 && Fraction.fromString(result.front[at - 1].period);
    const beats = (design) => {
      const own = periodOf(design);
      return own !== undefined && (!before || before.exceeds(own));
    };
    if (total > 0 && total <= MOST_TRIED) expect(anyDesignWorks(graph, bits, total - 1, beats)).toBe(false);
  });
  return result.front.length > 2 ? "three points or more" : "short";
}

test("fronts agree with trying every design", () =>
  forAll(questions({}), 400, frontAgrees, ["three points or more", "deadlock"]));
test("also with prefixes", () =>
  forAll(questions({ prefixes: true, channels: 3 }), 100, frontAgrees, ["three points or more"]));

test("the depths for one period are the cheapest point of the front that keeps it", () =>
  forAll(
    fc.tuple(questions({ actors: 4, channels: 5 }), fc.constantFrom("any", "fastest", 3, 6, 12, 20)),
    300,
    async ([{ graph, cost }, period]) => {
      const model = parse(liftText(graph));
      const { front } = await size(model, { pareto: true, cost });
      if (!front) return "no front";
      const result = await size(model, { period, cost });
      await expectCertified(model, result);
      const keeps = (point) =>
        period === "any" || !Fraction.fromString(point.period).exceeds(Fraction.of(BigInt(period)));
      const point = period === "fastest" ? front.at(-1) : front.find(keeps);
      expect(result).toMatchObject(
        point ? { total: point.total, optimal: true } : { cause: "too-slow", fastest: front.at(-1).period },
      );
      return result.verdict;
    },
    ["holds", "fails"],
  ));

const RULES = [
  [{ minDepth: 3 }, (depth) => depth >= 3],
  [{ depths: "power-of-two" }, (depth) => depth > 0 && (depth & (depth - 1)) === 0],
  [{ depths: [2, 5, 9, 40], minDepth: 3 }, (depth) => [5, 9, 40].includes(depth)],
  [{ depths: [1, 3, 6] }, (depth) => [1, 3, 6].includes(depth)],
];

/** Every design of allowed depths up to 40, with its total and its period. */
function allowedDesigns(graph, bits, isAllowed) {
  const buffers = graph.channels.flatMap((channel, at) => (channel.from === channel.to ? [] : [[`c${at}`, channel]]));
  const options = ({ tokens, fixed, capacity }) =>
    fixed ? [capacity] : [...new Array(41).keys()].filter((depth) => depth >= tokens && isAllowed(depth));
  const all = buffers.reduce(
    (designs, [name, channel]) =>
      designs.flatMap((design) => options(channel).map((depth) => ({ ...design, [name]: depth }))),
    [{}],
  );
  return all.map((depths) => ({
    depths,
    total: buffers.reduce((sum, [name, { width }]) => sum + depths[name] * (bits ? width : 1), 0),
  }));
}

test("restricted depths are optimal among the allowed ones, for either discipline", () =>
  forAll(
    fc.tuple(questions({ channels: 3 }), fc.constantFrom(...RULES), fc.constantFrom(6, 12, 20), fc.boolean()),
    250,
    async ([{ graph, bits, cost }, [rule, isAllowed], period, periodic]) => {
      const model = parse(liftText(graph));
      const result = await size(model, { ...rule, period, periodic, cost }).catch((error) => error);
      const designs = allowedDesigns(graph, bits, isAllowed).sort((a, b) => a.total - b.total);
      if (result.code === "usage") return expect(designs).toEqual([]);
      await expectCertified(model, result);
      const works = (depths) => {
        const design = withDepths(graph, depths);
        return periodic
          ? keepsPeriod(design, period)
          : periodOf(design)?.exceeds(Fraction.of(BigInt(period))) === false;
      };
      if (result.verdict === "fails") expect(works(designs.at(-1).depths)).toBe(false);
      else {
        expect([result.optimal, works(result.capacities)]).toEqual([true, true]);
        expect(
          designs
            .filter(({ total }) => total < result.total)
            .slice(-300)
            .some(({ depths }) => works(depths)),
        ).toBe(false);
        expect(Object.keys(result.whyNotSmaller)).toEqual(
          Object.keys(result.capacities).filter((name) => !graph.channels[name.slice(1)].fixed),
        );
      }
      return result.verdict;
    },
    ["holds", "fails"],
  ));
