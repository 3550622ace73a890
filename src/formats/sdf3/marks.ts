// What netlift adds to the SDF3 files that it writes.
//
// Other tools must see capacities and seriality as ordinary channels, or they would find another period. Attributes
// in our own namespace, which those tools ignore, say which channels these are, so that we can fold them back. A mark
// is believed only if the channel really has the shape that it claims, so an edited file is never misread.
import type { Actor, Channel } from "../../models/dataflow/types.ts";

export const NAMESPACE: string = "urn:netlift:sdf3:1";

export const MARK = {
  /** On a reverse channel: the name of the channel whose free room it holds. */
  spaceOf: "netlift:spaceOf",
  /** On a self-loop that limits how many firings overlap. */
  slots: "netlift:slots",
  /** On the channels of one multi-reader buffer: its name. */
  readerOf: "netlift:readerOf",
  copy: "netlift:copy",
  fixed: "netlift:fixed",
  sync: "netlift:sync",
  unit: "netlift:unit",
} as const;

export type Marked = Readonly<{ channel: number; spaceOf: string | undefined; slots: boolean }>;

const same = (a: readonly bigint[], b: readonly bigint[]): boolean =>
  a.length === b.length && a.every((value, at) => value === b[at]);

/** Turns marked channels back into capacities and overlap limits. Changes `actors` and returns the other channels. */
export function foldMarked(actors: Actor[], channels: Channel[], marked: readonly Marked[]): Channel[] {
  if (marked.length === 0) return channels;
  const isMarked = new Set(marked.map((mark) => mark.channel));
  const plain = new Map(channels.flatMap((channel, at) => (isMarked.has(at) ? [] : [[channel.name, at] as const])));
  const folded = new Set<number>();
  for (const { channel: at, spaceOf, slots } of marked) {
    const mark = channels[at];
    const owner = spaceOf === undefined ? undefined : plain.get(spaceOf);
    if (owner !== undefined && mirrors(mark, channels[owner])) {
      const capacity = BigInt(mark.tokens) + BigInt(channels[owner].tokens);
      channels[owner] = { ...channels[owner], capacity, fixed: mark.fixed };
      folded.add(at);
    } else if (slots && limitsOverlap(mark, actors[mark.from])) {
      actors[mark.from] = { ...actors[mark.from], overlap: { kind: "slots", slots: BigInt(mark.tokens) } };
      folded.add(at);
    }
  }
  return channels
    .filter((_, at) => !folded.has(at))
    .map((each) => ({ ...each, fixed: each.fixed && each.capacity !== undefined }));
}

const mirrors = (mark: Channel, owner: Channel): boolean =>
  owner.capacity === undefined &&
  mark.from === owner.to &&
  mark.to === owner.from &&
  same(mark.produce, owner.consume) &&
  same(mark.consume, owner.produce);

const limitsOverlap = (mark: Channel, { overlap }: Actor): boolean =>
  overlap.kind === "slots" &&
  overlap.slots === undefined &&
  mark.from === mark.to &&
  mark.tokens !== 0n &&
  [...mark.produce, ...mark.consume].every((rate) => rate === 1n);

const isTwin = (a: Channel, b: Channel): boolean =>
  a.from !== a.to &&
  same(a.produce, b.produce) &&
  (["from", "tokens", "capacity", "fixed", "sync", "width"] as const).every((field) => a[field] === b[field]);

/** Joins the channels that `buffers` marks, by channel name, as the readers of one buffer. */
export function joinReaders(channels: readonly Channel[], buffers: ReadonlyMap<string, string>): readonly Channel[] {
  if (buffers.size === 0) return channels;
  const names = new Set(channels.map((channel) => channel.name));
  const groups = new Map<string, Channel[]>();
  for (const channel of channels) {
    const buffer = buffers.get(channel.name);
    const name = buffer === undefined || names.has(buffer) ? channel.name : buffer;
    groups.set(name, [...(groups.get(name) ?? []), channel]);
  }
  return [...groups].flatMap(([name, readers]) => {
    const isOneBuffer = readers.length > 1 && readers.every((reader) => isTwin(reader, readers[0]));
    return isOneBuffer ? readers.map((channel, reader) => ({ ...channel, name, reader })) : readers;
  });
}
