// The period of a strongly connected event graph, by simulating it until its state recurs.
//
// Starting later never makes anything earlier, and shifting all start times shifts all that follow. So if the state
// after some iterations is nowhere more than d later than before, the period is at most d per those iterations, and if
// it is nowhere less, at least. The two meet when the state recurs.
import type { Work } from "../../base/work.ts";
import { Fraction } from "../../math/fraction.ts";
import { gcd } from "../../math/integer.ts";
import type { EventGraph } from "../../net/event-graph.ts";
import type { Net } from "../../net/net.ts";
import { measureRecurrence } from "../../proof/certificates/recurrence.ts";
import { Flaw } from "../../proof/flaw.ts";
import type { Recurrence } from "../../proof/format.ts";
import { Subject } from "../../proof/subject.ts";
import type { Dependency } from "../reduced.ts";
import { criticalPath } from "./critical-path.ts";
import { Simulator } from "./simulator.ts";

/** A segment of this many firings keeps its start times in the processor's cache. */
const SEGMENT = 1 << 18;
/** The critical cycle is traced in full if the recurrence has no more firings than this. */
const LONGEST_TRACED = 1 << 22;
/** An iteration of this many segments is long, and its state is tried after the first few. */
const LONG = 32;
const WARM_UP = 3;
/** An iteration of more steps would not end within hours. */
const MOST_STEPS = 1e12;

/** A simulator with the graph's own iteration, which may be a fraction of the model's, cut into segments. */
export class Simulation {
  readonly simulator: Simulator;
  /** Firings per iteration, by node. */
  readonly firings: readonly number[];
  readonly segments: number;
  /** The effort of one segment. */
  readonly effort: number;

  /** How many of the graph's own iterations make one of `counts`. */
  readonly share: bigint;

  constructor(graph: EventGraph, counts: readonly bigint[]) {
    this.share = counts.reduce((divisor, count) => (divisor === 1n ? 1n : gcd(divisor, count)));
    const firings = graph.nodes.map((node, at) => Number(counts[at] / this.share) * node.phases);
    const total = firings.reduce((a, b) => a + b, 0);
    const steps = graph.edges.reduce((sum, { from, to }) => sum + (firings[from] + firings[to]) / 2, total);
    this.simulator = new Simulator(graph);
    this.simulator.usable &&= steps <= MOST_STEPS;
    this.firings = firings;
    this.segments = Math.ceil(total / Math.max(SEGMENT, 16 * graph.edges.length));
    this.effort = steps / this.segments + 10 * graph.edges.length + 20 * graph.nodes.length;
  }

  /** Runs to the end of the given segment, counted from 1 across iterations. Returns false on a deadlock. */
  runTo(segment: number): boolean {
    const [laps, part] = [Math.floor(segment / this.segments), (segment % this.segments) / this.segments];
    return this.simulator.advance(this.firings.map((count) => laps * count + Math.floor(count * part)));
  }
}

export type Recurred = Readonly<{
  kind: "recurred";
  pace: Recurrence;
  /** Missing if the graph was only shown to keep the period `least`. */
  exact?: Readonly<{ period: Fraction; dependencies: readonly Dependency[]; complete: boolean }>;
}>;

type Snapshot = Readonly<{ iteration: number; state: Float64Array }>;

