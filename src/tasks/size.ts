// `size`: the cheapest depths that keep a period.
import { decideBalance } from "../analysis/balance.ts";
import { placesIn } from "../analysis/free-tokens.ts";
import { decideLiveness, starving } from "../analysis/liveness/liveness.ts";
import { Reduced } from "../analysis/reduced.ts";
import { type Fastest, fastestPeriodic } from "../analysis/timing/fastest.ts";
import { strictlyPeriodic, type Timed } from "../analysis/timing/timetable.ts";
import { bug, InputError } from "../base/errors.ts";
import type { Work } from "../base/work.ts";
import { evaluateOption } from "../language/numbers.ts";
import { AS_WRITTEN } from "../models/common.ts";
import { type Cost, costOf, type Sizing, sizedModel, sizingOf } from "../models/dataflow/sizing.ts";
import { type Dataflow, isBuffer, isResizable } from "../models/dataflow/types.ts";
import { lower, type Model } from "../models/model.ts";
import { keepEdges } from "../net/event-graph.ts";
import { type Iteration, iterationOf } from "../net/iteration.ts";
import type { Net } from "../net/net.ts";
import { type Aim, aimOf, requirementsOf } from "../proof/certificates/goal.ts";
import type { Evidence } from "../proof/checker.ts";
import type { Proof } from "../proof/format.ts";
import { Oracle } from "../synthesis/oracle.ts";
import { type Sized, sizePeriodic, type Unsizable } from "../synthesis/periodic-sizing.ts";
import { type Where, whereNamed } from "./explain.ts";
import { type Header, Job, type Options, oneOf, type Unknown } from "./job.ts";
import { reduceForTime, refusePrefix, type Slot, slotsOf } from "./timed.ts";

export type SizeOptions = Options &
  Readonly<{
    /** Size for a strictly periodic schedule. */
    periodic?: boolean;
    /** A period, `fastest` or `any`. By default the model's `require` lines, or else `fastest`. */
    period?: string | number | bigint;
    cost?: Cost;
  }>;

type Counts = Readonly<Record<string, string>>;

type Depths = Readonly<{
  verdict: "holds";
  /** Every buffer, also those that are `fixed`. */
  capacities: Counts;
  total: string;
  /** The best that these depths allow, which may be shorter than was asked. */
  period: string;
  optimal: boolean;
  lowerBound: string;
  /** Why the search ended before the total was proved optimal. */
  reason?: string;
  /** The initial tokens of every channel, chosen or given. */
  tokens: Counts;
  /** One start per actor, or a list for one with phases. */
  starts: Readonly<Record<string, string | readonly string[]>>;
  schedule: Readonly<Record<string, Slot>>;
  evidence: Evidence;
  /** The model with these depths and tokens. */
  output: Dataflow;
}>;

type Infeasible = Readonly<{
  verdict: "fails";
  capacities: null;
  /** `zero-period`: only unlimited depths reach it. `no-tokens`: no choice of the free tokens fits the capacities. */
  cause: "inconsistent" | "deadlock" | "aperiodic" | "too-slow" | "zero-period" | "no-tokens";
  culprits?: Where;
  /** The best period that unlimited depths allow. */
  fastest?: string;
  evidence: Evidence;
}>;

export type SizeResult = Header &
  Readonly<{ discipline: "periodic"; goal: string; cost: Cost; proof: Proof }> &
  (Depths | Infeasible | Unknown);

/** A question that is ready to be searched. */
type Posed = Readonly<{
  job: Job;
  sizing: Sizing;
  iteration: Iteration;
  reduced: Reduced;
  goal: string;
  cost: Cost;
  fastest?: Fastest;
}>;

export async function size(model: Model, options: SizeOptions = {}): Promise<SizeResult> {
  if (model.kind !== "dataflow")
    throw new InputError("unsupported", `a ${model.kind} has no channels to size`, "size works on dataflow models");
  if (!options.periodic)
    throw new InputError("usage", "size finds depths for strictly periodic schedules only", "add --periodic");
  refusePrefix(model);
  const cost = oneOf("--cost", options.cost ?? "tokens", ["tokens", "bits"]);
  const goal = goalOf(model, options.period);
  const result = await Job.answer(model, options, (job) => search(job, sizingOf(model, cost), goal, cost));
  const unknownWidths =
    cost === "bits" ? model.channels.filter((channel) => isBuffer(channel) && !channel.width).length : 0;
  const notes = [...model.notes, ...(unknownWidths > 0 ? [`1 bit for channels with no width (${unknownWidths})`] : [])];
  return {
    ...result,
    assumptions: { ...result.assumptions, unlimitedChannels: 0, notes },
    discipline: "periodic",
    goal,
    cost,
  };
}

function goalOf(model: Dataflow, period: SizeOptions["period"]): string {
  const asked =
    period === undefined ? (model.requirements.length > 0 ? "require" : "fastest") : `${period}`.toLowerCase();
  const isCramped = model.channels.some(
    (channel) => channel.tokens === "free" && channel.capacity !== undefined && !isResizable(channel),
  );
  if (asked === "fastest" && isCramped) {
    throw new InputError(
      "usage",
      "'fastest' is not available when free tokens must fit a fixed capacity",
      "give --period with a number",
    );
  }
  if (period === undefined || asked === "fastest" || asked === "any") return asked;
  const value = evaluateOption("--period", `${period}`);
  if (value.num < 0n) throw new InputError("usage", "--period cannot be negative", "give a time, 'fastest' or 'any'");
  return `${value}`;
}

