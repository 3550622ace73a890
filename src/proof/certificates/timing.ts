// An upper bound on the period of each connected part.
//
// Self-timed execution is never later than a schedule that keeps all dependencies. Edges between strongly connected
// parts can always be kept by starting the later part late enough, so each part may bring its own schedule.
import { filled } from "../../base/lists.ts";
import type { Work } from "../../base/work.ts";
import { Fraction } from "../../math/fraction.ts";
import {
  componentsOf,
  type EventGraph,
  eventGraphOf,
  hasPrefix,
  isInstant,
  keepEdges,
  steady,
} from "../../net/event-graph.ts";
import type { Net } from "../../net/net.ts";
import { demand } from "../flaw.ts";
import type { Discipline, Pace, Timing } from "../format.ts";
import type { Subject } from "../subject.ts";
import { checkLiveParts, cutIntoPieces } from "./liveness.ts";
import { checkRecurrence } from "./recurrence.ts";
import { checkSchedule } from "./schedule.ts";

export const namesOf = (pace: Pace): string[] =>
  pace.kind === "schedule" ? Object.keys(pace.starts) : pace.state.map(([name]) => name);

/** The edges on which a deadlock could hide from these paces. A schedule overlooks instant ones, and a replay none. */
export function unscheduled(net: Net, paces: readonly Pace[]): EventGraph {
  const graph = eventGraphOf(net) as EventGraph;
  if (hasPrefix(graph)) return graph;
  const replayed = new Set(paces.flatMap((pace) => (pace.kind === "recurrence" ? namesOf(pace) : [])));
  const isReplayed = net.transitions.map(({ name }) => replayed.has(name));
  return keepEdges(graph, (edge) => !(isReplayed[edge.from] && isReplayed[edge.to]) && isInstant(edge));
}

/** By connected part: the period is at most `kept`, and at least `forced`. */
export type Periods = Readonly<{ kept: readonly Fraction[]; forced: readonly Fraction[] }>;

export function checkTiming(subject: Subject, timing: Timing): Work<Periods> {
  const graph = steady(subject.graph);
  const { of, count } = componentsOf(graph);
  return checkPaces(subject, count === 1 ? graph : keepEdges(graph, ({ from, to }) => of[from] === of[to]), timing);
}

function* checkPaces(subject: Subject, graph: EventGraph, { paces, live }: Timing): Work<Periods> {
  const { counts, parts } = subject.iteration;
  const [kept, forced] = [filled(parts.count, Fraction.ZERO), filled(parts.count, Fraction.ZERO)];
  for (const [at, piece] of cutIntoPieces(subject, graph, paces.map(namesOf)).entries()) {
    const pace = paces[at];
    const period = Fraction.fromString(pace.period);
    let least = Fraction.ZERO;
    if (pace.kind === "recurrence") least = yield* checkRecurrence(subject, piece, pace);
    else
      yield* checkSchedule(
        subject,
        piece,
        piece.nodes.map((node) => counts[node.transition]),
        pace,
      );
    for (const part of new Set(piece.nodes.map((node) => parts.of[node.transition]))) {
      [kept[part], forced[part]] = [kept[part].max(period), forced[part].max(least)];
    }
  }
  const hidden = unscheduled(subject.net, paces);
  if (hidden.edges.length > 0 || live.length > 0) yield* checkLiveParts(subject, hidden, live);
  return { kept, forced };
}

/** The timing is one timetable that can be followed as it stands: for `periodic`, with one start per phase. */
export function* checkTimetable(subject: Subject, timing: Timing, discipline: Discipline): Work<Periods> {
  const { graph } = subject;
  demand(!hasPrefix(graph), "a model with prefix phases has no timetable that repeats from the start");
  const pieceOf = filled(graph.nodes.length, -1);
  for (const [piece, pace] of timing.paces.entries()) {
    demand(pace.kind === "schedule", "a timetable needs start times");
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
