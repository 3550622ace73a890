// A state of self-timed execution that comes back, later, after whole iterations.
//
// Start times depend on earlier ones monotonically, and shift when those do. So a state that comes back nowhere more
// than d later bounds the period from above by d per those iterations, and one that comes back nowhere less than d
// later bounds it from below. Whether the real execution ever passes through this state does not matter.
import type { Work } from "../../base/work.ts";
import { Fraction } from "../../math/fraction.ts";
import { gcd } from "../../math/integer.ts";
import type { EventGraph } from "../../net/event-graph.ts";
import type { Net } from "../../net/net.ts";
import { demand } from "../flaw.ts";
import type { Recurrence } from "../format.ts";
import type { Subject } from "../subject.ts";
import { exactly, replayTimed } from "./replay.ts";

/** The period of a graph is at least `forced` and at most `kept`. */
export type Measured = Readonly<{ forced: Fraction; kept: Fraction }>;

/** Checks that `graph`, which holds just the transitions of the state, keeps its period. Returns the one that it forces. */
export function* checkRecurrence(subject: Subject, graph: EventGraph, recurrence: Recurrence): Work<Fraction> {
  const { forced, kept } = yield* measureRecurrence(subject, graph, recurrence);
  demand(!kept.exceeds(Fraction.fromString(recurrence.period)), "the state comes back later than the period allows");
  return forced;
}

/** A replay can take many seconds, so what it showed is kept, under everything that it depended on. */
const measured = new WeakMap<Net, Map<string, Measured>>();

export function* measureRecurrence(
  subject: Subject,
  graph: EventGraph,
  recurrence: Omit<Recurrence, "period">,
): Work<Measured> {
  const key = JSON.stringify([
    recurrence.scale,
    recurrence.iterations,
    recurrence.state,
    graph.edges.map((edge) => edge.place),
  ]);
  const known = measured.get(subject.net) ?? new Map<string, Measured>();
  const bounds = known.get(key) ?? (yield* measure(subject, graph, recurrence));
  measured.set(subject.net, known.set(key, bounds));
  return bounds;
}

function* measure(subject: Subject, graph: EventGraph, recurrence: Omit<Recurrence, "period">): Work<Measured> {
  const { counts, parts } = subject.iteration;
  const [scale, iterations] = [BigInt(recurrence.scale), BigInt(recurrence.iterations)];
  demand(
    scale > 0n && iterations > 0n && graph.nodes.length > 0,
    "a recurrence needs a scale, an iteration and a transition",
  );
  const together = graph.nodes.every(({ transition }) => parts.of[transition] === parts.of[graph.nodes[0].transition]);
  demand(together, "a recurrence spans several connected parts");
  // The graph's own iteration is this part of the model's.
  const share = graph.nodes.reduce(
    (divisor, { transition }) => (divisor === 1n ? 1n : gcd(divisor, counts[transition])),
    0n,
  );
  const given = new Map(recurrence.state.map((entry) => [subject.transition(entry[0]), entry]));
  demand(given.size === recurrence.state.length, "a transition is in the state twice");
  const before = graph.nodes.map(({ transition, phases }) => {
    const [, fired, starts] = given.get(transition) as Recurrence["state"][number];
    demand(starts.length > 0, "the state lacks a transition's last start");
    return {
      fired: BigInt(fired),
      starts: starts.map(exactly),
      more: exactly((counts[transition] / share) * BigInt(phases) * iterations),
    };
  });
  const after = yield* replayTimed(graph, before, scale);
  let [least, most] = [Infinity, -Infinity];
  after.forEach((starts, node) => {
    starts.forEach((start, at) => {
      least = Math.min(least, start - before[node].starts[at]);
      most = Math.max(most, start - before[node].starts[at]);
    });
  });
  const perIteration = (shift: number): Fraction => Fraction.of(BigInt(shift) * share, scale * iterations);
  return { forced: perIteration(least), kept: perIteration(most) };
}
