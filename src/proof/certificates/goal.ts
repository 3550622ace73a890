// What a sizing aims at: a period for each connected part.
import { Fraction } from "../../math/fraction.ts";
import { lcm } from "../../math/integer.ts";
import type { Requirement } from "../../models/common.ts";
import type { Sizing } from "../../models/dataflow/sizing.ts";
import { requiredPeriods } from "../../models/requirement.ts";
import type { EventGraph } from "../../net/event-graph.ts";
import type { Iteration } from "../../net/iteration.ts";
import type { Discipline } from "../format.ts";

/** If `strict`, a part must be faster than its period, not just as fast. */
export type Aim = Readonly<{
  sizing: Sizing;
  iteration: Iteration;
  discipline: Discipline;
  periods: readonly Fraction[];
  strict: boolean;
}>;

export const aimBelow = (aim: Aim, period: Fraction): Aim => ({
  ...aim,
  periods: aim.periods.map(() => period),
  strict: true,
});

/**
 * A period so long that it admits a strictly periodic schedule if any does. A simple cycle passes each phase at most
 * once, and if it makes progress at all, it makes at least one iteration over the lcm of the repetition counts. It is
 * also longer than all firings of an iteration in a row, so every live design keeps it self-timed.
 */
function amplePeriod({ nodes, edges }: EventGraph, { counts }: Iteration): Fraction {
  const slowest = edges.reduce((most, { delays }) => delays.reduce((a, b) => a.max(b), most), Fraction.ONE);
  const phases = nodes.reduce((total, node) => total + node.phases, 1);
  return slowest.times(BigInt(phases) * counts.reduce(lcm, 1n));
}

/** A part that no requirement concerns may take any period. */
export function aimOf(
  sizing: Sizing,
  iteration: Iteration,
  discipline: Discipline,
  requirements: readonly Requirement[],
): Aim {
  let ample: Fraction | undefined;
  const periods = requiredPeriods(sizing.lowered.net, iteration, requirements).map((period) => {
    if (period) return period;
    ample ??= amplePeriod(sizing.graph, iteration);
    return ample;
  });
  return { sizing, iteration, discipline, periods, strict: false };
}

/** `goal` is `require`, `any` or a period. */
export function requirementsOf(sizing: Sizing, goal: string): readonly Requirement[] {
  if (goal === "require") return sizing.model.requirements;
  return goal === "any" ? [] : [{ bound: Fraction.fromString(goal) }];
}
