// Puts the question to Z3: starvation in an event graph, and linear invariants in any net.
//
// It works on the net as lowered, not reduced, so that it is a second opinion on the rules too.
import type { Budget } from "../../base/budget.ts";
import { bug } from "../../base/errors.ts";
import { leastIntegers } from "../../math/fraction.ts";
import { atLeast, atMost, equal, Program } from "../../math/linear.ts";
import { dependencies, type EventGraph, eventGraphOf } from "../../net/event-graph.ts";
import type { Net, Property } from "../../net/net.ts";
import { cycleEffect } from "../../net/rates.ts";
import type { Certificate } from "../../proof/format.ts";
import { starvationProgram } from "../../proof/queries/starvation.ts";
import { byName } from "../balance.ts";
import { heldBy, neededBy } from "../liveness/runner.ts";
import type { Finding, Method, Settings } from "./method.ts";

export class Z3Method implements Method {
  /** `witness` adds a trace and an explanation to a failure, which the solver's answer lacks. */
  constructor(
    private readonly net: Net,
    private readonly settings: Settings,
    private readonly witness: Method,
  ) {}

  async decide(property: Property, budget: Budget): Promise<Finding | undefined> {
    const finding = await this.ask(property, budget);
    if (!finding || finding.holds) return finding;
    const shown = await this.witness.decide(property, budget);
    if (shown?.holds) bug(`Z3 and the direct method disagree on '${property}'`);
    return { ...shown, ...finding, evidence: [...finding.evidence, ...(shown?.evidence ?? [])] };
  }

  private async ask(property: Property, budget: Budget): Promise<Finding | undefined> {
    if (property === "consistent") return this.consistency(budget);
    if (property === "bounded") return this.boundedness(budget);
    const graph = eventGraphOf(this.net);
    return graph && (property === "live" || property === "deadlock-free")
      ? this.starvation(graph, property, budget)
      : undefined;
  }

  private async starvation(graph: EventGraph, question: "live" | "deadlock-free", budget: Budget): Promise<Finding> {
    const { program, counters } = starvationProgram(graph, question);
    const query = program.toSmt();
    const values = await this.settings.z3.solve(query, program.sorts.length, budget);
    if (!values) return found(true, { kind: "solver", question, query });
    const starves = counters.map((counter) => values[counter.starves].num > 0n);
    const fired = counters.map(
      ({ laps, position }, node) => values[laps].num * BigInt(graph.nodes[node].phases) + values[position].num,
    );
    const short = dependencies(graph).edges.filter(
      (edge) => starves[edge.from] && starves[edge.to] && heldBy(edge, fired) < neededBy(edge, fired),
    );
    const waits = [...new Map(short.map((edge) => [edge.to, edge.place]))].map(
      ([node, place]) => [this.net.transitions[node].name, `${fired[node]}`, this.net.places[place].name] as const,
    );
    return found(false, { kind: "starved", waits });
  }

  /** Either positive counts restore the marking or, by Stiemke's theorem, some weighted sum of tokens only grows. */
  private async consistency(budget: Budget): Promise<Finding> {
    const { places, transitions } = this.net;
    const columns = this.columns();
    const rows = places.map((): [number, bigint][] => []);
    for (const [transition, column] of columns.entries())
      for (const [place, effect] of column) rows[place].push([transition, effect]);
    const counts = await this.solve(
      transitions.length,
      1n,
      rows.map((row) => equal(row, 0n)),
      budget,
    );
    if (counts) return found(true, { kind: "balance", counts: byName(transitions, counts) });
    const gains = [...columns.map((column) => atLeast(column, 0n)), atLeast(columns.flat(), 1n)];
    const weights =
      (await this.solve(places.length, undefined, gains, budget)) ?? bug("Z3 contradicts Stiemke's theorem");
    return found(false, { kind: "imbalance", weights: byName(places, weights) });
  }

  private async boundedness(budget: Budget): Promise<Finding | undefined> {
    const weights = await this.solve(
      this.net.places.length,
      1n,
      this.columns().map((column) => atMost(column, 0n)),
      budget,
    );
    return weights && found(true, { kind: "weights", weights: byName(this.net.places, weights), finite: [] });
  }

  private columns(): [number, bigint][][] {
    return this.net.transitions.map((transition) => [...cycleEffect(transition)]);
  }

  /** The constraints hold for any positive multiple of a solution, so reals will do, scaled to integers. */
  private async solve(
    variables: number,
    least: bigint | undefined,
    constraints: Program["constraints"],
    budget: Budget,
  ): Promise<bigint[] | undefined> {
    const program = new Program();
    for (let made = 0; made < variables; made++) {
      const variable = program.variable("Real");
      if (least !== undefined) program.require(atLeast([[variable, 1n]], least));
    }
    const values = await this.settings.z3.solve(program.toSmt(constraints), variables, budget);
    return values && leastIntegers(values);
  }
}

const found = (holds: boolean, certificate: Certificate): Finding => ({ holds, method: "z3", evidence: [certificate] });
