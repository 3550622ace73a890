// Whether some choice of the free initial tokens works.
//
// More data or more room never hurts. So a range of choices fails as a whole if it fails with the most data and the
// most room that any of them has. Ranges are halved until that happens or a choice works. A channel with no capacity
// has no upper end, and gets more tokens for as long as it is to blame.
import { Stopped } from "../base/budget.ts";
import { freeMarkings, type Lowered } from "../models/lowered.ts";
import { type Net, withTokens } from "../net/net.ts";
import type { Obstacle, TokenCases } from "../proof/format.ts";

/** What one net gave, and if it failed, why. */
export type Attempt<T> = Readonly<{ result: T; obstacle?: Obstacle }>;

/** The tokens that work, or the cases that rule all out. `result` is from the last net tried. */
export type Choice<T> = Readonly<{ result: T; net: Net } & ({ tokens: readonly bigint[] } | { cases: TokenCases })>;

type Range = Readonly<{ least: readonly bigint[]; most: readonly bigint[] }>;

/** Per channel. Only a cycle that loses tokens, which no supply can feed for ever, gets this far. */
const MOST_DOUBLINGS = 200;

export const placesIn = (obstacle: Obstacle): string[] =>
  obstacle.kind === "cycle" ? obstacle.cycle.map(([place]) => place) : obstacle.waits.map(([, , place]) => place);

/** `isFinal` tells an obstacle that no number of tokens can remove, whatever places it names. */
export async function chooseTokens<T>(
  { net, free }: Lowered,
  attempt: (net: Net) => Promise<Attempt<T>>,
  isFinal: (obstacle: Obstacle) => boolean = () => false,
): Promise<Choice<T>> {
  const supply = free.map(() => 0n);
  const tryWith = async (data: readonly bigint[], space: readonly bigint[]) => {
    for (let doublings = 0; doublings <= MOST_DOUBLINGS * free.length; doublings++) {
      const tokens = free.map(({ capacity }, at) => (capacity === undefined ? supply[at] : data[at]));
      const marked = free.length === 0 ? net : withTokens(net, freeMarkings(free, tokens, space));
      const tried = { ...(await attempt(marked)), net: marked, tokens };
      const blamed = new Set(tried.obstacle && !isFinal(tried.obstacle) ? placesIn(tried.obstacle) : []);
      const starved = [...free.keys()].filter((at) => free[at].capacity === undefined && blamed.has(free[at].name));
      if (starved.length === 0) return tried;
      for (const at of starved) supply[at] = 2n * supply[at] + 1n;
    }
    throw new Stopped("no number of free tokens that was tried is enough");
  };

  const cases: TokenCases[number][] = [];
  const waiting: Range[] = [{ least: free.map(() => 0n), most: free.map(({ capacity = 0n }) => capacity) }];
  for (;;) {
    const { least, most } = waiting.pop() as Range;
    const generous = await tryWith(most, least);
    if (generous.obstacle) {
      cases.push({ kind: "refuted", obstacle: generous.obstacle });
      if (waiting.length === 0) return { result: generous.result, net: generous.net, cases };
      continue;
    }
    const middle = least.map((low, at) => (low + most[at]) / 2n);
    const wide = [...free.keys()].filter((at) => least[at] < most[at]);
    const exact = wide.length === 0 ? generous : await tryWith(middle, middle);
    if (!exact.obstacle) return { result: exact.result, net: exact.net, tokens: exact.tokens };
    const blamed = new Set(placesIn(exact.obstacle));
    const isBlamed = (at: number): boolean =>
      blamed.has(free[at].name) || blamed.has(net.places[free[at].space as number].name);
    const at = wide.find(isBlamed) ?? wide[0];
    cases.push({ kind: "split", place: free[at].name, atMost: `${middle[at]}` });
    waiting.push({ least: least.with(at, middle[at] + 1n), most }, { least, most: most.with(at, middle[at]) });
  }
}
