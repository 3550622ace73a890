// Brute force for dataflow graphs: one firing and one token at a time. It shares no code with src/.
import { TICKS } from "../support/graphs.ts";

const gcd = (a, b) => (b === 0 ? Math.abs(a) : gcd(b, a % b));
const sum = (values) => values.reduce((a, b) => a + b, 0);

/** Every queue of tokens that the meaning of a model implies. */
function queuesOf({ actors, channels }) {
  const queues = [];
  for (const { from, to, produce, consume, tokens, capacity, latency, credit } of channels) {
    queues.push({ from, to, produce, consume, tokens, delays: actors[from].times.map((time) => time + latency) });
    if (capacity === undefined) continue;
    const delays = actors[to].times.map((time) => time + credit);
    queues.push({ from: to, to: from, produce: consume, consume: produce, tokens: capacity - tokens, delays });
  }
  actors.forEach(({ times, overlap, interval }, at) => {
    const ones = times.map(() => 1);
    const delays = overlap === "interval" ? times.map(() => interval) : times;
    if (overlap !== "concurrent")
      queues.push({ from: at, to: at, produce: ones, consume: ones, tokens: overlap === "slots" ? 2 : 1, delays });
  });
  return queues;
}

const phaseOf = ({ prefix, times }, firing) =>
  firing < prefix ? firing : prefix + ((firing - prefix) % (times.length - prefix));

/** The least balanced numbers of phase cycles, and the connected parts, or undefined. */
export function repetitions({ actors, channels }) {
  const rates = channels
    .map(({ from, to, produce, consume }) => [
      from,
      to,
      sum(produce.slice(actors[from].prefix)),
      sum(consume.slice(actors[to].prefix)),
    ])
    .filter(([, , p, c]) => p + c > 0);
  if (rates.some(([, , p, c]) => p === 0 || c === 0)) return undefined;
  const counts = actors.map(() => 0);
  const parts = [];
  for (const root of actors.keys()) {
    if (counts[root] > 0) continue;
    const part = [root];
    counts[root] = 1;
    for (const known of part) {
      for (const [from, to, p, c] of rates) {
        const [other, times, over] = from === known ? [to, p, c] : to === known ? [from, c, p] : [];
        if (other === undefined || counts[other] > 0) continue;
        const count = counts[known] * times;
        for (const member of part) counts[member] *= over;
        counts[other] = count;
        part.push(other);
      }
    }
    const divisor = part.reduce((shared, member) => gcd(shared, counts[member]), 0);
    for (const member of part) counts[member] /= divisor;
    parts.push(part);
  }
  return rates.every(([from, to, p, c]) => counts[from] * p === counts[to] * c) ? { counts, parts } : undefined;
}

/** Fires round after round. In these small graphs, what still fires late in a long run fires for ever. */
export function progress(graph, rounds = 400) {
  const queues = queuesOf(graph).map((queue) => ({ ...queue }));
  const fired = graph.actors.map(() => 0);
  const last = graph.actors.map(() => -1);
  const [inputs, outputs] = ["to", "from"].map((end) =>
    graph.actors.map((_, at) => queues.filter((queue) => queue[end] === at)),
  );
  for (let round = 0; round < rounds; round++) {
    graph.actors.forEach((actor, at) => {
      const phase = phaseOf(actor, fired[at]);
      if (inputs[at].some((queue) => queue.tokens < queue.consume[phase])) return;
      for (const queue of inputs[at]) queue.tokens -= queue.consume[phase];
      for (const queue of outputs[at]) queue.tokens += queue.produce[phase];
      fired[at]++;
      last[at] = round;
    });
  }
  const going = last.map((round) => round > rounds / 2);
  return { live: going.every(Boolean), "deadlock-free": going.some(Boolean), "quasi-live": !fired.includes(0) };
}

