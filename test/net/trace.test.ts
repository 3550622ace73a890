import fc from "fast-check";
import { expect, test } from "vitest";
import { Budget } from "../../src/base/budget.ts";
import { parse } from "../../src/index.ts";
import { lower } from "../../src/models/model.ts";
import { Effect } from "../../src/net/trace.ts";
import { graphs, liftText } from "../support/graphs.ts";
import { forAll } from "../support/random.ts";
import { net } from "../support/text.ts";

const effectOf = (net, run) => Budget.start(20).run(new Effect(net, () => 0).append(run));

const runs = (depth) =>
  fc.array(
    depth === 0 ? fc.nat(3) : fc.oneof(fc.nat(3), fc.record({ repeat: fc.bigInt(0n, 9n), steps: runs(depth - 1) })),
    { maxLength: 3 },
  );

const within = (run, size) =>
  run.map((step) => (typeof step === "number" ? step % size : { ...step, steps: within(step.steps, size) }));

const unrolled = (run) =>
  run.flatMap((step) =>
    typeof step === "number" ? step : Array(Number(step.repeat)).fill(unrolled(step.steps)).flat(),
  );

function simulate({ places, transitions }, firings) {
  const [change, lowest] = [places.map(() => 0n), places.map(() => 0n)];
  const [phases, fired] = [transitions.map(() => 0), transitions.map(() => 0n)];
  for (const at of firings) {
    const { inputs, outputs, times, prefix } = transitions[at];
    for (const { place, weights } of inputs) {
      change[place] -= weights[phases[at]];
      if (change[place] < lowest[place]) lowest[place] = change[place];
    }
    for (const { place, weights } of outputs) change[place] += weights[phases[at]];
    phases[at] = phases[at] + 1 < times.length ? phases[at] + 1 : prefix;
    fired[at]++;
  }
  return { change, lowest, phases, fired };
}

test("nested repeats have the effect of their firings, through phases and prefixes", () =>
  forAll(fc.tuple(graphs({ prefixes: true, skew: 2 }), runs(3)), 400, async ([graph, drawn]) => {
    const { net } = lower(parse(liftText(graph)));
    const run = within(drawn, net.transitions.length);
    const effect = await effectOf(net, run);
    expect({
      change: net.places.map((_, at) => effect.change.get(at) ?? 0n),
      lowest: net.places.map((_, at) => effect.lowest.get(at) ?? 0n),
      phases: net.transitions.map((_, at) => effect.phaseOf(at)),
      fired: net.transitions.map((_, at) => effect.firings.get(at) ?? 0n),
    }).toEqual(simulate(net, unrolled(run)));
  }));

test("a repeat is never written out", async () => {
  const laps = 10n ** 30n;
  const model = net("place p", "transition t: p[5; 2, 0] -> p[0; 0, 1]");
  const effect = await effectOf(model.net, [{ repeat: 2n * laps + 1n, steps: [0] }]);
  expect([effect.change.get(0), effect.lowest.get(0), effect.phaseOf(0)]).toEqual([-5n - laps, -6n - laps, 1]);
});