/** `counts` is the model's iteration, by node. Gives up if numbers outgrow doubles. */
export function* recur(
  net: Net,
  graph: EventGraph,
  counts: readonly bigint[],
  least: Fraction,
  onBounds: (lower: Fraction, upper: Fraction) => void,
): Work<Recurred | "dead" | undefined> {
  const simulation = new Simulation(graph, counts);
  const { simulator, segments, share } = simulation;
  // For each spot in the iteration that is watched: the state there one iteration ago, and at a power of two.
  const watched = new Map<number, Snapshot[]>();
  for (let segment = 1; simulator.usable; segment++) {
    if (!simulation.runTo(segment)) return "dead";
    yield simulation.effort;
    if (segment === WARM_UP && segments >= LONG && simulator.usable) {
      const found = yield* tryState(net, graph, simulation, least);
      if (found) return found;
    }
    const [iteration, spot] = [Math.floor(segment / segments), segment % segments];
    if ((spot & (spot - 1)) !== 0 || !simulator.usable) continue;
    const now = { iteration, state: simulator.state() };
    const earlier = watched.get(spot) ?? [];
    for (const then of new Set(earlier)) {
      const iterations = iteration - then.iteration;
      const [lower, upper] = shifts(then.state, now.state).map((shift) =>
        Fraction.of(BigInt(shift) * share, simulator.ticks * BigInt(iterations)),
      );
      onBounds(lower, upper);
      const suffices = !upper.exceeds(least);
      if (!suffices && !lower.equals(upper)) continue;
      const pace = certificate(net, graph, simulation, then.state, iterations, suffices ? least : upper);
      return {
        kind: "recurred",
        pace,
        exact: suffices ? undefined : { period: upper, ...trace(simulation, iterations) },
      };
    }
    watched.set(spot, [now, (iteration & (iteration - 1)) === 0 ? now : (earlier[1] ?? now)]);
  }
  return undefined;
}

/**
 * Execution soon forgets how it began, so early in a long iteration the state usually is the one that will recur. It
 * goes straight to the checker's replay, which has to be run anyway and shows the period, and the iteration is run once.
 */
function* tryState(net: Net, graph: EventGraph, simulation: Simulation, least: Fraction): Work<Recurred | undefined> {
  const proposed = certificate(net, graph, simulation, simulation.simulator.state(), 1, least);
  try {
    const { forced, kept } = yield* measureRecurrence(new Subject(net, []), graph, proposed);
    if (!kept.exceeds(least)) return { kind: "recurred", pace: proposed };
    if (!forced.equals(kept)) return undefined;
    return {
      kind: "recurred",
      pace: { ...proposed, period: `${kept}` },
      exact: { period: kept, ...trace(simulation, 1) },
    };
  } catch (error) {
    // A deadlock or an overflow further on, which the simulation will meet in its turn.
    if (error instanceof Flaw) return undefined;
    throw error;
  }
}

function shifts(then: Float64Array, now: Float64Array): [least: number, most: number] {
  let [least, most] = [Infinity, 0];
  for (let at = 0; at < now.length; at++) {
    least = Math.min(least, now[at] - then[at]);
    most = Math.max(most, now[at] - then[at]);
  }
  return [least, most];
}

function certificate(
  net: Net,
  graph: EventGraph,
  simulation: Simulation,
  state: Float64Array,
  iterations: number,
  period: Fraction,
): Recurrence {
  const { fired, remembered, ticks } = simulation.simulator;
  const earliest = state.reduce((a, b) => Math.min(a, b));
  let at = 0;
  const entries = graph.nodes.map(({ transition }, node) => {
    const starts: string[] = [];
    for (let left = remembered[node]; left > 0; left--) starts.push(`${state[at++] - earliest}`);
    return [net.transitions[transition].name, `${fired[node] % simulation.firings[node]}`, starts] as const;
  });
  return { kind: "recurrence", period: `${period}`, scale: `${ticks}`, iterations: `${iterations}`, state: entries };
}

/** The critical cycle, from a segment that holds the whole recurrence if one can. */
function trace(
  { simulator, firings, segments }: Simulation,
  iterations: number,
): { dependencies: Dependency[]; complete: boolean } {
  const total = firings.reduce((a, b) => a + b, 0) * iterations;
  const complete = total <= LONGEST_TRACED;
  const stretch = complete ? iterations : (iterations * LONGEST_TRACED) / total / 4;
  if (segments > 1 || iterations > 1)
    simulator.advance(firings.map((count, node) => simulator.fired[node] + Math.ceil(count * stretch)));
  return { dependencies: criticalPath(simulator, complete), complete };
}
