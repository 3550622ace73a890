// The cheapest depths under self-timed execution, for one aim or for a series of ever tighter ones.
//
// Two searches share the time. One shrinks a design that works. The other learns cuts until the cheapest design that
// meets them all works, or costs as much as the first one's.
import { type Budget, orStopped, Stopped } from "../base/budget.ts";
import { race, type Work } from "../base/work.ts";
import { max } from "../math/integer.ts";
import { allowedDesign, costOf, type Design } from "../models/dataflow/sizing.ts";
import { CutSearch, strengthen } from "./cuts.ts";
import { atFloors, shrink } from "./heuristics.ts";
import type { Oracle } from "./oracle.ts";
import type { OnGap, Sized } from "./periodic-sizing.ts";

export class SelfTimedSearch {
  private readonly floors: Design;
  /** Cuts stay true when the aim tightens, so they are kept from one search to the next. */
  private readonly cuts: CutSearch;
  private best: Design | undefined;

  constructor(
    first: Oracle,
    private readonly onGap: OnGap,
  ) {
    this.floors = atFloors(first.aim);
    this.cuts = new CutSearch(first.aim.sizing, this.floors);
  }

  /** Some depths must meet the oracle's aim. Throws `Stopped` only if it has no design at all by then. */
  async cheapest(oracle: Oracle, budget: Budget, anytime: boolean): Promise<Sized> {
    this.best = undefined;
    const stopped = await orStopped(this.narrow(oracle, budget, anytime));
    if (!this.best) throw stopped;
    const lowerBound = costOf(oracle.aim.sizing, this.cuts.candidate);
    return {
      kind: "sized",
      design: this.best,
      lowerBound,
      bound: this.cuts.certificate(),
      stopped: stopped ?? undefined,
    };
  }

  private async narrow(oracle: Oracle, budget: Budget, anytime: boolean): Promise<undefined> {
    const keep = (design: Design): bigint => {
      const { sizing } = oracle.aim;
      if (!this.best || costOf(sizing, design) < costOf(sizing, this.best)) this.best = design;
      this.onGap(costOf(sizing, this.cuts.candidate), costOf(sizing, this.best));
      return costOf(sizing, this.best);
    };
    if (!anytime) return void (await budget.run(this.cuts.close(oracle, () => undefined, keep)));
    keep(await budget.run(this.generous(oracle)));
    const bestCost = (): bigint => keep(this.best as Design);
    const { floors, cuts } = this;
    const start = this.best as Design;
    let failed: Stopped | undefined;
    function* shrinking(): Work<undefined> {
      yield* shrink(oracle, start, floors, keep);
      return undefined;
    }
    function* bounding(): Work<true | undefined> {
      try {
        yield* boundEachBuffer(oracle, cuts, floors);
        yield* cuts.close(oracle, bestCost, keep);
        return true;
      } catch (error) {
        if (!(error instanceof Stopped)) throw error;
        failed = error;
        return undefined;
      }
    }
    await budget.run(race(bounding(), shrinking()));
    if (failed) throw failed;
    return undefined;
  }

  /** Gives every buffer room for more and more firings of its ends, until the design works. */
  private *generous(oracle: Oracle): Work<Design> {
    const { buffers, graph } = oracle.aim.sizing;
    for (let firings = 0n; ; firings = 2n * firings + 1n) {
      const design = new Map(
        buffers.map(({ data, space }) => {
          const { produce, consume } = graph.edges[data];
          return [
            space,
            (this.floors.get(space) as bigint) +
              firings * max(1n, produce.weights.reduce(max) + consume.weights.reduce(max)),
          ];
        }),
      );
      const allowed = allowedDesign(oracle.aim.sizing, design);
      if ((yield* oracle.test(allowed)).works) return allowed;
    }
  }
}

/** Each buffer alone between its own actors is quickly tested, and gives most of the lower bound. */
function* boundEachBuffer(oracle: Oracle, cuts: CutSearch, floors: Design): Work<void> {
  const { buffers, graph } = oracle.aim.sizing;
  for (const { ways, space } of buffers) {
    const pair = oracle.around(new Set(ways.flatMap(({ data }) => [graph.edges[data].from, graph.edges[data].to])));
    const design = new Map([[space, floors.get(space) as bigint]]);
    const result = yield* pair.test(design);
    if (!result.works) cuts.learn(yield* strengthen(pair, design, result));
  }
  yield* cuts.update();
}
