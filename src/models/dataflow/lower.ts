// Lowers a dataflow model to an event graph.
//
// An actor is a transition and a channel is a place. A capacity is a second place, running backwards, that holds the
// free room: the writer claims room when it starts and the reader returns it when it ends. A self-loop limits how an
// actor overlaps itself. The data place of channel `i` is place `i`.
import { filled, freshName } from "../../base/lists.ts";
import type { Fraction } from "../../math/fraction.ts";
import type { Arc, OutputArc, Place } from "../../net/net.ts";
import type { FreeChannel, Lowered, Role } from "../lowered.ts";
import type { Dataflow } from "./types.ts";

const later = (times: readonly Fraction[], by: Fraction): readonly Fraction[] =>
  by.isZero ? times : times.map((time) => time.plus(by));

export function lowerDataflow({ actors, channels }: Dataflow): Lowered {
  const places: Place[] = [];
  const roles: Role[] = [];
  const free: FreeChannel[] = [];
  const transitions = actors.map(({ name, prefix, times }) => {
    return { name, prefix, times, inputs: [] as Arc[], outputs: [] as OutputArc[] };
  });
  const addPlace = (name: string, tokens: bigint, role: Role): number => {
    roles.push(role);
    return places.push({ name, tokens }) - 1;
  };
  let taken: Set<string> | undefined;
  const nameFor = (wanted: string): string => {
    taken ??= new Set(channels.map((channel) => channel.name));
    return freshName(wanted, taken);
  };

  channels.forEach(({ name, from, to, produce, consume, tokens, latency, reader }, index) => {
    const place = addPlace(
      reader === undefined ? name : nameFor(`${name}.${actors[to].name}`),
      tokens === "free" ? 0n : tokens,
      { kind: "data", name, index },
    );
    transitions[from].outputs.push({ place, weights: produce, delays: later(actors[from].times, latency) });
    transitions[to].inputs.push({ place, weights: consume });
  });
  channels.forEach(({ name, from, to, produce, consume, tokens, capacity, credit }, index) => {
    let space: number | undefined;
    if (capacity !== undefined) {
      space = addPlace(nameFor(`${places[index].name}.space`), capacity - places[index].tokens, {
        kind: "space",
        name,
        index,
      });
      transitions[to].outputs.push({ place: space, weights: consume, delays: later(actors[to].times, credit) });
      transitions[from].inputs.push({ place: space, weights: produce });
    }
    if (tokens === "free") free.push({ name, data: index, space, capacity });
  });
  const ones = new Map<number, readonly bigint[]>();
  actors.forEach(({ name, times, overlap }, index) => {
    const tokens = overlap.kind === "slots" ? overlap.slots : 1n;
    if (tokens === undefined) return;
    const place = addPlace(nameFor(`${name}.idle`), tokens, { kind: "idle", name, index });
    const weights = ones.get(times.length) ?? filled(times.length, 1n);
    ones.set(times.length, weights);
    transitions[index].outputs.push({ place, weights, delays: overlap.kind === "slots" ? times : overlap.intervals });
    transitions[index].inputs.push({ place, weights });
  });
  // Copies are exact in size, while the lists that grew have room to spare, which adds up in a large model.
  for (const each of transitions) {
    each.inputs = each.inputs.slice();
    each.outputs = each.outputs.slice();
  }
  return { net: { places, transitions }, roles, free };
}
