// The cheapest markings that meet all cuts, by branch and bound, with the tree of cases that proves it.
//
// A cut is met by raising one of its places above its limit. Cuts that share no place are separate problems. The bound
// at a node charges the unmet cuts one after another to the costs that they have not yet used up, which is a feasible
// solution of the dual linear program.
import { bucket } from "../base/lists.ts";
import { EXACT_STEP, type Work } from "../base/work.ts";
import { weakComponents } from "../math/graph.ts";
import { max, min, sum } from "../math/integer.ts";
import type { Design } from "../models/dataflow/sizing.ts";

export type Case =
  | Readonly<{ kind: "split"; place: number; atMost: bigint }>
  | Readonly<{ kind: "charges"; charges: readonly (readonly [cut: number, amount: bigint])[] }>;

/**
 * The best markings found for some places, and cases that rule out spending less than `extra` above the floors. Unless
 * the search was cut short, that is just what the markings cost.
 */
export type Solved = Readonly<{ design: Design; extra: bigint; cases: readonly Case[]; isExact: boolean }>;

export class Master {
  /** Each is the limits of one cut. */
  readonly cuts: Design[] = [];
  /** How many splits one group may take. */
  private patience: number = 200;
  private solved: Map<string, Solved> = new Map();

  constructor(
    private readonly floors: Design,
    private readonly priceOf: (place: number) => bigint,
  ) {}

  /** One solution per group of places that cuts tie together. Groups that no new cut touches are not solved again. */
  *solve(): Work<Solved[]> {
    const numbers = new Map([...this.floors.keys()].map((place, at) => [place, at]));
    const members = this.cuts.map((cut) => [...cut.keys()].map((place) => numbers.get(place) as number));
    const { of, count } = weakComponents(
      numbers.size,
      members.flatMap((list) => list.map((to) => ({ from: list[0], to }))),
    );
    const solved = new Map<string, Solved>();
    for (const group of bucket(count, this.cuts.keys(), (cut) => of[members[cut][0]])) {
      if (group.length === 0) continue;
      const key = `${group[group.length - 1]}`;
      solved.set(
        key,
        this.solved.get(key) ?? (yield* new Search(this.cuts, this.floors, this.priceOf, group, this.patience).run()),
      );
    }
    this.solved = solved;
    return [...solved.values()];
  }

  /** Has the groups that were cut short searched further next time. */
  tryHarder(): void {
    this.patience *= 4;
    this.solved = new Map([...this.solved].filter(([, { isExact }]) => isExact));
  }
}

/** Raising `place` to `tokens` meets the cut, and costs `cost`. */
type Option = Readonly<{ place: number; tokens: bigint; cost: bigint }>;
type Unmet = Readonly<{ cut: number; options: readonly Option[] }>;

class Search {
  private readonly least: Map<number, bigint>;
  private readonly most: Map<number, bigint> = new Map();
  private best: Readonly<{ design: Design; extra: bigint }>;
  /** The lowest bound of a case that was given up. */
  private weakest: bigint | undefined;

  constructor(
    private readonly cuts: readonly Design[],
    floors: Design,
    private readonly priceOf: (place: number) => bigint,
    private readonly group: readonly number[],
    private splitsLeft: number,
  ) {
    this.least = new Map(
      group.flatMap((cut) => [...cuts[cut].keys()].map((place) => [place, floors.get(place) as bigint] as const)),
    );
    this.best = { design: this.least, extra: 0n };
  }

  *run(): Work<Solved> {
    yield* this.guess();
    const cases = yield* this.explore(this.group, 0n);
    const extra = min(this.best.extra, this.weakest ?? this.best.extra);
    return { design: this.best.design, extra, cases, isExact: extra === this.best.extra };
  }

