// Claims about designs on a platform of cores: each point can be built and, if the list is complete, no other is better.
import { EXACT_STEP, type Work } from "../../base/work.ts";
import { Fraction } from "../../math/fraction.ts";
import { sizingOf } from "../../models/dataflow/sizing.ts";
import { demand, flaw } from "../flaw.ts";
import type { ClaimOf } from "../format.ts";
import { MappingProgram, type Objectives, type Platform, whyUnmappable } from "../queries/mapping.ts";
import type { Context } from "./context.ts";

export function platformOf({ cores, bus, scratchpad }: ClaimOf<"mappings">["platform"]): Platform {
  const rate = bus === undefined ? undefined : Fraction.fromString(bus);
  demand(!rate?.isZero, "a bus must carry something");
  return { cores: BigInt(cores), bus: rate, scratchpad: BigInt(scratchpad) };
}

export const isAsGood = (a: Objectives, b: Objectives): boolean =>
  a.total <= b.total && a.cores <= b.cores && !a.period.exceeds(b.period);

export function* checkMappings(context: Context, { cost, platform, points, query }: ClaimOf<"mappings">): Work<void> {
  const { model } = context;
  demand(model.kind === "dataflow", "only a dataflow model has depths");
  const sizing = sizingOf(model, cost);
  const { iteration } = context.subjectOf(sizing.lowered.net);
  const unfit = whyUnmappable(sizing, iteration);
  demand(!unfit, `the model cannot be mapped: ${unfit}`);
  const mapping = new MappingProgram(sizing, iteration, platformOf(platform));
  const known: Objectives[] = [];
  for (const { total, cores, period, certificate } of points) {
    const given = new Map(Object.entries({ ...certificate, total, cores, period }));
    demand(given.size === mapping.variables.size, "a point has values that the model has no use for, or lacks some");
    const values = [...mapping.variables.keys()].map((name) =>
      Fraction.fromString(given.get(name) ?? flaw(`a point lacks '${name}'`)),
    );
    demand(
      mapping.program.isSolvedBy(values),
      `the design of ${total} ${cost} on ${cores} cores does not keep the period ${period}`,
    );
    const point = { total: BigInt(total), cores: BigInt(cores), period: Fraction.fromString(period) };
    demand(
      !known.some((other) => isAsGood(other, point) || isAsGood(point, other)),
      "one point is as good as another in every way",
    );
    known.push(point);
    yield mapping.program.constraints.length * 10 * EXACT_STEP;
  }
  demand(points.length > 0 || query !== undefined, "the claim says nothing");
  if (query !== undefined) context.queries.push(mapping.query(known, false));
}
