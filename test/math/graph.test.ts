import fc from "fast-check";
import { expect, test } from "vitest";
import { Budget } from "../../src/base/budget.ts";
import { Fraction } from "../../src/math/fraction.ts";
import { strongComponents } from "../../src/math/graph.ts";
import { leastRatio } from "../../src/math/ratio/cycle-ratio.ts";
import { forAll } from "../support/random.ts";

const SIZE = 5;
const NODES = [...Array(SIZE).keys()];
const arcsOf = (fields = {}) =>
  fc.array(fc.record({ from: fc.nat(SIZE - 1), to: fc.nat(SIZE - 1), ...fields }), { maxLength: 9, size: "max" });

function reachable(arcs, start) {
  const seen = new Set([start]);
  for (const node of seen) for (const { from, to } of arcs) if (from === node) seen.add(to);
  return seen;
}

test("strong components are the classes of mutual reach, in topological order", () =>
  forAll(arcsOf(), 300, (arcs) => {
    const { of, count } = strongComponents(SIZE, arcs);
    const reach = NODES.map((node) => reachable(arcs, node));
    expect(NODES.map((a) => NODES.map((b) => of[a] === of[b]))).toEqual(
      NODES.map((a) => NODES.map((b) => reach[a].has(b) && reach[b].has(a))),
    );
    expect(arcs.every(({ from, to }) => of[from] <= of[to])).toBe(true);
    expect(count).toBe(new Set(of).size);
  }));

test("a very long ring does not overflow the stack", () => {
  const size = 200_000;
  const ring = Array.from({ length: size }, (_, from) => ({ from, to: (from + 1) % size }));
  expect(strongComponents(size, ring).count).toBe(1);
});

const totals = (path) => ["time", "distance"].map((field) => path.reduce((sum, arc) => sum + arc[field], 0n));

/** The time and the distance of every simple cycle. */
function cyclesOf(arcs) {
  const extend = (path) =>
    path.at(-1).to === path[0].from
      ? [totals(path)]
      : arcs
          .filter(({ from, to }) => from === path.at(-1).to && !path.some((arc) => arc.to === to))
          .flatMap((arc) => extend([...path, arc]));
  return arcs.flatMap((arc) => extend([arc]));
}

const near = (scale, low, high) =>
  fc.tuple(fc.bigInt(low, high), fc.bigInt(0n, scale > 1n ? 2n : 0n)).map(([value, noise]) => value * scale + noise);

test.each([
  ["small numbers", 1n, 1n],
  ["times that doubles cannot tell apart", 2n ** 60n, 1n],
  ["large times and distances", 2n ** 53n, 2n ** 53n],
  ["numbers that no double holds", 10n ** 320n, 10n ** 310n],
])("the least ratio agrees with all simple cycles, for %s", (_, timeScale, distanceScale) =>
  forAll(
    arcsOf({ time: near(timeScale, 0n, 3n), distance: near(distanceScale, -1n, 4n) }),
    300,
    async (arcs) => {
      const [from, to, time, distance] = ["from", "to", "time", "distance"].map((key) => arcs.map((arc) => arc[key]));
      const graph = { size: SIZE, from: Int32Array.from(from), to: Int32Array.from(to), time, distance };
      const result = await Budget.start(20).run(leastRatio(graph, Fraction.ZERO));
      const cycles = cyclesOf(arcs);
      const [num, den] = cycles.reduce((a, b) => (b[1] > 0n && b[0] * a[1] > a[0] * b[1] ? b : a), [0n, 1n]);
      expect(result.kind).toBe(cycles.some(([time, distance]) => time * den > num * distance) ? "blocked" : "labels");
      if (result.kind === "blocked") return "blocked";
      const { ratio, cycle } = result;
      expect(ratio).toEqual(Fraction.of(num, den));
      const labels = result.labels();
      const slack = (arc) => labels[arc.to] - labels[arc.from] - arc.time * ratio.den + arc.distance * ratio.num;
      expect(arcs.every((arc) => slack(arc) >= 0n)).toBe(true);
      if (ratio.isZero) return "zero";
      expect(Fraction.of(...totals(cycle.map((arc) => arcs[arc])))).toEqual(ratio);
      return "positive";
    },
    ["blocked", "zero", "positive"],
  ),
);
