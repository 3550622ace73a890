// A sizing question in terms of the net: which markings are open, and what each token of them costs.
//
// A buffer's depth is the tokens in its data place plus those in its space place. More tokens never slow an event
// graph down, so every open place is a monotone unknown.
import { gcd, max } from "../../math/integer.ts";
import { type EventGraph, eventGraphOf } from "../../net/event-graph.ts";
import type { Lowered } from "../lowered.ts";
import { lower } from "../model.ts";
import { type Dataflow, isBuffer, isResizable, mapChannels } from "./types.ts";

export type Cost = "tokens" | "bits";

/** A channel whose depth is to be chosen. `tokens` is missing when they are to be chosen too. */
export type Buffer = Readonly<{ name: string; data: number; space: number; tokens?: bigint; price: bigint }>;

/** Only multiples of `grain` make a difference to the place. */
export type OpenPlace = Readonly<{ price: bigint; grain: bigint }>;

/** The markings of open places. */
export type Design = ReadonlyMap<number, bigint>;

export type Sizing = Readonly<{
  model: Dataflow;
  /** The model with every buffer full, so that each has a space place. */
  lowered: Lowered;
  graph: EventGraph;
  buffers: readonly Buffer[];
  open: ReadonlyMap<number, OpenPlace>;
  /** The cost with all open places empty: initial tokens and fixed capacities. */
  baseCost: bigint;
}>;

export function sizingOf(model: Dataflow, cost: Cost): Sizing {
  const lowered = lower(
    mapChannels(model, (each) => (isResizable(each) ? { capacity: each.tokens === "free" ? 0n : each.tokens } : {})),
  );
  const graph = eventGraphOf(lowered.net) as EventGraph;
  const priceOf = (channel: number): bigint => (cost === "bits" ? (model.channels[channel].width ?? 1n) : 1n);
  const buffers: Buffer[] = [];
  const open = new Map<number, OpenPlace>();
  lowered.roles.forEach(({ kind, name, index }, place) => {
    if (kind === "idle") return;
    const channel = model.channels[index];
    const tokens = channel.tokens === "free" ? undefined : channel.tokens;
    const resizable = isResizable(channel);
    if (kind === "space" && resizable) buffers.push({ name, data: index, space: place, tokens, price: priceOf(index) });
    if (tokens !== undefined && !(kind === "space" && resizable)) return;
    const { produce, consume } = graph.edges[place];
    open.set(place, { price: resizable ? priceOf(index) : 0n, grain: max(1n, gcd(produce.grain, consume.grain)) });
  });
  const baseCost = model.channels.reduce((total, channel, index) => {
    const held = channel.fixed ? channel.capacity : lowered.net.places[index].tokens;
    return isBuffer(channel) ? total + priceOf(index) * (held ?? 0n) : total;
  }, 0n);
  return { model, lowered, graph, buffers, open, baseCost };
}

export function costOf({ open, baseCost }: Sizing, design: Design): bigint {
  let total = baseCost;
  for (const [place, tokens] of design) total += tokens * (open.get(place)?.price ?? 0n);
  return total;
}

/** Lifts a design back: the model with those depths and tokens. */
export function sizedModel({ model, buffers }: Sizing, design: Design): Dataflow {
  const spaces = new Map(buffers.map(({ data, space }) => [data, design.get(space) ?? 0n]));
  return mapChannels(model, (channel, index) => {
    const tokens = channel.tokens === "free" ? (design.get(index) ?? 0n) : channel.tokens;
    const space = spaces.get(index);
    return space === undefined ? { tokens } : { tokens, capacity: tokens + space };
  });
}
