// Whether one strongly connected part of an event graph runs for ever when its outside inputs are plentiful.
//
// Three methods race. Ranks settle a graph of any iteration length at once when it is not tight. A run settles graphs
// whose firings fold, and those whose rates do not balance. Simulating one iteration settles what is left.
import { Stopped } from "../../base/budget.ts";
import { filled } from "../../base/lists.ts";
import { EXACT_STEP, race, type Work } from "../../base/work.ts";
import { Fraction, leastIntegers } from "../../math/fraction.ts";
import { min } from "../../math/integer.ts";
import { type Edge, type EventGraph, hasPrefix, loopAllows, withUnitDelays } from "../../net/event-graph.ts";
import { iterationOf } from "../../net/iteration.ts";
import { nameRun, type Run } from "../../net/trace.ts";
import type { LivePart } from "../../proof/format.ts";
import type { Reduced } from "../reduced.ts";
import { kPeriodic } from "../timing/k-periodic.ts";
import { Simulation } from "../timing/recurrence.ts";
import { ENDLESS, runUntil, starvedAfter } from "./runner.ts";

/** After `fired` firings, by node, some nodes of `graph` can never fire again. */
export type Dead = Readonly<{ live: false; graph: EventGraph; fired: readonly bigint[] }>;

/** A lone transition needs no proof. */
export type Live = Readonly<{ live: true; proof?: LivePart }>;

export type Loop = Readonly<{ live: true; lead?: Run; loop?: Run }>;

export function* decidePart(reduced: Reduced, part: EventGraph): Work<Live | Dead> {
  if (part.nodes.length === 1) {
    const limits = part.edges.flatMap((loop) => loopAllows(loop) ?? []);
    if (limits.length > 0) return { live: false, graph: part, fired: [limits.reduce(min)] };
    if (reduced.lifting.familyOf(part.nodes[0].transition).length === 0) return { live: true };
  }
  const found = yield* race<Live | Dead>(byRun(reduced, part), byRanks(reduced, part), bySimulation(reduced, part));
  if (!found) throw new Stopped("the graph is live, but its proof would be too large");
  return found;
}

function* byRanks(reduced: Reduced, part: EventGraph): Work<Live | undefined> {
  const iteration = iterationOf(part);
  if (!iteration.balanced || hasPrefix(part)) return undefined;
  const fit = yield* kPeriodic(part, iteration.counts, { kind: "ranks" });
  if (fit?.kind !== "schedule") return undefined;
  return { live: true, proof: { kind: "ranks", ...reduced.ranks(fit.period, fit.starts()) } };
}

/** The other two give certificates that take less time to check, so they get a head start. */
const HEAD_START = 2e7;

function* bySimulation({ net, lifting }: Reduced, part: EventGraph): Work<Live | Dead | undefined> {
  yield HEAD_START;
  const iteration = iterationOf(part);
  if (!iteration.balanced || hasPrefix(part)) return undefined;
  const simulation = new Simulation(withUnitDelays(part), iteration.counts);
  const { simulator } = simulation;
  for (let segment = 1; segment <= simulation.segments; segment++) {
    if (!simulator.usable) return undefined;
    if (!simulation.runTo(segment)) return { live: false, graph: part, fired: Array.from(simulator.fired, BigInt) };
    yield simulation.effort;
  }
  const transitions = lifting.members(part.nodes.map((node) => node.transition)).map((at) => net.transitions[at].name);
  return { live: true, proof: { kind: "iteration", transitions } };
}

function* byRun({ net, lifting }: Reduced, part: EventGraph): Work<Live | Dead | undefined> {
  const found = yield* findLoop(part);
  if (!found.live) return found;
  if (!found.lead || !found.loop) return undefined;
  return {
    live: true,
    proof: { kind: "loop", lead: nameRun(net, lifting.run(found.lead)), loop: nameRun(net, lifting.run(found.loop)) },
  };
}

/** A run past all prefixes, and a loop from there that fires every node and loses no token. */
export function* findLoop(graph: EventGraph): Work<Loop | Dead> {
  const prefixes = graph.nodes.map((node) => BigInt(node.prefix));
  const { runner, run: lead, reached } = yield* runUntil(graph, prefixes, (starved) => starved.size > 0);
  const { fired } = runner;
  if (!reached) return { live: false, graph, fired };
  const counts = yield* losslessCounts(graph);
  // With no such counts some cycle loses tokens on every round, and must run dry.
  const limits =
    counts?.map((count, node) => fired[node] + count * BigInt(graph.nodes[node].phases)) ??
    filled(fired.length, ENDLESS);
  const loop = yield* runner.runTo(limits);
  if (counts && limits.every((limit, node) => fired[node] === limit)) return { live: true, lead, loop };
  if (starvedAfter(graph, fired).size === 0)
    throw new Stopped("the graph runs dry only after too many firings to count");
  return { live: false, graph, fired };
}

/** Positive numbers of phase cycles after which no edge has lost tokens. Bellman and Ford's method, with products. */
function* losslessCounts(graph: EventGraph): Work<readonly bigint[] | undefined> {
  const iteration = iterationOf(graph);
  if (iteration.balanced) return iteration.counts;
  const draining = graph.edges.filter((edge) => edge.consume.total > 0n);
  if (draining.some((edge) => edge.produce.total === 0n)) return undefined;
  const rates = filled(graph.nodes.length, Fraction.ONE);
  const lower = ({ from, to, produce, consume }: Edge): boolean => {
    const fed = rates[from].times(produce.total).over(consume.total);
    const tooFast = rates[to].exceeds(fed);
    if (tooFast) rates[to] = fed;
    return tooFast;
  };
  for (let round = 0; round <= graph.nodes.length; round++) {
    if (draining.filter(lower).length === 0) return leastIntegers(rates);
    yield draining.length * 10 * EXACT_STEP;
  }
  return undefined;
}
