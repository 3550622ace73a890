// Seeded graphs of any size, as `.lift` text.
//
//     npx tsx test/bench/generate.ts FAMILY ACTORS [SEED] > graph.lift
import { pathToFileURL } from "node:url";

function randomInts(seed) {
  let state = seed >>> 0 || 1;
  return (below) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % below;
  };
}

/**
 * Actor i fires `counts[i]` phase cycles per iteration, and moves flow / counts[i] tokens per cycle on every channel.
 * A channel that runs backwards holds one cycle's worth for each actor that it spans, which keeps every cycle live.
 */
function graph(name, size, seed, { counts, phases, links }) {
  const below = randomInts(seed);
  const flow = counts.reduce((a, b) => a * b);
  const actors = Array.from({ length: size }, () => ({
    moves: flow / counts[below(counts.length)],
    phases: 1 + below(phases),
  }));
  const before = [0];
  for (const { moves } of actors) before.push(before.at(-1) + moves);
  const rates = ({ moves, phases }) => {
    const cuts = [0, ...Array.from({ length: phases - 1 }, () => below(moves + 1)).sort((a, b) => a - b), moves];
    return cuts.slice(1).map((cut, at) => cut - cuts[at]);
  };
  return [
    `dataflow ${name}_${size}`,
    ...actors.map(({ phases }, at) => `actor a${at} time [${Array.from({ length: phases }, () => 1 + below(20))}]`),
    ...links(below).map(([from, to], at) => {
      const tokens = from < to ? 0 : before[from + 1] - before[to];
      return `channel c${at}: a${from}[${rates(actors[from])}] -> a${to}[${rates(actors[to])}] tokens ${tokens}`;
    }),
    "",
  ].join("\n");
}

const path = (size) => Array.from({ length: size - 1 }, (_, at) => [at, at + 1]);

/** A path, two short cuts per actor, and a way back over every few actors. */
function tangle(size, below) {
  const hops = (count) =>
    Array.from({ length: count }, () => below(size - 1)).map((from) => [from, Math.min(size - 1, from + 1 + below(8))]);
  const returns = path(size).flatMap(([at]) => (at % 4 === 0 ? [[Math.min(size - 1, at + 4 + below(6)), at]] : []));
  return [...path(size), ...hops(2 * size), ...returns];
}

export const FAMILIES = {
  /** A multirate pipeline whose last actor feeds the first. */
  chain: (size, seed) =>
    graph("chain", size, seed, { counts: [1, 2, 3], phases: 1, links: () => [...path(size), [size - 1, 0]] }),
  /** Cyclo-static, strongly connected, with a short iteration. */
  mesh: (size, seed) =>
    graph("mesh", size, seed, { counts: [2, 3, 5], phases: 4, links: (below) => tangle(size, below) }),
  /** A short cyclo-static pipeline with a skip connection over every other actor, for its trade-off curve. */
  skips: (size, seed) =>
    graph("skips", size, seed, {
      counts: [3, 4, 5],
      phases: 2,
      links: () => [...path(size), ...path(size - 1).flatMap(([at]) => (at % 2 === 0 ? [[at, at + 2]] : []))],
    }),
  /** A mesh with repetition counts that share no factor, which makes K-Iter unfold the whole iteration. */
  coprime: (size, seed) =>
    graph("coprime", size, seed, { counts: [101, 127, 163], phases: 3, links: (below) => tangle(size, below) }),
};

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  const [family, size, seed = "1"] = process.argv.slice(2);
  if (!Object.hasOwn(FAMILIES, family) || !(Number(size) >= 2)) {
    console.error(`usage: generate.ts ${Object.keys(FAMILIES).join("|")} ACTORS [SEED]`);
    process.exitCode = 2;
  } else process.stdout.write(FAMILIES[family](Number(size), Number(seed)));
}
