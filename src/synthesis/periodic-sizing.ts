// The cheapest depths, and free tokens, that allow a strictly periodic schedule.
//
// The search keeps a working design and a proved lower bound, and stops when they meet or time is up. It goes from
// cheap to dear: the bounds of single buffers, quick designs, cuts, and last the integer program, for which HiGHS
// proposes and Z3 confirms.
import type { Settings } from "../analysis/methods/method.ts";
import { type Budget, orStopped, Stopped } from "../base/budget.ts";
import { type Work, within } from "../base/work.ts";
import { isRestricted } from "../models/dataflow/depths.ts";
import { costOf, type Design } from "../models/dataflow/sizing.ts";
import type { Bound, ClaimOf } from "../proof/format.ts";
import { fitsProgram, PeriodicProgram } from "../proof/queries/periodic.ts";
import { Highs } from "../solve/highs.ts";
import { CutSearch, type Lesson, nameCut, strengthen } from "./cuts.ts";
import { atFloors, evenSplit, fewestTokens, fromSchedule, halfFull, shrink } from "./heuristics.ts";
import type { PeriodicOracle } from "./periodic-oracle.ts";

export type Sized = Readonly<{ kind: "sized"; design: Design; lowerBound: bigint; bound: Bound; stopped?: Stopped }>;
export type Unsizable = Readonly<{ kind: "unsizable"; certificate: ClaimOf<"unsizable">["certificate"] }>;

export type OnGap = (lowerBound: bigint, best: bigint | undefined) => void;

/** Cuts give a proof that needs no solver, so they get a few seconds' worth before the integer program is tried. */
const EFFORT_FOR_CUTS = 6e8;
const EFFORT_FOR_TIDYING = 1e8;

/** Unlimited depths must meet the aim. Throws `Stopped` only if it has no design at all by then. */
export async function sizePeriodic(
  oracle: PeriodicOracle,
  settings: Settings,
  budget: Budget,
  onGap: OnGap,
): Promise<Sized | Unsizable> {
  return new Search(oracle, settings, atFloors(oracle.aim), onGap).run(budget);
}

class Search {
  private best: Design | undefined;
  private lowerBound: bigint;
  private bound: Bound = { kind: "cases", cuts: [], groups: [] };
  private refutation: Unsizable | undefined;
  private readonly lessons: Lesson[] = [];

  constructor(
    private readonly oracle: PeriodicOracle,
    private readonly settings: Settings,
    private readonly floors: Design,
    private readonly onGap: OnGap,
  ) {
    this.lowerBound = this.costOf(floors);
  }

  async run(budget: Budget): Promise<Sized | Unsizable> {
    const stopped = await orStopped(this.narrow(budget));
    if (this.refutation) return this.refutation;
    if (!this.best) throw stopped ?? new Stopped("the model has too many phases for the integer program");
    const tidied = await orStopped(budget.run(within(EFFORT_FOR_TIDYING, fewestTokens(this.oracle, this.best))));
    const design = tidied instanceof Stopped || !tidied ? this.best : tidied;
    return { kind: "sized", design, lowerBound: this.lowerBound, bound: this.bound, stopped: stopped ?? undefined };
  }

  private costOf(design: Design): bigint {
    return costOf(this.oracle.aim.sizing, design);
  }

  private get bestCost(): bigint | undefined {
    return this.best && this.costOf(this.best);
  }

  private get isDone(): boolean {
    return this.refutation !== undefined || this.bestCost === this.lowerBound;
  }

  /** Keeps a design that is known to work, unless a cheaper one is. */
  private keep(design: Design): void {
    if (this.costOf(design) <= (this.bestCost ?? this.costOf(design))) this.best = design;
    this.onGap(this.lowerBound, this.bestCost);
  }

  private *offer(design: Design | undefined): Work<boolean> {
    const works = design !== undefined && (yield* this.oracle.test(design)).works;
    if (works) this.keep(design);
    return works;
  }

