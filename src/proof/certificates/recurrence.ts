// A state of self-timed execution that comes back, later, after whole iterations.
//
// Start times depend on earlier ones monotonically, and shift when those do. So a state that comes back nowhere more
// than d later bounds the period from above by d per those iterations, and one that comes back nowhere less than d
// later bounds it from below. Whether the real execution ever passes through this state does not matter.
import type { Work } from "../../base/work.ts";
import { Fraction } from "../../math/fraction.ts";
import { gcd } from "../../math/integer.ts";
import type { EventGraph } from "../../net/event-graph.ts";
import { demand } from "../flaw.ts";
import type { Recurrence } from "../format.ts";
import type { Subject } from "../subject.ts";
import { exactly, replayTimed } from "./replay.ts";

/** Checks that `graph`, which holds just the transitions of the state, keeps its period. Returns the period that it forces. */
export function* checkRecurrence(subject: Subject, graph: EventGraph, recurrence: Recurrence): Work<Fraction> {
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
  demand(
    !perIteration(most).exceeds(Fraction.fromString(recurrence.period)),
    "the state comes back later than the period allows",
  );
  return perIteration(least);
}
