// Follows what each firing of a simulation waited for, backwards, to the cycle that sets the period.
import type { Dependency } from "../reduced.ts";
import type { History, Simulator } from "./simulator.ts";

/**
 * The dependencies on that cycle, in order. The state must have recurred. If the last segment is not a `whole`
 * recurrence, these are the stretch that lies within it.
 */
export function criticalPath(simulator: Simulator, whole: boolean): Dependency[] {
  const { history } = simulator;
  const slots = whole ? cycleIn(history) : sharedTrunk(history, simulator.remembered);
  const firingAt = (slot: number, node: number): number => simulator.fired[node] - (history.end[node] - slot);
  const dependencies: Dependency[] = [];
  for (const slot of slots.reverse()) {
    if (history.via[slot] < 0) continue;
    const { place, from, to } = simulator.edges[history.via[slot]];
    dependencies.push({ place, writer: firingAt(history.cause[slot], from), reader: firingAt(slot, to) });
  }
  return dependencies;
}

/** For each slot that was carried over, the slot of the same firing one segment later, and 0 for the others. */
function successors({ first, fresh, end }: History): Int32Array {
  const later = new Int32Array(first[first.length - 1]);
  for (let node = 0; node < first.length - 1; node++) {
    for (let slot = first[node]; slot < fresh[node]; slot++) later[slot] = slot + end[node] - fresh[node];
  }
  return later;
}

function cycleIn(history: History): number[] {
  const later = successors(history);
  const seenAt = new Int32Array(later.length);
  const path: number[] = [];
  for (let slot = history.end[0] - 1; ; slot = history.cause[slot]) {
    while (later[slot] > 0) slot = later[slot];
    if (seenAt[slot] > 0) return path.slice(seenAt[slot] - 1);
    seenAt[slot] = path.push(slot);
  }
}

/** The critical cycle passes through the state somewhere, so it holds whatever the paths from all of the state share. */
function sharedTrunk(history: History, remembered: Int32Array): number[] {
  const later = successors(history);
  const path: number[] = [];
  // Where a slot's path joins the first one, counted from 1.
  const joinsAt = new Int32Array(later.length);
  for (let slot = history.end[0] - 1; later[slot] === 0; slot = history.cause[slot]) joinsAt[slot] = path.push(slot);
  let trunk = 1;
  for (let node = 0; node < history.first.length - 1; node++) {
    for (let start = history.end[node] - remembered[node]; start < history.end[node]; start++) {
      let slot = start;
      for (; joinsAt[slot] === 0; slot = history.cause[slot]) {
        if (later[slot] > 0) return [];
        joinsAt[slot] = 1;
      }
      trunk = Math.max(trunk, joinsAt[slot]);
    }
  }
  return path.slice(trunk - 1);
}
