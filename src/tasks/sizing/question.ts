// A sizing question made ready for a search, and the answer when no depths are enough.
import { decideBalance } from "../../analysis/balance.ts";
import { placesIn } from "../../analysis/free-tokens.ts";
import type { Reduced } from "../../analysis/reduced.ts";
import { type Fastest, fastestPeriodic, fastestSelfTimed } from "../../analysis/timing/fastest.ts";
import { Stopped } from "../../base/budget.ts";
import { InputError } from "../../base/errors.ts";
import { allowedTokens, type Cost, type Sizing, sizingOf } from "../../models/dataflow/sizing.ts";
import type { Dataflow } from "../../models/dataflow/types.ts";
import type { EventGraph } from "../../net/event-graph.ts";
import { type Iteration, iterationOf } from "../../net/iteration.ts";
import { type Aim, aimOf, requirementsOf } from "../../proof/certificates/goal.ts";
import type { Evidence } from "../../proof/checker.ts";
import { ruleOf } from "../../proof/claims/size.ts";
import type { Allowed, ClaimOf, Discipline } from "../../proof/format.ts";
import { atFloors } from "../../synthesis/heuristics.ts";
import { marked, type Oracle, starves } from "../../synthesis/oracle.ts";
import { type Where, whereNamed } from "../explain.ts";
import type { Job } from "../job.ts";
import { reduceForTime } from "../timed.ts";

export type Infeasible = Readonly<{
  verdict: "fails";
  capacities: null;
  /** `zero-period`: only unlimited depths reach it. `no-tokens`: no choice of the free tokens fits the capacities. */
  cause: "inconsistent" | "deadlock" | "aperiodic" | "too-slow" | "zero-period" | "no-tokens";
  culprits?: Where;
  /** The best period that unlimited depths allow. */
  fastest?: string;
  evidence: Evidence;
}>;

type Refutation = ClaimOf<"unsizable">["certificate"];

/** The model is consistent, and live with the largest depths. */
export class Question {
  private best: Promise<Fastest | undefined> | undefined;

  private constructor(
    readonly job: Job,
    readonly discipline: Discipline,
    readonly cost: Cost,
    readonly allowed: Allowed,
    readonly sizing: Sizing,
    readonly iteration: Iteration,
    readonly reduced: Reduced,
  ) {}

  static async pose(
    job: Job,
    model: Dataflow,
    discipline: Discipline,
    cost: Cost,
    allowed: Allowed,
  ): Promise<Question | Infeasible> {
    const sizing = sizingOf(model, cost, ruleOf(allowed));
    const crowded = sizing.buffers.find(({ space }) => allowedTokens(sizing, space, 0n) === undefined);
    if (crowded)
      throw new InputError(
        "usage",
        `no allowed depth can hold the initial tokens of '${crowded.name}'`,
        "add a larger one to --depths",
      );
    const { lowered, graph, variableOf } = sizing;
    const refute = async (
      cause: Infeasible["cause"],
      certificate: Refutation,
      places: readonly string[],
    ): Promise<Infeasible> => {
      const evidence = await job.prove({ type: "unsizable", discipline, goal: "any", allowed, certificate });
      return { verdict: "fails", capacities: null, cause, culprits: whereNamed(lowered, places), evidence };
    };
    const iteration = iterationOf(graph);
    if (!iteration.balanced) {
      const places = iteration.cycle.map((edge) => lowered.net.places[edge.place].name);
      return refute("inconsistent", { kind: "evidence", evidence: decideBalance(lowered.net, graph).evidence }, places);
    }
    const obstacle = (await job.budget.run(starves(sizing, graph, new Map())))?.obstacle;
    if (obstacle) return refute("deadlock", { kind: "obstacle", obstacle }, placesIn(obstacle));
    return new Question(
      job,
      discipline,
      cost,
      allowed,
      sizing,
      iteration,
      await reduceForTime(job, lowered.net, variableOf.keys()),
    );
  }

  /** What unlimited depths allow. It is missing if they allow no strictly periodic schedule. */
  fastest(): Promise<Fastest | undefined> {
    const { job, discipline, sizing, reduced, iteration } = this;
    const fullest = (graph: EventGraph): EventGraph => marked(sizing, graph, new Map());
    this.best ??= job.budget.run(
      discipline === "periodic"
        ? fastestPeriodic(reduced, fullest(reduced.graph), iteration)
        : fastestSelfTimed(reduced.net, fullest(sizing.graph), iteration),
    );
    return this.best;
  }

  /** `goal` is `require`, `any` or a period. */
  aimAt(goal: string): Aim {
    return aimOf(this.sizing, this.iteration, this.discipline, requirementsOf(this.sizing, goal));
  }

  /** The answer if the oracle's aim is out of reach of any depths. */
  async outOfReach(oracle: Oracle, goal: string): Promise<Infeasible | undefined> {
    const { aim } = oracle;
    // Unlimited depths may reach the period 0, but any finite ones then show a cycle that takes time.
    const ample = new Map([...atFloors(aim).keys()].map((place) => [place, this.tokensPerIteration(place)]));
    for (const design of aim.periods.some((period) => period.isZero) ? [new Map(), ample] : [new Map()]) {
      const result = await this.job.budget.run(oracle.test(design));
      if (result.works || (result.places.length > 0 && design.size > 0)) continue;
      if (!result.obstacle)
        throw new Stopped("the period is out of reach, but the cycle that shows it is too long to trace");
      return this.refute(goal, { kind: "obstacle", obstacle: result.obstacle });
    }
    return undefined;
  }

  async refute(goal: string, certificate: Refutation): Promise<Infeasible> {
    const evidence = await this.job.prove({
      type: "unsizable",
      discipline: this.discipline,
      goal,
      allowed: this.allowed,
      certificate,
    });
    const failed = { verdict: "fails", capacities: null, evidence } as const;
    if (certificate.kind !== "obstacle") return { ...failed, cause: "no-tokens" };
    const [culprits, fastest] = [whereNamed(this.sizing.lowered, placesIn(certificate.obstacle)), await this.fastest()];
    if (!fastest) return { ...failed, cause: "aperiodic", culprits };
    return {
      ...failed,
      cause: fastest.period.isZero ? "zero-period" : "too-slow",
      culprits,
      fastest: `${fastest.period}`,
    };
  }

  /** With this many an open place never blocks the first iteration, so the graph is live. */
  private tokensPerIteration(place: number): bigint {
    const { to, consume } = this.sizing.graph.edges[place];
    return consume.sums[consume.prefix] + (this.iteration.counts[to] + 1n) * consume.total;
  }
}
