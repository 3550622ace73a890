// One change that gets a deadlocked event graph going: more tokens in one place of the cycle of waits.
import { type Work, within } from "../../base/work.ts";
import { gallop } from "../../math/search.ts";
import { eventGraphOf, keepEdges } from "../../net/event-graph.ts";
import { iterationOf } from "../../net/iteration.ts";
import { type Net, withTokens } from "../../net/net.ts";
import type { LivePart } from "../../proof/format.ts";
import type { Blocked } from "../methods/method.ts";
import { Reduced } from "../reduced.ts";
import { decideLiveness } from "./liveness.ts";

/** With `proof`, the fewest `more` tokens that make the whole net live. Without, those that end this one wait. */
export type Repair = Readonly<{ place: number; more: bigint; proof?: readonly LivePart[] }>;

/** The places that can only change together with a place, itself included. */
type Ties = (place: number) => readonly number[];

const EFFORT = 1e8;
const MOST_CANDIDATES = 8;

/** `blocked` lists the waits, the most welcome to change first. */
export function* findRepair(net: Net, blocked: readonly Blocked[], tiedTo: Ties): Work<Repair> {
  const [{ place, holds, needs }] = blocked;
  return (
    (yield* within(EFFORT, findCure(net, blocked.slice(0, MOST_CANDIDATES), tiedTo))) ?? { place, more: needs - holds }
  );
}

function* findCure(net: Net, blocked: readonly Blocked[], tiedTo: Ties): Work<Repair | undefined> {
  const graph = eventGraphOf(net);
  if (!graph || !iterationOf(graph).balanced) return undefined;
  const plain = new Reduced(net);
  for (const { place, holds, needs } of blocked) {
    const places = tiedTo(place);
    // In a balanced graph, if the rest is live without this place, then some number of tokens in it will do.
    if (
      !(yield* decideLiveness(
        plain,
        keepEdges(plain.whole, (edge) => !places.includes(edge.place)),
      )).live
    )
      continue;
    let proof: readonly LivePart[] | undefined;
    const more = yield* gallop(needs - holds - 1n, 1n, function* (extra) {
      const found = yield* decideLiveness(
        new Reduced(withTokens(net, new Map(places.map((each) => [each, net.places[each].tokens + extra])))),
      );
      if (found.live) proof = found.parts;
      return found.live;
    });
    return { place, more, proof };
  }
  return undefined;
}