/** One arc per token of an iteration, and one from each firing to the next. `back` counts iterations. */
function expansion(graph, counts) {
  const cycle = ({ times, prefix }) => times.length - prefix;
  const firings = graph.actors.map((actor, at) => counts[at] * cycle(actor));
  const arcs = firings.flatMap((count, at) =>
    Array.from({ length: count }, (_, firing) => ({
      from: [at, firing],
      to: [at, (firing + 1) % count],
      time: 0,
      back: firing === count - 1 ? 1 : 0,
    })),
  );
  for (const { from, to, produce, consume, tokens, delays } of queuesOf(graph)) {
    const [writer, reader] = [graph.actors[from], graph.actors[to]];
    const owners = (actor, at, rates) =>
      Array.from({ length: firings[at] }, (_, firing) =>
        new Array(rates[phaseOf(actor, actor.prefix + firing)]).fill(firing),
      ).flat();
    const [makers, takers] = [owners(writer, from, produce), owners(reader, to, consume)];
    const ahead = tokens + sum(produce.slice(0, writer.prefix)) - sum(consume.slice(0, reader.prefix));
    makers.forEach((firing, token) => {
      const back = Math.floor((token + ahead) / takers.length);
      const time = delays[phaseOf(writer, writer.prefix + firing)];
      arcs.push({ from: [from, firing], to: [to, takers[token + ahead - back * takers.length]], time, back });
    });
  }
  return arcs;
}

/** A cycle whose time exceeds num / den times its distance, by Bellman and Ford. */
function slowCycle(arcs, num, den) {
  const [label, via] = [new Map(), new Map()];
  const nodes = new Set(arcs.map((arc) => arc.to)).size;
  let changed = "";
  for (let round = 0; round <= nodes; round++) {
    changed = undefined;
    for (const arc of arcs) {
      const offer = (label.get(arc.from) ?? 0) + arc.time * den - arc.distance * num;
      if (offer <= (label.get(arc.to) ?? 0)) continue;
      label.set(arc.to, offer);
      via.set(arc.to, arc);
      changed = arc.to;
    }
    if (changed === undefined) return undefined;
  }
  for (let step = 0; step < nodes; step++) changed = via.get(changed).from;
  const cycle = [via.get(changed)];
  while (cycle.at(-1).from !== changed) cycle.push(via.get(cycle.at(-1).from));
  return cycle;
}

export function largestRatio(arcs) {
  for (let [num, den] = [0, 1]; ; ) {
    const cycle = slowCycle(arcs, num, den);
    if (!cycle) return [num, den];
    [num, den] = [sum(cycle.map((arc) => arc.time)), sum(cycle.map((arc) => arc.distance))];
    if (den <= 0) return undefined;
  }
}

export function spell(num, den) {
  const divisor = gcd(num, den);
  return den === divisor ? `${num / divisor}` : `${num / divisor}/${den / divisor}`;
}

/** For a consistent, live graph. */
export function selfTimedPeriod(graph) {
  const arcs = expansion(graph, repetitions(graph).counts);
  const [num, den] = largestRatio(
    arcs.map(({ from, to, time, back }) => ({ from: `${from}`, to: `${to}`, time, distance: back })),
  );
  return spell(num, den * TICKS);
}

/** The expansion folded onto one start per phase, by connected part. Distances are in 1 / `steps` iterations. */
function foldedParts(graph) {
  const { counts, parts } = repetitions(graph);
  const steps = counts.reduce((a, b) => (a * b) / gcd(a, b), 1);
  const fold = ([at, firing]) => {
    const phases = graph.actors[at].times.length;
    return [`${at},${firing % phases}`, (Math.floor(firing / phases) * steps) / counts[at]];
  };
  const arcs = expansion(graph, counts).map(({ from, to, time, back }) => {
    const [[tail, early], [head, late]] = [fold(from), fold(to)];
    return { actor: from[0], from: tail, to: head, time, distance: back * steps + late - early };
  });
  return { steps, parts: parts.map((part) => arcs.filter((arc) => part.includes(arc.actor))) };
}

/** For a consistent, live graph; undefined if it has no strictly periodic schedule. */
export function periodicPeriod(graph) {
  const { steps, parts } = foldedParts(graph);
  const ratios = parts.map(largestRatio);
  if (ratios.includes(undefined)) return undefined;
  const [num, den] = ratios.reduce((a, b) => (b[0] * a[1] > a[0] * b[1] ? b : a), [0, 1]);
  return spell(num * steps, den * TICKS);
}

/** Whether a consistent graph is live and has a strictly periodic schedule of num / den. */
export function keepsPeriod(graph, num, den = 1) {
  const { steps, parts } = foldedParts(graph);
  return parts.every((arcs) => !slowCycle(arcs, num * TICKS, den * steps)) && progress(graph, 120).live;
}
