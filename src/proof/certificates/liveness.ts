// Liveness of an event graph, one strongly connected part at a time.
//
// A part that runs for ever when its inputs are plentiful also does so when live parts feed it, since waiting for them
// disables nothing. A part shows this by a loop that it can repeat, by ranks that order all its firings, or by
// completing one iteration in the checker's own replay.
import type { Work } from "../../base/work.ts";
import {
  componentsOf,
  dependencies,
  type EventGraph,
  hasPrefix,
  isLoop,
  keepEdges,
  loopAllows,
  split,
  subgraph,
  withUnitDelays,
} from "../../net/event-graph.ts";
import { iterationOf } from "../../net/iteration.ts";
import type { Trace } from "../../net/trace.ts";
import { demand } from "../flaw.ts";
import type { CertificateOf, LivePart } from "../format.ts";
import type { Subject } from "../subject.ts";
import type { Facts } from "./facts.ts";
import { exactly, replayTimed } from "./replay.ts";
import { replay } from "./runs.ts";
import { checkSchedule } from "./schedule.ts";

/** Cuts the graph into the pieces that the lists of names give. Every cycle must lie within one piece. */
export function cutIntoPieces(subject: Subject, graph: EventGraph, names: readonly Iterable<string>[]): EventGraph[] {
  const pieceOf = new Map<number, number>();
  for (const [piece, members] of names.entries()) {
    for (const name of members) {
      const transition = subject.transition(name);
      demand((pieceOf.get(transition) ?? piece) === piece, () => `'${name}' is in two pieces of the certificate`);
      pieceOf.set(transition, piece);
    }
  }
  const of = Int32Array.from(graph.nodes, (node) => pieceOf.get(node.transition) ?? -1);
  const strong = componentsOf(graph).of;
  for (const { place, from, to } of graph.edges) {
    const covered = strong[from] !== strong[to] || (of[from] >= 0 && of[from] === of[to]);
    demand(covered, () => `the certificate leaves out the cycle through '${subject.net.places[place].name}'`);
  }
  return split(graph, { of, count: names.length });
}

const namesIn = (trace: Trace): string[] =>
  trace.flatMap((step) => (typeof step === "string" ? step : BigInt(step.repeat) > 0n ? namesIn(step.steps) : []));

/** Shows that every node of `graph` fires for ever. */
export function* checkLiveParts(subject: Subject, graph: EventGraph, parts: readonly LivePart[]): Work<void> {
  const needed = dependencies(graph);
  for (const loop of needed.edges.filter(isLoop)) {
    demand(loopAllows(loop) === undefined, () => `'${subject.net.places[loop.place].name}' runs dry`);
  }
  const names = parts.map((part) => {
    return part.kind === "loop"
      ? namesIn(part.loop)
      : part.kind === "ranks"
        ? Object.keys(part.starts)
        : part.transitions;
  });
  const between = keepEdges(needed, (edge) => !isLoop(edge));
  for (const [at, piece] of cutIntoPieces(subject, between, names).entries()) {
    const part = parts[at];
    if (part.kind === "loop") {
      const inside = new Set(piece.edges.map((edge) => edge.place));
      yield* replay(subject, part.lead, part.loop, (place) => inside.has(place));
      continue;
    }
    const iteration = iterationOf(piece);
    demand(iteration.balanced && !hasPrefix(piece), "this part of the certificate needs balanced rates and no prefix");
    if (part.kind === "ranks") yield* checkSchedule(subject, withUnitDelays(piece), iteration.counts, part);
    else {
      const more = (node: number): number => exactly(iteration.counts[node] * BigInt(piece.nodes[node].phases));
      yield* replayTimed(
        piece,
        piece.nodes.map((_, node) => ({ fired: 0n, starts: [0], more: more(node) })),
      );
    }
  }
}

/** With a `scope`, only those transitions are shown to fire for ever, which is enough to rule out a deadlock. */
export function* checkLive(subject: Subject, { scope, parts }: CertificateOf<"live">): Work<Facts> {
  let graph = dependencies(subject.graph);
  if (scope) {
    const inside = new Set(scope.map((name) => subject.transition(name)));
    const closed = graph.edges.every(({ from, to }) => inside.has(from) || !inside.has(to));
    demand(closed, "the scope depends on transitions outside it");
    graph = subgraph(graph, (node) => inside.has(node.transition));
  }
  yield* checkLiveParts(subject, graph, parts);
  return {
    ...(graph.nodes.length > 0 && { "deadlock-free": true }),
    ...(!scope && { live: true, "quasi-live": true }),
  };
}
