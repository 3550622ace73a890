// The period when every transition fires as soon as it can: the largest over the strongly connected pieces.
//
// Two methods race on each piece. K-Iter on the reduced piece does not mind how long the iteration is, but grows with
// what its critical cycle makes it unfold. Simulation goes through every firing, but at a hundredth of the cost each.
import { Stopped } from "../../base/budget.ts";
import { race, type Work } from "../../base/work.ts";
import { commonDenominator, Fraction } from "../../math/fraction.ts";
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
export type Slow = Readonly<{ kind: "slow"; part: number; limit: Limit }>;

export type TimingRequest = Readonly<{
  reduce: boolean;
  /** By part. The search then only decides whether these are kept. */
  required?: readonly (Fraction | undefined)[];
  /** Whether a simulated limit should come with its cycle too, which can be far longer than its recurrence. */
  cycles?: boolean;
  /** The graph is timed again and again, so the simulator is warm, and goes first even on a small piece. */
  repeated?: boolean;
  /** In place of the race. */
  method?: Method;
  /** Hears of the bounds on the model's period as they close in. There may be no upper one yet. */
  onBounds?: (lower: Fraction, upper: Fraction | undefined) => void;
}>;

type Piece = Readonly<{ pace: Pace; limit?: Limit }>;

/** A self-loop that lets a node's firings take turns: each starts after the delay of the one before. */
function takesTurns({ from, to, tokens, produce, consume }: Edge): boolean {
  return from === to && tokens === 1n && produce.isUnit && consume.isUnit;
}

const totals = new WeakMap<readonly Fraction[], Fraction>();

/** Sizing times one graph again and again, and an actor may have thousands of phases. */
function totalOf(delays: readonly Fraction[]): Fraction {
  if (delays.length > 1 && !totals.has(delays))
    totals.set(
      delays,
      delays.reduce((a, b) => a.plus(b)),
    );
  return totals.get(delays) ?? delays[0];
}

/** The pieces of a part that have cycles, the smallest first. Lone nodes can be many, and so are kept together. */
function piecesOf(part: EventGraph): { turning: EventGraph; others: EventGraph[] } {
  const { of, count } = componentsOf(part);
  const [inner, plain] = [new Int32Array(count), new Int32Array(count)];
  for (const edge of part.edges) {
    if (of[edge.from] !== of[edge.to]) continue;
    inner[of[edge.from]] += isLoop(edge) ? 0 : 1;
    plain[of[edge.from]] += takesTurns(edge) ? 1 : 2;
  }
  // Piece 0 has the nodes whose one loop takes turns, and piece 1 the other lone ones.
  let pieces = 2;
  const numbers = inner.map((edges, component) =>
    edges > 0 ? pieces++ : plain[component] === 0 ? -1 : plain[component] === 1 ? 0 : 1,
  );
  const cyclic = count === 1 ? part : keepEdges(part, ({ from, to }) => of[from] === of[to]);
  const [turning, ...others] = split(cyclic, { of: of.map((component) => numbers[component]), count: pieces });
  return {
    turning,
    others: others.filter(({ edges }) => edges.length > 0).sort((a, b) => a.edges.length - b.edges.length),
  };
}

/** The slowest node that takes turns. It is often the limit, and if not, a good place to start. */
function busiest(net: Net, part: EventGraph, { counts }: Iteration): Limit | undefined {
  let [most, found]: [Fraction, Edge | undefined] = [Fraction.ZERO, undefined];
  for (const edge of part.edges) {
    if (!takesTurns(edge)) continue;
    const load = totalOf(edge.delays).times(counts[part.nodes[edge.from].transition]);
    if (!load.exceeds(most)) continue;
    most = load;
    found = edge;
  }
  if (!found) return undefined;
  const { name } = net.places[found.place];
  const cycle = found.delays.map((_, phase, { length }) => [name, phase, (phase + 1) % length] as const);
  return { period: most, cycle, places: [name], complete: true };
}

