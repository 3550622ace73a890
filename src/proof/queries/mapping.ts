// Period, cores and memory together, as constraints on one iteration that repeats.
//
// Each actor is bound to a core, which a firing holds from its start to its end. With a bus, each buffer lies in global
// memory or in the scratchpad of one of its ends. A firing then reads what is not local, computes, and writes what is
// not local, and each such transfer holds the bus. Times repeat with the period, so "apart" means apart at every shift.
// The period is an unknown, and a number of periods cannot be one too. So an iteration must fit in a fixed number of
// periods, one more than there are actors, which leaves room for each to be a pipeline stage of its own.
import { range } from "../../base/lists.ts";
import { Fraction } from "../../math/fraction.ts";
import { floorDiv } from "../../math/integer.ts";
import { atLeast, atMost, equal, type Formula, Program, type Sum } from "../../math/linear.ts";
import type { Sizing } from "../../models/dataflow/sizing.ts";
import { type Channel, holdsStorage, isBuffer } from "../../models/dataflow/types.ts";
import type { Edge } from "../../net/event-graph.ts";
import type { Iteration } from "../../net/iteration.ts";
import { longest } from "../certificates/timing.ts";

/** `bus` is in bits per unit of time, and `scratchpad` in bits per core. Without a bus, communication is free. */
export type Platform = Readonly<{ cores: bigint; bus?: Fraction; scratchpad: bigint }>;

export type Objectives = Readonly<{ total: bigint; cores: bigint; period: Fraction }>;

/** The constraints grow with the square of these. */
export const MOST_FIRINGS: number = 48;

const MOST_PERIODS_OF_CREDIT = 64n;

/** How many periods the slowest credit can take. No period is shorter than all firings of one actor. */
function periodsOfCredit({ model }: Sizing, { counts }: Iteration): bigint {
  const loads = model.actors.map(({ times }, at) => times.reduce((a, b) => a.plus(b)).times(counts[at]));
  return longest(model.channels.map(({ credit }) => credit))
    .over(longest(loads))
    .ceil();
}

/** Why the program cannot be stated for this model, if it cannot. */
export function whyUnmappable(sizing: Sizing, iteration: Iteration): string | undefined {
  const [{ model, lowered }, { counts }] = [sizing, iteration];
  if (lowered.free.length > 0 || model.actors.some(({ prefix }) => prefix > 0))
    return "it has free tokens or prefix phases";
  if (model.actors.length === 0 || model.actors.some(({ times }) => times.some((time) => time.isZero)))
    return "every firing must take time";
  if (periodsOfCredit(sizing, iteration) > MOST_PERIODS_OF_CREDIT)
    return `a credit may take more than ${MOST_PERIODS_OF_CREDIT} periods`;
  const firings = model.actors.reduce((total, { times }, at) => total + counts[at] * BigInt(times.length), 0n);
  return firings > MOST_FIRINGS ? `an iteration has ${firings} firings, and the limit is ${MOST_FIRINGS}` : undefined;
}

/** The variables of a stretch of time. It lasts until `end`, or for `length`. */
type Span = Readonly<{ start: number; end: number; length: Fraction }>;
type Transfer = Span & Readonly<{ isLocal: Formula }>;

export class MappingProgram {
  readonly program: Program = new Program();
  /** A name for each variable, made of the model's names, so that a solution can be written down and read back. */
  readonly variables: Map<string, number> = new Map();
  readonly period: number = this.declare("Real", "period");
  readonly cores: number = this.declare("Int", "cores");
  readonly total: number = this.declare("Int", "total");
  /** By actor, by open place, and by the name of a buffer, where -1 is global memory. */
  readonly coreOf: readonly number[];
  readonly roomOf: ReadonlyMap<number, number>;
  readonly homeOf: Map<string, number> = new Map();
  readonly firings: readonly (readonly Span[])[];
  private readonly stages: number;
  private readonly transfers: Transfer[] = [];

