// Start times for whole connected parts: the best strictly periodic ones, or any that keep a given period.
import { Stopped } from "../../base/budget.ts";
import { bug } from "../../base/errors.ts";
import type { Work } from "../../base/work.ts";
import { Fraction } from "../../math/fraction.ts";
import { type EventGraph, split, steady } from "../../net/event-graph.ts";
import type { Iteration } from "../../net/iteration.ts";
import type { Net } from "../../net/net.ts";
import { longest, unscheduled } from "../../proof/certificates/timing.ts";
import type { Cycle, LivePart, Pace, Timing } from "../../proof/format.ts";
import { decideLiveness } from "../liveness/liveness.ts";
import { Reduced } from "../reduced.ts";
import { kPeriodic } from "./k-periodic.ts";
import { type Fit, Unfolding } from "./unfolding.ts";

/** A period with its proof. `critical` is a cycle that forces it. */
export type Timed = Readonly<{ kind: "timed"; period: Fraction; timing: Timing; critical?: Cycle }>;

export const DEAD = { kind: "dead" } as const;

/** No strictly periodic schedule exists, because of these cycles. The graph may be live all the same. */
export type Aperiodic = Readonly<{ kind: "aperiodic"; cycles: readonly Cycle[] }>;

export const connectedParts = (graph: EventGraph, { parts }: Iteration): EventGraph[] =>
  split(steady(graph), { of: Int32Array.from(graph.nodes, (node) => parts.of[node.transition]), count: parts.count });

export const countsIn = (graph: EventGraph, { counts }: Iteration): bigint[] =>
  graph.nodes.map((node) => counts[node.transition]);

/** The liveness that a schedule cannot show. It is decided unreduced, as a dropped place may lie on such a cycle. */
export function* hiddenLiveness(net: Net, paces: readonly Pace[] = []): Work<readonly LivePart[] | undefined> {
  const graph = unscheduled(net, paces);
  if (graph.edges.length === 0) return [];
  const found = yield* decideLiveness(new Reduced(net), graph);
  return found.live ? found.parts : undefined;
}

type Fitted = Extract<Fit, { kind: "schedule" }>;

export const paceOf = (reduced: Reduced, fit: Fitted): Pace => ({
  kind: "schedule",
  ...reduced.schedule(fit.period, fit.starts()),
});

/** Each part keeps its own best period, or slows down to that of the slowest as far as `most` lets it. */
export function* strictlyPeriodic(
  reduced: Reduced,
  iteration: Iteration,
  most: readonly Fraction[] = [],
): Work<Timed | Aperiodic | typeof DEAD> {
  const unfoldings = connectedParts(reduced.graph, iteration).map(
    (part) => new Unfolding(part, countsIn(part, iteration)),
  );
  const fits: Fitted[] = [];
  for (const unfolding of unfoldings) {
    const fit = yield* unfolding.fit({ kind: "least", period: Fraction.ZERO });
    if (fit.kind === "schedule") fits.push(fit);
    else
      return {
        kind: "aperiodic",
        cycles: [fit.blocked, fit.critical].flatMap((loop) => (loop ? [reduced.cycle(loop.dependencies)] : [])),
      };
  }
  const live = yield* hiddenLiveness(reduced.net);
  if (!live) return DEAD;
  const period = longest(fits.map((fit) => fit.period));
  const critical = fits.find((fit) => fit.period.equals(period))?.critical;
  const paces: Pace[] = [];
  for (const [part, own] of fits.entries()) {
    const shared = period.min(most[part] ?? own.period);
    const slowed = shared.exceeds(own.period) ? yield* unfoldings[part].fit({ kind: "exactly", period: shared }) : own;
    // A part in which nothing takes time may have a schedule only for the period 0.
    paces.push(paceOf(reduced, slowed.kind === "schedule" ? slowed : own));
  }
  return { kind: "timed", period, timing: { paces, live }, critical: critical && reduced.cycle(critical.dependencies) };
}

/**
 * Start times that keep the self-timed period: strictly periodic where that is possible, and else K-periodic. A part
 * runs at its own period, but for strictly periodic starts may slow down as far as the slowest, or what is `required`.
 */
export function* timetableAt(
  reduced: Reduced,
  iteration: Iteration,
  periods: readonly Fraction[],
  required: readonly (Fraction | undefined)[],
): Work<Timing> {
  const paces: Pace[] = [];
  const slowest = longest(periods);
  for (const [at, part] of connectedParts(reduced.graph, iteration).entries()) {
    const [counts, wanted] = [countsIn(part, iteration), { kind: "least", period: periods[at] } as const];
    const strict = yield* new Unfolding(part, counts).fit(wanted);
    const most = slowest.min(required[at] ?? slowest).max(periods[at]);
    const fit =
      strict.kind === "schedule" && !strict.period.exceeds(most) ? strict : yield* kPeriodic(part, counts, wanted);
    if (!fit) throw new Stopped("the start times that reach this period are too many to list");
    paces.push(fit.kind === "schedule" ? paceOf(reduced, fit) : bug("a live graph has no schedule"));
  }
  return { paces, live: (yield* hiddenLiveness(reduced.net)) ?? bug("a graph with a period deadlocks") };
}
