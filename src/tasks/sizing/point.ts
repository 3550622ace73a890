// A design lifted back to the model, with its exact period and the certificate for that.
import { Reduced } from "../../analysis/reduced.ts";
import { selfTimed } from "../../analysis/timing/self-timed.ts";
import { strictlyPeriodic } from "../../analysis/timing/timetable.ts";
import { bug } from "../../base/errors.ts";
import type { Work } from "../../base/work.ts";
import type { Fraction } from "../../math/fraction.ts";
import { costOf, type Design, sizedModel } from "../../models/dataflow/sizing.ts";
import { type Dataflow, isBuffer } from "../../models/dataflow/types.ts";
import { lower } from "../../models/model.ts";
import type { Aim } from "../../proof/certificates/goal.ts";
import type { Bound, Cycle, Point, Timing } from "../../proof/format.ts";

export type Counts = Readonly<Record<string, string>>;

export const byChannel = (channels: Dataflow["channels"], field: "capacity" | "tokens"): Counts =>
  Object.fromEntries(channels.map((channel) => [channel.name, `${channel[field]}`]));

export type Measured = Readonly<{ model: Dataflow; period: Fraction; point: Point }>;

export function* measure(aim: Aim, design: Design, bound: Bound): Work<Measured> {
  const model = sizedModel(aim.sizing, design);
  const { period, timing, cycles } = yield* periodOf(model, aim);
  const capacities = byChannel(model.channels.filter(isBuffer), "capacity");
  const point = {
    capacities,
    total: `${costOf(aim.sizing, design)}`,
    period: `${period}`,
    certificate: { timing, cycles, bound },
  };
  return { model, period, point };
}

function* periodOf(
  model: Dataflow,
  { discipline, iteration, periods }: Aim,
): Work<{ period: Fraction; timing: Timing; cycles: Cycle[] }> {
  const { net } = lower(model);
  if (discipline === "periodic") {
    const timed = yield* strictlyPeriodic(new Reduced(net), iteration, periods);
    return timed.kind === "timed"
      ? { ...timed, cycles: timed.critical ? [timed.critical] : [] }
      : bug("the depths that were found have no schedule");
  }
  const timed = yield* selfTimed(net, iteration, { reduce: false });
  if (timed.kind !== "timed") return bug("the depths that were found deadlock");
  return { ...timed, cycles: timed.limits.flatMap((limit) => (limit?.cycle ? [limit.cycle] : [])) };
}