  /** A first solution: meet each unmet cut the cheapest way, and then lower each place as far as the cuts allow. */
  private *guess(): Work<void> {
    const design = new Map(this.least);
    const tokens = (place: number): bigint => design.get(place) as bigint;
    const naming = new Map([...design.keys()].map((place) => [place, [] as Design[]]));
    for (const cut of this.group.map((at) => this.cuts[at]).sort((a, b) => a.size - b.size)) {
      for (const place of cut.keys()) naming.get(place)?.push(cut);
      const cost = ([place, limit]: readonly [number, bigint]): bigint =>
        this.priceOf(place) * (limit + 1n - tokens(place));
      const [place, limit] = [...cut].reduce((a, b) => (cost(b) < cost(a) ? b : a));
      design.set(place, max(tokens(place), limit + 1n));
    }
    let extra = 0n;
    for (const [place, cuts] of naming) {
      const needing = cuts.filter((cut) =>
        [...cut].every(([other, limit]) => other === place || tokens(other) <= limit),
      );
      const least = this.least.get(place) as bigint;
      design.set(
        place,
        needing.reduce((most, cut) => max(most, (cut.get(place) as bigint) + 1n), least),
      );
      extra += this.priceOf(place) * (tokens(place) - least);
      yield cuts.length * 4 * EXACT_STEP;
    }
    this.best = { design, extra };
  }

  private *explore(open: readonly number[], spent: bigint): Work<Case[]> {
    const unmet = this.unmetAmong(open);
    yield (open.length + 1) * 10 * EXACT_STEP;
    if (unmet.length === 0 && spent < this.best.extra) this.best = { design: new Map(this.least), extra: spent };
    const charges = this.charge(unmet, this.best.extra - spent);
    const bound = spent + sum(charges.map(([, amount]) => amount));
    if (bound >= this.best.extra) return [{ kind: "charges", charges }];
    if (this.splitsLeft-- <= 0) {
      this.weakest = min(bound, this.weakest ?? bound);
      return [{ kind: "charges", charges }];
    }

    const { place, tokens, cost } = unmet[0].options.reduce((a, b) => (b.cost < a.cost ? b : a));
    const rest = unmet.map(({ cut }) => cut);
    const [least, most] = [this.least.get(place) as bigint, this.most.get(place)];
    this.least.set(place, tokens);
    const raised = yield* this.explore(rest, spent + cost);
    this.least.set(place, least);
    this.most.set(place, tokens - 1n);
    const kept = yield* this.explore(rest, spent);
    if (most === undefined) this.most.delete(place);
    else this.most.set(place, most);
    return [{ kind: "split", place, atMost: tokens - 1n }, ...kept, ...raised];
  }

  /** The most constrained first: by fewest options, and then by the dearest cheapest option. */
  private unmetAmong(open: readonly number[]): Unmet[] {
    const unmet: (Unmet & { cheapest: bigint })[] = [];
    for (const cut of open) {
      const all = [...this.cuts[cut]].map(([place, limit]): Option => {
        return {
          place,
          tokens: limit + 1n,
          cost: this.priceOf(place) * (limit + 1n - (this.least.get(place) as bigint)),
        };
      });
      if (all.some(({ cost }) => cost <= 0n)) continue;
      const options = all.filter(({ place, tokens }) => tokens <= (this.most.get(place) ?? tokens));
      unmet.push({ cut, options, cheapest: options.reduce((least, { cost }) => min(least, cost), this.best.extra) });
    }
    return unmet.sort((a, b) => a.options.length - b.options.length || Number(b.cheapest - a.cheapest));
  }

  /** Charges cuts until `wanted` is reached or the costs are used up. */
  private charge(unmet: readonly Unmet[], wanted: bigint): [number, bigint][] {
    const charged = new Map<number, { cost: bigint; amount: bigint }[]>();
    const charges: [number, bigint][] = [];
    let missing = wanted;
    for (const { cut, options } of unmet) {
      const amount = options.reduce(
        (most, { place, cost }) => min(most, unused(charged.get(place) ?? [], cost)),
        missing,
      );
      if (amount <= 0n) continue;
      for (const { place, cost } of options) {
        charged.set(
          place,
          [...(charged.get(place) ?? []), { cost, amount }].sort((a, b) => Number(a.cost - b.cost)),
        );
      }
      charges.push([cut, amount]);
      missing -= amount;
    }
    return charges;
  }
}

/** What can still be charged to a raise that costs `cost`, without overdrawing it or any dearer raise of the place. */
function unused(charged: readonly Readonly<{ cost: bigint; amount: bigint }>[], cost: bigint): bigint {
  let [left, owed] = [cost, 0n];
  for (const each of charged) {
    owed += each.amount;
    left = min(left, max(each.cost, cost) - owed);
  }
  return left;
}
