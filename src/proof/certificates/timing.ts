// An upper bound on the period of each connected part.
//
// Self-timed execution is never later than a schedule that keeps all dependencies. Edges between strongly connected
// parts can always be kept by starting the later part late enough, so each part may bring its own schedule.
import { filled } from "../../base/lists.ts";
import type { Work } from "../../base/work.ts";
import { Fraction } from "../../math/fraction.ts";
import { componentsOf, type EventGraph, hasPrefix, isInstant, keepEdges, steady } from "../../net/event-graph.ts";
import { demand } from "../flaw.ts";
import type { Discipline, Timing } from "../format.ts";
import type { Subject } from "../subject.ts";
import { checkLiveParts, cutIntoPieces } from "./liveness.ts";
import { checkSchedule } from "./schedule.ts";

/** The edges on which a deadlock could hide from a schedule, and whose liveness is therefore shown apart. */
export const unscheduled = (graph: EventGraph): EventGraph => (hasPrefix(graph) ? graph : keepEdges(graph, isInstant));

export function checkTiming(subject: Subject, timing: Timing): Work<Fraction[]> {
  const graph = steady(subject.graph);
  const { of } = componentsOf(graph);
  return checkPaces(
    subject,
    keepEdges(graph, ({ from, to }) => of[from] === of[to]),
    timing,
  );
}

function* checkPaces(subject: Subject, graph: EventGraph, { paces, live }: Timing): Work<Fraction[]> {
  const { counts, parts } = subject.iteration;
  const periods = filled(parts.count, Fraction.ZERO);
  const names = paces.map((pace) => Object.keys(pace.starts));
  for (const [at, piece] of cutIntoPieces(subject, graph, names).entries()) {
    const period = Fraction.fromString(paces[at].period);
    const own = piece.nodes.map((node) => counts[node.transition]);
    yield* checkSchedule(subject, piece, own, paces[at]);
    for (const { transition } of piece.nodes) periods[parts.of[transition]] = periods[parts.of[transition]].max(period);
  }
  yield* checkLiveParts(subject, unscheduled(subject.graph), live);
  return periods;
}

/** The timing is one timetable that can be followed as it stands: for `periodic`, with one start per phase. */
export function* checkTimetable(subject: Subject, timing: Timing, discipline: Discipline): Work<Fraction[]> {
  const { graph } = subject;
  demand(!hasPrefix(graph), "a model with prefix phases has no timetable that repeats from the start");
  const pieceOf = filled(graph.nodes.length, -1);
  for (const [piece, pace] of timing.paces.entries()) {
    for (const [name, starts] of Object.entries(pace.starts)) {
      const transition = subject.transition(name);
      pieceOf[transition] = piece;
      const strict = starts.length === graph.nodes[transition].phases;
      demand(strict || discipline !== "periodic", () => `the starts of '${name}' are not strictly periodic`);
    }
  }
  const whole = !pieceOf.includes(-1) && steady(graph).edges.every(({ from, to }) => pieceOf[from] === pieceOf[to]);
  demand(whole, "the schedule does not cover each connected part as a whole");
  return yield* checkPaces(subject, steady(graph), timing);
}

export const longest = (periods: readonly Fraction[]): Fraction => periods.reduce((a, b) => a.max(b), Fraction.ZERO);
