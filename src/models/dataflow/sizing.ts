// A sizing question in terms of the net: which markings are open, and what each token of them costs.
//
// A buffer's depth is the tokens in its data place plus those in its space place. More tokens never slow an event
// graph down, so every open place is a monotone unknown.
import { gcd, max } from "../../math/integer.ts";
import { type EventGraph, eventGraphOf } from "../../net/event-graph.ts";
import type { Lowered } from "../lowered.ts";
import { lower } from "../model.ts";
import { ANY_DEPTH, allowedFrom, type DepthRule, isRestricted, largestAllowed } from "./depths.ts";
import { type Dataflow, holdsStorage, isResizable, mapChannels } from "./types.ts";

export type Cost = "tokens" | "bits";

/** A channel whose depth is to be chosen. `tokens` is missing when they are to be chosen too. */
export type Buffer = Way & Readonly<{ name: string; tokens?: bigint; price: bigint; ways: readonly Way[] }>;

/** The places between a buffer's writer and one of its readers. The buffer itself goes by those of the first. */
export type Way = Readonly<{ data: number; space: number }>;

/** Only multiples of `grain` make a difference to the place. */
export type OpenPlace = Readonly<{
  price: bigint;
  grain: bigint;
  /** For the space of a buffer whose tokens are given: those tokens, which with its own make up the depth. */
  beside?: bigint;
}>;

/** The markings of open places. */
export type Design = ReadonlyMap<number, bigint>;

export type Sizing = Readonly<{
  model: Dataflow;
  /** The model with every buffer full, so that each has a space place. */
  lowered: Lowered;
  graph: EventGraph;
  buffers: readonly Buffer[];
  open: ReadonlyMap<number, OpenPlace>;
  /** Every place whose marking is open, with the one in `open` that it follows. Readers of one buffer share one. */
  variableOf: ReadonlyMap<number, number>;
  /** The cost with all open places empty: initial tokens and fixed capacities. */
  baseCost: bigint;
  /** It binds the buffers whose tokens are given. */
  rule: DepthRule;
}>;

export function sizingOf(model: Dataflow, cost: Cost, rule: DepthRule = ANY_DEPTH): Sizing {
  const lowered = lower(
    mapChannels(model, (each) => (isResizable(each) ? { capacity: each.tokens === "free" ? 0n : each.tokens } : {})),
  );
  const graph = eventGraphOf(lowered.net) as EventGraph;
  const priceOf = (channel: number): bigint => (cost === "bits" ? (model.channels[channel].width ?? 1n) : 1n);
  const buffers: (Buffer & { ways: Way[] })[] = [];
  const open = new Map<number, OpenPlace>();
  const variableOf = new Map<number, number>();
  lowered.roles.forEach(({ kind, name, index }, place) => {
    if (kind === "idle") return;
    const channel = model.channels[index];
    const tokens = channel.tokens === "free" ? undefined : channel.tokens;
    const resizable = isResizable(channel);
    if (kind === "space" && resizable) {
      if (!channel.reader) buffers.push({ name, data: index, space: place, tokens, price: priceOf(index), ways: [] });
      buffers[buffers.length - 1].ways.push({ data: index, space: place });
    } else if (tokens !== undefined) return;
    const variable = channel.reader ? buffers[buffers.length - 1].space : place;
    const { produce, consume } = graph.edges[place];
    const grain = max(1n, gcd(gcd(produce.grain, consume.grain), open.get(variable)?.grain ?? 0n));
    open.set(variable, { price: resizable ? priceOf(index) : 0n, grain, beside: tokens });
    variableOf.set(place, variable);
  });
  const baseCost = model.channels.reduce((total, channel, index) => {
    const held = channel.fixed ? channel.capacity : lowered.net.places[index].tokens;
    return holdsStorage(channel) ? total + priceOf(index) * (held ?? 0n) : total;
  }, 0n);
  return { model, lowered, graph, buffers, open, variableOf, baseCost, rule };
}

/** The fewest tokens, from `tokens` up, that give an open place an allowed depth. `undefined` if none does. */
export function allowedTokens({ open, rule }: Sizing, place: number, tokens: bigint): bigint | undefined {
  const beside = open.get(place)?.beside;
  if (beside === undefined) return tokens;
  const depth = allowedFrom(rule, beside + tokens);
  return depth === undefined ? undefined : depth - beside;
}

/** The most tokens that an open place may have, or `undefined` if there is no most. */
function mostTokens({ open, rule }: Sizing, place: number): bigint | undefined {
  const [beside, largest] = [open.get(place)?.beside, largestAllowed(rule)];
  return beside === undefined || largest === undefined ? undefined : largest - beside;
}

/** The marking of any place under a design. One that is left open has the most tokens allowed, or `undefined`. */
export function markingUnder(sizing: Sizing, design: Design, place: number): bigint | undefined {
  const variable = sizing.variableOf.get(place);
  if (variable === undefined) return sizing.lowered.net.places[place].tokens;
  return design.get(variable) ?? mostTokens(sizing, variable);
}

/** The nearest design of allowed depths: each is rounded up, or else down to the largest. */
export function allowedDesign(sizing: Sizing, design: Design): Design {
  if (!isRestricted(sizing.rule)) return design;
  return new Map(
    [...design].map(([place, tokens]) => [
      place,
      allowedTokens(sizing, place, tokens) ?? (mostTokens(sizing, place) as bigint),
    ]),
  );
}

/** A design must exceed one of these limits. With depths restricted it must reach the next allowed one, if any. */
export function allowedLimits(sizing: Sizing, limits: Design): Design {
  const raised = new Map<number, bigint>();
  for (const [place, limit] of limits) {
    const next = allowedTokens(sizing, place, limit + 1n);
    if (next !== undefined) raised.set(place, next - 1n);
  }
  return raised;
}

export function costOf({ open, baseCost }: Sizing, design: Design): bigint {
  let total = baseCost;
  for (const [place, tokens] of design) total += tokens * (open.get(place)?.price ?? 0n);
  return total;
}

/** Lifts a design back: the model with those depths and tokens. */
export function sizedModel({ model, buffers }: Sizing, design: Design): Dataflow {
  const spaces = new Map(
    buffers.flatMap(({ ways, space }) => ways.map(({ data }) => [data, design.get(space) ?? 0n] as const)),
  );
  return mapChannels(model, (channel, index) => {
    const tokens = channel.tokens === "free" ? (design.get(index) ?? 0n) : channel.tokens;
    const space = spaces.get(index);
    return space === undefined ? { tokens } : { tokens, capacity: tokens + space };
  });
}
