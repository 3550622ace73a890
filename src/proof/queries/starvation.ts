// Liveness of an event graph as an exact solver query: is there a set of transitions, each with a firing count, such
// that each would wait at a place that only the set feeds? There is one exactly if some transition starves.
import { atLeast, atMost, equal, type Formula, Program, type Sum } from "../../math/linear.ts";
import { dependencies, type Edge, type EventGraph, hasPrefix, inputsByNode, type Node } from "../../net/event-graph.ts";
import { iterationOf } from "../../net/iteration.ts";
import type { Rates } from "../../net/rates.ts";

/** A firing count is `laps` whole cycles, and then `position` firings, where the prefix counts as positions. */
export type Counter = Readonly<{ starves: number; laps: number; position: number }>;

export type Starvation = Readonly<{ program: Program; counters: readonly Counter[] }>;

/** For `deadlock-free` the set must hold every transition. */
export function starvationProgram(whole: EventGraph, question: "live" | "deadlock-free"): Starvation {
  const graph = dependencies(whole);
  const program = new Program();
  const counters = graph.nodes.map((node) => declareCounter(program, node));
  const starves = (node: number): Formula => atLeast([[counters[node].starves, 1n]], 1n);
  const blocks = (edge: Edge): Formula => {
    const made = moved(program, counters[edge.from], edge.produce, 0);
    const wanted = moved(program, counters[edge.to], edge.consume, 1);
    const lack: Sum = [...wanted.sum, ...made.sum.map(([variable, factor]) => [variable, -factor] as const)];
    return { all: [starves(edge.from), atLeast(lack, edge.tokens + made.constant - wanted.constant + 1n)] };
  };
  inputsByNode(graph).forEach((inputs, node) => {
    program.require({ any: [atMost([[counters[node].starves, 1n]], 0n), ...inputs.map(blocks)] });
  });
  const each = graph.nodes.map((_, node) => starves(node));
  program.require(question === "live" ? { any: each } : { all: each });
  // A balanced graph that completes one iteration is live, so a starving set shows up within the first.
  const iteration = iterationOf(whole);
  if (question === "live" && iteration.balanced && !hasPrefix(whole)) {
    for (const [node, { laps }] of counters.entries())
      program.require(atMost([[laps, 1n]], iteration.counts[node] - 1n));
  }
  return { program, counters };
}

function declareCounter(program: Program, { prefix, phases }: Node): Counter {
  const [starves, laps, position] = [program.variable("Int"), program.variable("Int"), program.variable("Int")];
  program.require(atLeast([[laps, 1n]], 0n));
  program.require(atLeast([[position, 1n]], 0n));
  program.require(atMost([[position, 1n]], BigInt(prefix + phases - 1)));
  if (prefix > 0) program.require({ any: [atLeast([[position, 1n]], BigInt(prefix)), atMost([[laps, 1n]], 0n)] });
  return { starves, laps, position };
}

type Amount = Readonly<{ sum: readonly (readonly [number, bigint])[]; constant: bigint }>;

/** The tokens moved by the counted firings and `more` after them. */
function moved(program: Program, { laps, position }: Counter, rates: Rates, more: 0 | 1): Amount {
  const { weights, sums, total } = rates;
  if (weights.length === 1) return { sum: [[laps, total]], constant: sums[more] };
  const partial = program.variable("Int");
  // Within a run of equal weights the total is linear in the position, so each run is one case.
  const cases: Formula[] = [];
  for (let first = 0, end = 0; first < weights.length; first = end) {
    while (weights[end] === weights[first]) end++;
    const within = [atLeast([[position, 1n]], BigInt(first)), atMost([[position, 1n]], BigInt(end - 1))];
    const line = equal(
      [
        [partial, 1n],
        [position, -weights[first]],
      ],
      sums[first + more] - weights[first] * BigInt(first),
    );
    cases.push({ all: [...within, line] });
  }
  program.require({ any: cases });
  return {
    sum: [
      [laps, total],
      [partial, 1n],
    ],
    constant: 0n,
  };
}
