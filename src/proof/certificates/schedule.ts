// Start times that repeat, held against every dependency of an event graph.
//
// Number the tokens of an edge. A firing of the consumer must start after the end of each firing that made a token up
// to its last one. When the producer's start times repeat every A tokens and the consumer's every B, the two patterns
// meet at every shift by a multiple of g = gcd(A, B). So count tokens modulo g, and take off the time that whole
// multiples of g stand for. What is left is one sweep around a circle, however long the iteration is.
import { EXACT_STEP, type Work } from "../../base/work.ts";
import { Fraction } from "../../math/fraction.ts";
import { ceilDiv, compare, floorDiv, gcd, max } from "../../math/integer.ts";
import type { Edge, EventGraph } from "../../net/event-graph.ts";
import { demand } from "../flaw.ts";
import type { Schedule } from "../format.ts";
import type { Subject } from "../subject.ts";

type Event = Readonly<{ token: bigint; time: bigint }>;

/** `graph` has no prefix and holds just the transitions of the schedule. `counts` is its iteration, by node. */
export function* checkSchedule(
  subject: Subject,
  graph: EventGraph,
  counts: readonly bigint[],
  schedule: Schedule,
): Work<void> {
  const { places, transitions } = subject.net;
  const scale = BigInt(schedule.scale);
  demand(scale > 0n, "a schedule's scale must be positive");
  const period = Fraction.fromString(schedule.period).times(scale);
  const starts = graph.nodes.map(({ transition, phases }, node) => {
    const { name } = transitions[transition];
    const times = schedule.starts[name].map(BigInt);
    demand(times.length > 0 && times.length % phases === 0, () => `'${name}' needs a start for each of its phases`);
    const again = times[0] + floorDiv(period.num * BigInt(times.length / phases), period.den * counts[node]);
    const ordered = times.every((time, at) => time <= (times[at + 1] ?? again));
    demand(ordered, () => `the firings of '${name}' do not start in order`);
    return times;
  });
  for (const edge of graph.edges) {
    const [writes, reads] = [starts[edge.from], starts[edge.to]];
    const { produce, consume } = edge;
    const g = gcd(produce.movedBy(BigInt(writes.length)), consume.movedBy(BigInt(reads.length)));
    const lap = period.times(g).over(counts[edge.from] * produce.total);
    demand(lap.den === 1n, "the schedule's scale is too coarse for its period");
    const inTime = keepsUp(deliveries(edge, writes, scale, g, lap.num), needs(edge, reads, g, lap.num), lap.num);
    demand(
      inTime,
      () =>
        `'${transitions[graph.nodes[edge.to].transition].name}' starts before '${places[edge.place].name}' is ready`,
    );
    yield (writes.length + reads.length) * EXACT_STEP;
  }
}

function onCircle(token: bigint, time: bigint, g: bigint, lap: bigint): Event {
  const laps = floorDiv(token, g);
  return { token: token - laps * g, time: time - laps * lap };
}

/** Each firing that writes: its first token, and when that arrives. */
function deliveries(
  { produce, delays }: Edge,
  starts: readonly bigint[],
  scale: bigint,
  g: bigint,
  lap: bigint,
): Event[] {
  const events: Event[] = [];
  for (let firing = 0, made = 0n; firing < starts.length; firing++) {
    const phase = firing % produce.phases;
    if (produce.weights[phase] === 0n) continue;
    events.push(onCircle(made, starts[firing] + ceilDiv(delays[phase].num * scale, delays[phase].den), g, lap));
    made += produce.weights[phase];
  }
  return events;
}

/** Each firing that reads: its last token, and when it takes it. */
function needs({ consume, tokens }: Edge, starts: readonly bigint[], g: bigint, lap: bigint): Event[] {
  const events: Event[] = [];
  for (let firing = 0, last = -tokens - 1n; firing < starts.length; firing++) {
    const weight = consume.weights[firing % consume.phases];
    if (weight === 0n) continue;
    last += weight;
    events.push(onCircle(last, starts[firing], g, lap));
  }
  return events;
}

const byToken = (a: Event, b: Event): number => compare(a.token, b.token);

/** A need follows the deliveries before it on the circle, and all deliveries of the lap before. */
function keepsUp(delivered: Event[], needed: Event[], lap: bigint): boolean {
  delivered.sort(byToken);
  let latest = delivered.reduce((most, { time }) => max(most, time), delivered[0].time) - lap;
  let next = 0;
  return needed.sort(byToken).every(({ token, time }) => {
    for (; next < delivered.length && delivered[next].token <= token; next++)
      latest = max(latest, delivered[next].time);
    return time >= latest;
  });
}