async function search(job: Job, sizing: Sizing, goal: string, cost: Cost): Promise<Depths | Infeasible> {
  const { lowered, graph, open } = sizing;
  const iteration = iterationOf(graph);
  if (!iteration.balanced) {
    const certificate = { kind: "evidence", evidence: decideBalance(lowered.net, graph).evidence } as const;
    const evidence = await job.prove({ type: "unsizable", discipline: "periodic", goal: "any", certificate });
    const culprits = whereNamed(
      lowered,
      iteration.cycle.map((edge) => lowered.net.places[edge.place].name),
    );
    return { verdict: "fails", capacities: null, cause: "inconsistent", culprits, evidence };
  }
  const reduced = await reduceForTime(job, lowered.net, open.keys());
  const fastest = await job.budget.run(fastestPeriodic(reduced, iteration, (place) => open.has(place)));
  const posed = { job, sizing, iteration, reduced, goal, cost, fastest };
  const aimedAt = goal === "fastest" ? `${fastest?.period ?? "any"}` : goal;
  const aim = aimOf(sizing, iteration, requirementsOf(sizing, aimedAt));
  const found = await sizePeriodic(new Oracle(aim, reduced), job.settings, job.budget, (lower, upper) =>
    job.progress("total", lower, upper),
  );
  return found.kind === "sized" ? reportDepths(posed, aim, found) : reportInfeasible(posed, aimedAt, found);
}

async function reportDepths(
  { job, sizing, iteration, goal, cost, fastest }: Posed,
  aim: Aim,
  found: Sized,
): Promise<Depths> {
  const sized = sizedModel(sizing, found.design);
  const { net } = lower(sized);
  const timed = await job.finishing.run(scheduleOf(net, iteration, aim));
  const [period, total, lowerBound] = [`${timed.period}`, `${costOf(sizing, found.design)}`, `${found.lowerBound}`];
  const named = (channels: Dataflow["channels"], field: "capacity" | "tokens"): Counts =>
    Object.fromEntries(channels.map((channel) => [channel.name, `${channel[field]}`]));
  const capacities = named(sized.channels.filter(isBuffer), "capacity");
  const chosen = sizing.lowered.free.map(({ data }) => sized.channels[data]);
  const evidence = await job.prove({
    type: "size",
    discipline: "periodic",
    goal,
    cost,
    capacities,
    tokens: chosen.length > 0 ? named(chosen, "tokens") : undefined,
    total,
    lowerBound,
    period,
    certificate: { timing: timed.timing, fastest: goal === "fastest" ? fastest?.cycle : undefined, bound: found.bound },
  });
  const slots = slotsOf(net, iteration, timed.timing);
  // The written model must pass its own check, so a requirement that was overridden gives way to what was achieved.
  const requirements =
    goal === "require" || sized.requirements.length === 0 ? sized.requirements : [{ bound: timed.period }];
  return {
    verdict: "holds",
    capacities,
    total,
    period,
    optimal: total === lowerBound,
    lowerBound,
    reason: total === lowerBound ? undefined : found.stopped?.message,
    tokens: named(sized.channels, "tokens"),
    starts: Object.fromEntries(slots.map(([name, { starts }]) => [name, starts.length === 1 ? starts[0] : starts])),
    schedule: Object.fromEntries(slots),
    evidence,
    output: { ...sized, requirements, shaping: AS_WRITTEN },
  };
}

function* scheduleOf(net: Net, iteration: Iteration, aim: Aim): Work<Timed> {
  const timed = yield* strictlyPeriodic(new Reduced(net), iteration, aim.periods);
  return timed.kind === "timed" ? timed : bug("the depths that were found have no schedule");
}

async function reportInfeasible(posed: Posed, goal: string, { certificate }: Unsizable): Promise<Infeasible> {
  const { job, sizing, reduced, fastest } = posed;
  const unlimited = keepEdges(reduced.graph, ({ place }) => !sizing.open.has(place));
  const liveness = await job.budget.run(decideLiveness(reduced, unlimited));
  const shown: Unsizable["certificate"] = liveness.live
    ? certificate
    : {
        kind: "obstacle",
        obstacle: {
          kind: "starved",
          waits: starving(
            reduced,
            liveness,
            false,
            keepEdges(reduced.whole, ({ place }) => !sizing.open.has(place)),
          ).waits,
        },
      };
  const evidence = await job.prove({ type: "unsizable", discipline: "periodic", goal, certificate: shown });
  const failed = { verdict: "fails", capacities: null, evidence } as const;
  if (shown.kind !== "obstacle") return { ...failed, cause: "no-tokens" };
  const culprits = whereNamed(sizing.lowered, placesIn(shown.obstacle));
  if (!liveness.live || !fastest) return { ...failed, cause: liveness.live ? "aperiodic" : "deadlock", culprits };
  return {
    ...failed,
    cause: fastest.period.isZero ? "zero-period" : "too-slow",
    culprits,
    fastest: `${fastest.period}`,
  };
}