  constructor(
    private readonly sizing: Sizing,
    private readonly iteration: Iteration,
    private readonly platform: Platform,
  ) {
    const { model, buffers, graph, baseCost } = sizing;
    this.stages = model.actors.length + 1;
    this.coreOf = model.actors.map(({ name }) => this.declare("Int", "core", name));
    this.roomOf = new Map(buffers.map(({ name, space }) => [space, this.declare("Int", "room", name)]));
    this.require(atMost([[this.cores, 1n]], platform.cores));
    for (const core of this.coreOf)
      this.require(
        atLeast([[core, 1n]], 0n),
        atLeast(
          [
            [this.cores, 1n],
            [core, -1n],
          ],
          1n,
        ),
      );
    for (const room of this.roomOf.values()) this.require(atLeast([[room, 1n]], 0n));
    this.require(
      equal(
        [[this.total, 1n], ...buffers.map(({ space, price }) => [this.roomOf.get(space) as number, -price] as const)],
        baseCost,
      ),
    );
    if (platform.bus) this.placeBuffers();
    this.firings = model.actors.map((_, actor) => this.declareFirings(actor));
    for (const edge of graph.edges) if (edge.produce.total > 0n) this.keepDependencies(edge);
    this.keepApart();
  }

  /** The query for a design that none of `known` is as good as in every way. `optimise` asks for the cheapest. */
  query(known: readonly Objectives[], optimise: boolean): string {
    const better = known.map(({ total, cores, period }): Formula => {
      return {
        any: [
          atMost([[this.total, 1n]], total - 1n),
          atMost([[this.cores, 1n]], cores - 1n),
          { not: atLeast([[this.period, 1n]], period) },
        ],
      };
    });
    // Cores are alike, so they may as well be numbered in the order of the actors.
    const numbered = this.coreOf.map((core, actor) => atMost([[core, 1n]], BigInt(actor)));
    return this.program.toSmt([...better, ...numbered], optimise ? [this.total, this.cores, this.period] : []);
  }

  private declare(sort: "Int" | "Real", ...name: readonly (string | number)[]): number {
    const variable = this.program.variable(sort);
    this.variables.set(
      name.map((word) => (typeof word === "string" && /\W/.test(word) ? JSON.stringify(word) : word)).join(" "),
      variable,
    );
    return variable;
  }

  private require(...formulas: readonly Formula[]): void {
    for (const formula of formulas) this.program.require(formula);
  }

  /** `later`, shifted by some periods, is at least `gap` after `earlier`. */
  private after(later: number, earlier: number, gap: Fraction | bigint, periods: number | bigint = 0): Formula {
    return atLeast(
      [
        [later, 1n],
        [earlier, -1n],
        [this.period, BigInt(periods)],
      ],
      gap,
    );
  }

  private placeBuffers(): void {
    const { model, buffers } = this.sizing;
    const stored = model.channels.filter(holdsStorage);
    for (const { name } of stored) {
      const home = this.declare("Int", "home", name);
      const ends = model.channels.filter((channel) => channel.name === name).flatMap(({ from, to }) => [from, to]);
      const inScratchpad =
        this.platform.scratchpad > 0n
          ? ends.map((actor) =>
              equal(
                [
                  [home, 1n],
                  [this.coreOf[actor], -1n],
                ],
                0n,
              ),
            )
          : [];
      this.require({ any: [equal([[home, 1n]], -1n), ...inScratchpad] });
      this.homeOf.set(name, home);
    }
    const cores = this.platform.scratchpad > 0n ? Math.min(model.actors.length, Number(this.platform.cores)) : 0;
    for (const core of this.coreOf) this.require(atMost([[core, 1n]], BigInt(model.actors.length - 1)));
    for (const core of range(cores)) {
      const shares = stored.map(({ name, tokens, capacity = 0n, fixed, width = 1n }) => {
        const [share, home] = [this.declare("Int", "bits", name, core), this.homeOf.get(name) as number];
        const room = this.roomOf.get(buffers.find((buffer) => buffer.name === name)?.space ?? -1);
        const holds: Sum =
          room === undefined
            ? [[share, 1n]]
            : [
                [share, 1n],
                [room, -width],
              ];
        const isElsewhere = { not: equal([[home, 1n]], BigInt(core)) };
        this.require(atLeast([[share, 1n]], 0n), {
          any: [isElsewhere, atLeast(holds, width * (fixed ? capacity : BigInt(tokens)))],
        });
        return [share, 1n] as const;
      });
      this.require(atMost(shares, this.platform.scratchpad));
    }
  }

