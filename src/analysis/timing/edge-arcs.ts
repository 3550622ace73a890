// The difference constraints that one edge puts on start times that repeat.
//
// Count the edge's tokens in laps of g, the gcd of what its two ends move before their starts repeat. A reading firing
// waits for a writing firing some laps back, and for one lap more if its last token comes before the writer's first
// on the circle of one lap. Stated pair by pair that is writers x readers arcs, which is what K-Iter builds. Here the
// circle itself becomes a ring of extra nodes that writers feed and readers tap, so the arcs number writers + readers.
import { filled } from "../../base/lists.ts";
import type { Work } from "../../base/work.ts";
import { compare, floorDiv, gcd, max } from "../../math/integer.ts";
import type { Edge } from "../../net/event-graph.ts";
import type { Rates } from "../../net/rates.ts";

/** Ends of arcs are firings of the producer and the consumer, or `~k` for node `k` of the ring. */
export type EdgeArcs = Readonly<{ ringSize: number; tails: number[]; heads: number[]; laps: bigint[] }>;

/** One edge can have millions of arcs, so even its own loops pause after this many. */
export const CHUNK: number = 20_000;

type Spot = Readonly<{ firing: number; lap: bigint; token: bigint }>;

/** Where on the circle each firing that moves tokens lies. `skip` is 1 for the end of its tokens, 0 for their start. */
function* spots(rates: Rates, cycles: number, skip: 0 | 1, shift: bigint, g: bigint): Work<Spot[]> {
  const found: Spot[] = [];
  for (let cycle = 0, before = shift; cycle < cycles; cycle++, before += rates.total) {
    for (let phase = 0; phase < rates.phases; phase++) {
      if (rates.weights[phase] === 0n) continue;
      const position = before + rates.sums[phase + skip];
      const lap = floorDiv(position, g);
      if (found.push({ firing: cycle * rates.phases + phase, lap, token: position - lap * g }) % CHUNK === 0)
        yield CHUNK;
    }
  }
  return found;
}

/** More arcs than this are not kept for reuse. */
const MOST_CACHED = 4_000_000;

/** Arcs by all that they depend on. Equal edges share them, and a new round builds only those whose ends changed. */
export class ArcCache {
  private readonly known: Map<Rates, Map<Rates, Map<string, EdgeArcs>>> = new Map();
  private size: number = 0;

  find(edge: Edge, writerCycles: number, readerCycles: number): EdgeArcs | undefined {
    return this.known.get(edge.produce)?.get(edge.consume)?.get(`${edge.tokens} ${writerCycles} ${readerCycles}`);
  }

  *build(edge: Edge, writerCycles: number, readerCycles: number): Work<EdgeArcs> {
    const key = `${edge.tokens} ${writerCycles} ${readerCycles}`;
    const arcs = yield* edgeArcs(edge, writerCycles, readerCycles);
    this.size += arcs.tails.length + 20;
    if (this.size > MOST_CACHED) {
      this.known.clear();
      this.size = 0;
    }
    const byReader = this.known.get(edge.produce) ?? new Map<Rates, Map<string, EdgeArcs>>();
    this.known.set(edge.produce, byReader.set(edge.consume, (byReader.get(edge.consume) ?? new Map()).set(key, arcs)));
    return arcs;
  }
}

function* edgeArcs({ produce, consume, tokens }: Edge, writerCycles: number, readerCycles: number): Work<EdgeArcs> {
  const g = gcd(produce.total * BigInt(writerCycles), consume.total * BigInt(readerCycles));
  const writers = yield* spots(produce, writerCycles, 0, 0n, g);
  const readers = yield* spots(consume, readerCycles, 1, -tokens - 1n, g);
  const isFew = writers.length * readers.length <= 2 * (writers.length + readers.length);
  return isFew ? allPairs(writers, readers) : yield* throughRing(writers, readers);
}

function add({ tails, heads, laps }: EdgeArcs, tail: number, head: number, back: bigint): void {
  tails.push(tail);
  heads.push(head);
  laps.push(back);
}

function allPairs(writers: readonly Spot[], readers: readonly Spot[]): EdgeArcs {
  // Most edges have one arc, and lists that grow by `push` would reserve room for sixteen.
  const size = writers.length * readers.length;
  const arcs: EdgeArcs = { ringSize: 0, tails: filled(size, 0), heads: filled(size, 0), laps: filled(size, 0n) };
  let arc = 0;
  for (const writer of writers) {
    for (const reader of readers) {
      arcs.tails[arc] = writer.firing;
      arcs.heads[arc] = reader.firing;
      arcs.laps[arc++] = writer.lap - reader.lap + (reader.token < writer.token ? 1n : 0n);
    }
  }
  return arcs;
}

const byToken = (a: Spot, b: Spot): number => compare(a.token, b.token);

function* throughRing(writers: Spot[], readers: Spot[]): Work<EdgeArcs> {
  const arcs: EdgeArcs = { ringSize: 0, tails: [], heads: [], laps: [] };
  // With this offset no arc out of the ring gains time, so the ring's own floor of 0 never holds a reader back.
  const offset = readers.reduce((most, { lap }) => max(most, lap), readers[0].lap);
  writers.sort(byToken);
  if (writers.length > CHUNK) yield CHUNK;
  readers.sort(byToken);
  // The first writer begins at token 0, so every reader comes after some writer.
  let ringSize = 0;
  for (let writer = 0, reader = 0; writer < writers.length; ringSize++) {
    if (ringSize % CHUNK === CHUNK - 1) yield CHUNK;
    const node = ~ringSize;
    if (ringSize > 0) add(arcs, node + 1, node, 0n);
    for (; writer < writers.length && !(readers[reader]?.token < writers[writer].token); writer++) {
      add(arcs, writers[writer].firing, node, writers[writer].lap - offset);
    }
    for (; reader < readers.length && !(writers[writer]?.token <= readers[reader].token); reader++) {
      add(arcs, node, readers[reader].firing, offset - readers[reader].lap);
    }
  }
  if (ringSize > 1) add(arcs, ~(ringSize - 1), ~0, 1n);
  return { ...arcs, ringSize };
}
