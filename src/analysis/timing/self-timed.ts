// The period when every transition fires as soon as it can: the largest over the strongly connected pieces.
//
// Two methods race on each piece. K-Iter on the reduced piece does not mind how long the iteration is, but grows with
// what its critical cycle makes it unfold. Simulation goes through every firing, but at a hundredth of the cost each.
import { Stopped } from "../../base/budget.ts";
import { race, type Work } from "../../base/work.ts";
import { Fraction } from "../../math/fraction.ts";
import {
  componentsOf,
  type Edge,
  type EventGraph,
  eventGraphOf,
  isLoop,
  keepEdges,
  netOf,
  split,
} from "../../net/event-graph.ts";
import type { Iteration } from "../../net/iteration.ts";
import type { Net } from "../../net/net.ts";
import { longest } from "../../proof/certificates/timing.ts";
import type { Cycle, Pace, Timing } from "../../proof/format.ts";
import { Reduced } from "../reduced.ts";
import { kPeriodic } from "./k-periodic.ts";
import { recur } from "./recurrence.ts";
import { connectedParts, countsIn, DEAD, hiddenLiveness, paceOf } from "./timetable.ts";

export type Method = "k-periodic" | "simulation";

/** What forces a period: a cycle, or else a pace that is an exact recurrence. `places` are on the critical cycle. */
export type Limit = Readonly<{
  period: Fraction;
  cycle?: Cycle;
  pace?: Pace;
  places: readonly string[];
  complete: boolean;
}>;

/** `limits` is by connected part, and has none where nothing limits the rate. */
export type SelfTimed = Readonly<{
  kind: "timed";
  period: Fraction;
  timing: Timing;
  limits: readonly (Limit | undefined)[];
}>;

/** A part is slower than was required of it. */
export type Slow = Readonly<{ kind: "slow"; limit: Limit }>;

export type TimingRequest = Readonly<{
  reduce: boolean;
  /** By part. The search then only decides whether these are kept. */
  required?: readonly (Fraction | undefined)[];
  /** In place of the race. */
  method?: Method;
  /** Hears of the bounds on the model's period as they close in. There may be no upper one yet. */
  onBounds?: (lower: Fraction, upper: Fraction | undefined) => void;
}>;

type Piece = Readonly<{ pace: Pace; limit?: Limit }>;

/** The strongly connected pieces of a part, the smallest first. Lone nodes make one piece, since they can be many. */
function piecesOf(part: EventGraph): EventGraph[] {
  const { of, count } = componentsOf(part);
  const sizes = new Int32Array(count);
  for (const component of of) sizes[component]++;
  let pieces = 1;
  const numbers = sizes.map((size) => (size === 1 ? 0 : pieces++));
  const cyclic = count === 1 ? part : keepEdges(part, ({ from, to }) => of[from] === of[to]);
  return split(cyclic, count === 1 ? { of, count } : { of: of.map((component) => numbers[component]), count: pieces })
    .filter(({ edges }) => edges.length > 0)
    .sort((a, b) => a.edges.length - b.edges.length);
}

/** The slowest transition that takes turns with itself. It is often the limit, and if not, a good place to start. */
function busiest(net: Net, part: EventGraph, { counts }: Iteration): Limit | undefined {
  let [most, found]: [Fraction, Edge | undefined] = [Fraction.ZERO, undefined];
  const isOne = (weight: bigint): boolean => weight === 1n;
  for (const edge of part.edges) {
    if (!isLoop(edge) || edge.tokens !== 1n || !edge.produce.weights.every(isOne) || !edge.consume.weights.every(isOne))
      continue;
    const load = edge.delays.reduce((a, b) => a.plus(b)).times(counts[part.nodes[edge.from].transition]);
    if (load.exceeds(most)) [most, found] = [load, edge];
  }
  if (!found) return undefined;
  const { name } = net.places[found.place];
  const cycle = found.delays.map((_, phase, { length }) => [name, phase, (phase + 1) % length] as const);
  return { period: most, cycle, places: [name], complete: true };
}