  private declareFirings(actor: number): Span[] {
    const { name, times } = this.sizing.model.actors[actor];
    const firings = range(Number(this.iteration.counts[actor]) * times.length).map((firing) => {
      const [start, end] = [this.declare("Real", "start", name, firing), this.declare("Real", "end", name, firing)];
      const span = { start, end, length: Fraction.ZERO };
      const time = times[firing % times.length];
      this.require(
        atLeast([[start, 1n]], 0n),
        atMost(
          [
            [end, 1n],
            [this.period, BigInt(-this.stages)],
          ],
          0n,
        ),
        this.after(end, start, time),
      );
      if (this.platform.bus) this.declareTransfers(actor, firing, span, time, this.platform.bus);
      return span;
    });
    firings.forEach(({ end }, at) => {
      const isLast = at === firings.length - 1;
      this.require(this.after(firings[isLast ? 0 : at + 1].start, end, 0n, isLast ? 1 : 0));
    });
    return firings;
  }

  private declareTransfers(actor: number, firing: number, { start, end }: Span, time: Fraction, bus: Fraction): void {
    const { actors, channels } = this.sizing.model;
    const computes = this.declare("Real", "compute", actors[actor].name, firing);
    this.require(this.after(computes, start, 0n), this.after(end, computes, time));
    const transfer = ({ name, reader = 0, width = 1n }: Channel, rates: readonly bigint[], reads: boolean): void => {
      const length = Fraction.of(rates[firing % rates.length] * width).over(bus);
      if (length.isZero) return;
      const begins = this.declare("Real", reads ? "read" : "write", name, reader, firing);
      const isLocal = equal(
        [
          [this.homeOf.get(name) as number, 1n],
          [this.coreOf[actor], -1n],
        ],
        0n,
      );
      const within = reads
        ? [this.after(begins, start, 0n), this.after(computes, begins, length)]
        : [this.after(begins, computes, time), this.after(end, begins, length)];
      this.require({ any: [isLocal, { all: within }] });
      this.transfers.push({ start: begins, end: begins, length, isLocal });
    };
    for (const channel of channels) {
      if (channel.to === actor && isBuffer(channel)) transfer(channel, channel.consume, true);
      if (channel.from === actor && holdsStorage(channel)) transfer(channel, channel.produce, false);
    }
  }

  /** A reading firing waits for a writing one of `back` iterations ago, unless the marking makes that later still. */
  private keepDependencies({ place, from, to, produce, consume, delays, tokens }: Edge): void {
    const flow = this.iteration.counts[from] * produce.total;
    const room = this.roomOf.get(this.sizing.variableOf.get(place) ?? -1);
    // From this many iterations back, room has returned in time whatever the schedule.
    const farthest = BigInt(this.stages) + periodsOfCredit(this.sizing, this.iteration);
    const isPacing = this.sizing.lowered.roles[place].kind === "idle";
    for (const [writer, written] of this.firings[from].entries()) {
      const phase = writer % produce.phases;
      // Data and room leave at the end of a firing, which transfers may put off. Pacing counts from its start.
      const [origin, delay] = isPacing
        ? [written.start, delays[phase]]
        : [written.end, delays[phase].minus(this.sizing.model.actors[from].times[phase])];
      for (const [reader, { start }] of produce.weights[phase] > 0n ? this.firings[to].entries() : []) {
        const ahead = produce.movedBy(BigInt(writer)) - consume.movedBy(BigInt(reader + 1));
        const least = floorDiv(tokens + ahead, flow) + 1n;
        if (room === undefined) this.require(this.after(start, origin, delay, least));
        else {
          for (let back = least; back < farthest; back++) {
            this.require({ any: [atLeast([[room, 1n]], back * flow - ahead), this.after(start, origin, delay, back)] });
          }
        }
      }
    }
  }

  private keepApart(): void {
    const apart = (a: Span, b: Span): Formula[] =>
      range(2 * this.stages).map((at) => {
        const shift = at - this.stages + 1;
        return { all: [this.after(b.start, a.end, a.length, shift), this.after(a.start, b.end, b.length, 1 - shift)] };
      });
    for (const [actor, own] of this.firings.entries()) {
      for (const [other, theirs] of this.firings.slice(0, actor).entries()) {
        const elsewhere = {
          not: equal(
            [
              [this.coreOf[actor], 1n],
              [this.coreOf[other], -1n],
            ],
            0n,
          ),
        };
        for (const a of own) for (const b of theirs) this.require({ any: [elsewhere, ...apart(a, b)] });
      }
    }
    for (const [at, a] of this.transfers.entries()) {
      for (const b of this.transfers.slice(0, at)) this.require({ any: [a.isLocal, b.isLocal, ...apart(a, b)] });
    }
  }
}
