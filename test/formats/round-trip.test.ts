import fc from "fast-check";
import { expect, test } from "vitest";
import { convert, parse, throughput } from "../../src/index.ts";
import { graphs, liftText } from "../support/graphs.ts";
import { example } from "../support/models.ts";
import { nets, netText } from "../support/nets.ts";
import { forAll } from "../support/random.ts";
import { dataflow, net } from "../support/text.ts";

const through = (format, model) => parse(convert(model, { format }).text);
const survives = (format, model) => void expect(through(format, model)).toEqual(model);

const MORE = "unit ms\nrequire period <= 7/3\nrequire period of a0 <= 1.5";
const EXPRESSIBLE = { times: [0, 3, 6, 9, 30], overlaps: ["serial", "concurrent", "slots"], delays: [0] };

test("a dataflow model survives .lift", () =>
  forAll(graphs({ prefixes: true, skew: 4 }), 300, (graph) => survives("lift", parse(liftText(graph, MORE)))));

test("a net survives .lift", () => forAll(nets, 200, (drawn) => survives("lift", parse(netText(drawn)))));

test("so do free tokens, marks on channels, and a net's phases and delays", () => {
  survives("lift", example("dataflow/car-radio"));
  survives("lift", net("place p", "place q", "transition t: p[1; 0, 2] -> q after [3; 1, 1], p time [1; 2, 2]"));
  for (const format of ["lift", "sdf3"]) {
    survives(format, dataflow("actor a", "actor b", "channel a -> b capacity 2 fixed", "channel b -> a tokens 1 sync"));
  }
});

test("a dataflow model survives SDF3 XML", () =>
  forAll(graphs({ ...EXPRESSIBLE, prefixes: true }), 200, (graph) => survives("sdf3", parse(liftText(graph, MORE)))));

test("a tool that ignores our marks finds the same period", () =>
  forAll(
    graphs(EXPRESSIBLE),
    100,
    async (graph) => {
      const model = parse(liftText(graph));
      const unmarked = parse(convert(model, { format: "sdf3" }).text.replace(/ netlift:\w+="[^"]*"/g, ""));
      const { period, verdict } = await throughput(model);
      expect((await throughput(unmarked)).period).toBe(period);
      return verdict;
    },
    ["holds", "fails"],
  ));

test("any name on one line survives both", () => {
  const name = fc.string({ unit: fc.constantFrom(..."ab1_ \t\"'<>&#;:.-\\é滤😀"), minLength: 1, maxLength: 4 });
  return forAll(fc.uniqueArray(name, { minLength: 3, maxLength: 3 }), 200, (names) => {
    const [a, b, c] = names.map((each) => `"${each.replaceAll('"', '""')}"`);
    const model = parse(`dataflow ${a}\nunit ${b}\nactor ${a}\nactor ${b}\nchannel ${c}: ${a} -> ${b} capacity 1`);
    for (const format of ["lift", "sdf3"]) survives(format, model);
  });
});