/** `net` is an event graph with this iteration. */
export function* selfTimed(
  net: Net,
  iteration: Iteration,
  request: TimingRequest,
): Work<SelfTimed | Slow | typeof DEAD> {
  const parts = connectedParts(eventGraphOf(net) as EventGraph, iteration);
  const limits = parts.map((part) => busiest(net, part, iteration));
  const work = parts.flatMap((graph, part) => piecesOf(graph).map((piece) => ({ part, piece })));
  const bounds = new Bounds(longest(limits.flatMap((limit) => limit?.period ?? [])), request.onBounds);
  const paces: Pace[] = [];
  for (const [at, { part, piece }] of work.entries()) {
    const [most, known] = [request.required?.[part], limits[part]];
    if (most && known?.period.exceeds(most)) return { kind: "slow", limit: known };
    bounds.begin(at === work.length - 1);
    // A piece need only keep up with the slowest so far, which usually takes far less work than its own period.
    const found = yield* solvePiece(net, piece, iteration, most ?? known?.period ?? Fraction.ZERO, request, bounds);
    if (found === "dead") return DEAD;
    paces.push(found.pace);
    if (!found.limit) continue;
    if (most) return { kind: "slow", limit: found.limit };
    limits[part] = found.limit;
    bounds.narrow(found.limit.period);
  }
  const live = yield* hiddenLiveness(net, paces);
  return live
    ? {
        kind: "timed",
        period: longest(limits.flatMap((limit) => limit?.period ?? [])),
        timing: { paces, live },
        limits,
      }
    : DEAD;
}

class Bounds {
  private upper: Fraction | undefined;
  private isLast: boolean = false;

  constructor(
    private lower: Fraction,
    private readonly listener: TimingRequest["onBounds"],
  ) {}

  /** Only the last piece's upper bound says anything about the whole. */
  begin(isLast: boolean): void {
    this.isLast = isLast;
    this.narrow(this.lower);
  }

  narrow(lower: Fraction, upper?: Fraction): void {
    this.lower = this.lower.max(lower);
    if (upper && this.isLast) this.upper = upper.min(this.upper ?? upper);
    this.listener?.(this.lower, this.upper?.max(this.lower));
  }
}

/** What each method costs before it does anything, in all and per edge. These decide who goes first. */
const SIMULATION_SETUP = 200_000;
const REDUCTION_PER_EDGE = 400;

function* solvePiece(
  net: Net,
  piece: EventGraph,
  iteration: Iteration,
  least: Fraction,
  request: TimingRequest,
  bounds: Bounds,
): Work<Piece | "dead"> {
  const counts = countsIn(piece, iteration);

  function* unfolded(): Work<Piece | "dead" | undefined> {
    yield piece.edges.length * REDUCTION_PER_EDGE;
    const reduced = yield* Reduced.of(netOf(piece, net), request.reduce ? { preserve: ["period", "live"] } : undefined);
    const left = reduced.graph.nodes.map((node) => counts[node.transition]);
    const fit = yield* kPeriodic(reduced.graph, left, { kind: "least", period: least }, (upper) =>
      bounds.narrow(Fraction.ZERO, upper),
    );
    if (fit?.kind !== "schedule") return fit && "dead";
    const cycle = fit.critical && reduced.cycle(fit.critical.dependencies);
    return {
      pace: paceOf(reduced, fit),
      limit: cycle && { period: fit.period, cycle, places: cycle.map(([place]) => place), complete: true },
    };
  }

  function* simulated(): Work<Piece | "dead" | undefined> {
    yield SIMULATION_SETUP;
    const found = yield* recur(net, piece, counts, least, (lower, upper) => bounds.narrow(lower, upper));
    if (!found || found === "dead") return found;
    const { pace, exact } = found;
    return { pace, limit: exact && { ...exact, pace, places: exact.places.map((place) => net.places[place].name) } };
  }

  // Lone nodes have different periods, so their joint state never recurs.
  const isLone = piece.edges.every(isLoop);
  const method = isLone ? "k-periodic" : request.method;
  const found = yield* race(
    ...(method === "simulation" ? [] : [unfolded()]),
    ...(method === "k-periodic" ? [] : [simulated()]),
  );
  if (!found) throw new Stopped("the graph is too large both to unfold and to simulate");
  return found;
}