/** Nodes that only take turns keep any period that the busiest allows, by firing their phases back to back. */
function backToBack(net: Net, { nodes, edges }: EventGraph, { counts }: Iteration, period: Fraction): Pace {
  const steps = [...new Set(nodes.map((node) => counts[node.transition]))].map((count) => period.over(count));
  const scale = edges.reduce((finer, edge) => commonDenominator(edge.delays, finer), commonDenominator(steps));
  const starts = edges.map(({ from, delays }) => {
    let time = 0n;
    const ends = delays.map((delay) => {
      time += delay.scaled(scale);
      return `${time}`;
    });
    return [net.transitions[nodes[from].transition].name, ["0", ...ends.slice(0, -1)]];
  });
  return { kind: "schedule", period: `${period}`, scale: `${scale}`, starts: Object.fromEntries(starts) };
}

/** `net` is an event graph with this iteration. */
export function* selfTimed(
  net: Net,
  iteration: Iteration,
  request: TimingRequest,
): Work<SelfTimed | Slow | typeof DEAD> {
  const found = yield* timePieces(net, eventGraphOf(net) as EventGraph, iteration, request);
  if (found.kind !== "paced") return found;
  const { paces, limits } = found;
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

type Paced = Readonly<{ kind: "paced"; paces: readonly Pace[]; limits: SelfTimed["limits"] }>;

/** The same for the net's graph with other markings or fewer edges. A deadlock that takes no time goes unnoticed. */
export function* timePieces(
  net: Net,
  whole: EventGraph,
  iteration: Iteration,
  request: TimingRequest,
): Work<Paced | Slow | typeof DEAD> {
  const parts = connectedParts(whole, iteration);
  const limits = parts.map((part) => busiest(net, part, iteration));
  const bounds = new Bounds(longest(limits.flatMap((limit) => limit?.period ?? [])), request.onBounds);
  const paces: Pace[] = [];
  const work: { part: number; piece: EventGraph }[] = [];
  for (const [part, graph] of parts.entries()) {
    const [most, known] = [request.required?.[part], limits[part]];
    if (most && known?.period.exceeds(most)) return { kind: "slow", part, limit: known };
    const { turning, others } = piecesOf(graph);
    if (turning.nodes.length > 0) paces.push(backToBack(net, turning, iteration, known?.period ?? Fraction.ZERO));
    for (const piece of others) work.push({ part, piece });
  }
  for (const [at, { part, piece }] of work.entries()) {
    const [most, known] = [request.required?.[part], limits[part]];
    bounds.begin(at === work.length - 1);
    // A piece need only keep up with the slowest so far, which usually takes far less work than its own period.
    const found = yield* solvePiece(net, piece, iteration, most ?? known?.period ?? Fraction.ZERO, request, bounds);
    if (found === "dead") return DEAD;
    paces.push(found.pace);
    if (!found.limit) continue;
    if (most) return { kind: "slow", part, limit: found.limit };
    limits[part] = found.limit;
    bounds.narrow(found.limit.period);
  }
  return { kind: "paced", paces, limits };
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

/**
 * Who goes first. A small piece is unfolded in no time. On a larger one, reducing and unfolding start slowly, before
 * the engine has compiled them, and by then a simulation is often done.
 */
const SIMULATION_WAITS = 300_000;
const unfoldingWaits = (edges: number): number => Math.min(3000 * edges, 2e7);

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
    yield Math.max(unfoldingWaits(piece.edges.length), request.repeated ? SIMULATION_WAITS : 0);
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
    yield request.repeated ? 0 : SIMULATION_WAITS;
    const found = yield* recur(net, piece, counts, least, (lower, upper) => bounds.narrow(lower, upper));
    if (!found || found === "dead") return found;
    const { pace, exact } = found;
    if (!exact) return { pace };
    const { period, dependencies, complete } = exact;
    const links = dependencies.map(({ place, writer, reader }) => [net.places[place].name, writer, reader] as const);
    const cycle = request.cycles && complete ? links : undefined;
    return { pace, limit: { period, pace, cycle, complete, places: links.map(([place]) => place) } };
  }

  // Lone nodes have different periods, so their joint state never recurs.
  const isLone = piece.edges.every(isLoop);
  const method = isLone ? "k-periodic" : request.method;
  const found = yield* race(
    ...(method === "simulation" ? [] : [unfolded()]),
    ...(method === "k-periodic" ? [] : [simulated()]),
  );
  if (found) return found;
  throw new Stopped(
    method ? `the graph is beyond the ${method} method` : "the graph is beyond both unfolding and simulation",
  );
}