  private async narrow(budget: Budget): Promise<undefined> {
    const { aim } = this.oracle;
    // The program knows nothing of allowed depths, which the cuts handle well.
    const solvable = fitsProgram(aim) && !isRestricted(aim.sizing.rule);
    if (this.settings.engine === "auto" || !solvable) {
      await budget.run(this.findStart());
      if (!this.isDone) await orStopped(budget.share(0.4).run(this.improve()));
      const cuts = aim.sizing.lowered.free.length === 0 && !this.isDone;
      if (cuts) await this.closeByCuts(solvable ? budget.share(0.3) : budget, solvable ? EFFORT_FOR_CUTS : Infinity);
    }
    if (this.isDone) return undefined;
    budget.check();
    if (!solvable) throw new Stopped("the model has too many phases for the integer program");
    const program = new PeriodicProgram(aim);
    if (this.settings.engine === "auto") await orStopped(this.askHighs(program, budget.share(0.5)));
    await this.askZ3(program, budget);
    return undefined;
  }

  private *findStart(): Work<void> {
    if (yield* this.offer(this.floors)) return;
    if (!(yield* this.offer(evenSplit(this.oracle.aim)))) yield* this.offer(yield* fromSchedule(this.oracle));
  }

  private *improve(): Work<void> {
    const { sizing } = this.oracle.aim;
    const least = new Map(halfFull(sizing));
    for (const { space, tokens } of sizing.buffers)
      if (tokens !== undefined) least.set(space, this.floors.get(space) as bigint);
    if (this.best) yield* shrink(this.oracle, this.best, least, (design) => this.keep(design));
  }

  private async closeByCuts(budget: Budget, effort: number): Promise<void> {
    const search = new CutSearch(this.oracle.aim.sizing, this.floors);
    await orStopped(
      budget.run(
        within(
          effort,
          search.close(
            this.oracle,
            () => this.bestCost,
            (design) => this.keep(design),
          ),
        ),
      ),
    );
    [this.lowerBound, this.bound] = [search.lowerBound, search.certificate()];
    // A cut on one place is a bound, and makes the integer program much easier.
    this.lessons.push(...search.lessons.filter(({ limits }) => limits.size === 1));
  }

  private designFrom({ grains }: PeriodicProgram, values: readonly bigint[]): Design {
    const { open } = this.oracle.aim.sizing;
    return new Map([...grains].map(([place, variable]) => [place, values[variable] * (open.get(place)?.grain ?? 1n)]));
  }

  private async askHighs(program: PeriodicProgram, budget: Budget): Promise<void> {
    const highs = new Highs();
    const values = await highs.propose(program.program, program.cost, budget).finally(() => highs.close());
    const design = values && this.designFrom(program, values);
    if (design && this.fitsCapacities(design)) await budget.run(this.offer(design));
  }

  /** The oracle tests markings one by one, and would not notice rounding that overfills a capacity. */
  private fitsCapacities(design: Design): boolean {
    const { open, lowered } = this.oracle.aim.sizing;
    const held = (place: number | undefined): bigint => (place === undefined ? 0n : (design.get(place) as bigint));
    const kept = lowered.free.filter(({ data }) => open.get(data)?.price === 0n);
    const fits = kept.every(
      ({ data, space, capacity }) => capacity === undefined || held(data) + held(space) <= capacity,
    );
    return fits && [...design.values()].every((tokens) => tokens >= 0n);
  }

  /** Asks first for anything cheaper, as the best design is often optimal, and then halves the gap. */
  private async askZ3(program: PeriodicProgram, budget: Budget): Promise<void> {
    const { net } = this.oracle.aim.sizing.lowered;
    for (let below = this.bestCost; !this.isDone; ) {
      this.onGap(this.lowerBound, this.bestCost);
      const query = program.query(
        this.lessons.map((lesson) => lesson.limits),
        below,
      );
      const values = await this.settings.z3.solve(query, program.grains.size, budget);
      if (values) {
        const design = this.designFrom(
          program,
          values.map((value) => value.num),
        );
        const result = await budget.run(this.oracle.test(design));
        // The program knows only the schedule, so it can be met by a design that deadlocks in no time.
        if (result.works) this.keep(design);
        else this.lessons.push(await budget.run(strengthen(this.oracle, design, result)));
      } else {
        const certificate = {
          kind: "solver",
          cuts: this.lessons.map((lesson) => nameCut(net, lesson)),
          query,
        } as const;
        if (below === undefined) this.refutation = { kind: "unsizable", certificate };
        else [this.lowerBound, this.bound] = [below, certificate];
      }
      below = this.bestCost === undefined ? undefined : (this.lowerBound + this.bestCost + 1n) / 2n;
    }
  }
}
