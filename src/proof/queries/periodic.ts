// Strictly periodic sizing as an integer program, after "A new Approach for Minimizing Buffer Capacities with
// Throughput Constraint for Embedded System Design", here with phases.
//
// Each phase has a start time. For a writing phase that begins at token x and a reading phase that ends at token y,
// on an edge with m tokens whose totals per cycle have the gcd g:
//     start(reader) - start(writer) >= delay - (time for g tokens) * floor((m + x - y + g) / g)
import { Fraction } from "../../math/fraction.ts";
import { floorDiv, gcd, max } from "../../math/integer.ts";
import { atLeast, atMost, type Formula, Program, type Sum } from "../../math/linear.ts";
import type { Design, OpenPlace } from "../../models/dataflow/sizing.ts";
import { placesOf } from "../../models/lowered.ts";
import type { Edge } from "../../net/event-graph.ts";
import type { Rates } from "../../net/rates.ts";
import { bufferFloor } from "../certificates/bound.ts";
import type { Aim } from "../certificates/goal.ts";

/** Beyond this many pairs of phases the program is too large to state, let alone to solve. */
const MOST_PAIRS = 50_000;

const activePhases = (rates: Rates): number[] => rates.weights.flatMap((weight, phase) => (weight > 0n ? phase : []));

export function fitsProgram({ sizing }: Aim): boolean {
  const pairs = sizing.graph.edges.map((edge) => activePhases(edge.produce).length * activePhases(edge.consume).length);
  return pairs.reduce((total, more) => total + more, 0) <= MOST_PAIRS;
}

export class PeriodicProgram {
  readonly program: Program = new Program();
  /** For each open place, the variable that counts its tokens in grains. */
  readonly grains: ReadonlyMap<number, number>;
  /** The cost above the sizing's base cost. */
  readonly cost: Sum;
  private readonly starts: readonly (readonly number[])[];
  /** The unit of start times in each part. Near the shortest step, it keeps floating-point solvers accurate. */
  private readonly units: readonly Fraction[];

  constructor(private readonly aim: Aim) {
    const { program } = this;
    const { sizing, iteration, periods } = aim;
    const busiest = iteration.counts.reduce(max, 1n);
    this.units = periods.map((period) => (period.isZero ? Fraction.ONE : period.over(busiest)));
    this.grains = new Map([...sizing.open.keys()].map((place) => [place, program.variable("Int")]));
    this.cost = [...sizing.open].flatMap(([place, { price }]) => this.tokensIn([place], price));
    this.starts = sizing.graph.nodes.map(({ phases }) =>
      Array.from({ length: phases }, () => program.variable("Real")),
    );
    for (const variable of this.grains.values()) program.require(atLeast([[variable, 1n]], 0n));
    for (const node of this.starts.keys()) this.orderPhases(node);
    for (const edge of sizing.graph.edges) if (edge.produce.total > 0n) this.keepDependencies(edge);
    for (const buffer of sizing.buffers) {
      program.require(atLeast(this.tokensIn([buffer.data, buffer.space]), bufferFloor(aim, buffer)));
    }
    for (const channel of sizing.lowered.free) {
      const kept = channel.capacity !== undefined && sizing.open.get(channel.data)?.price === 0n;
      if (kept) program.require(atMost(this.tokensIn(placesOf(channel)), channel.capacity));
    }
  }

  /** The query for a design that meets the cuts and, if `below` is given, costs less than that. */
  query(cuts: readonly Design[], below?: bigint): string {
    const clauses = cuts.map((cut): Formula => {
      return { any: [...cut].map(([place, limit]) => atLeast(this.tokensIn([place]), limit + 1n)) };
    });
    const cheaper = below === undefined ? [] : [atMost(this.cost, below - 1n - this.aim.sizing.baseCost)];
    return this.program.toSmt([...clauses, ...cheaper]);
  }

  private tokensIn(places: readonly number[], factor: bigint = 1n): Sum {
    return places.flatMap((place) => {
      const variable = this.grains.get(place);
      return variable === undefined ? [] : [[variable, factor * (this.aim.sizing.open.get(place) as OpenPlace).grain]];
    });
  }

  /** The time of one cycle of the node's phases, and the unit, which it is given in. */
  private stepOf(node: number): [Fraction, Fraction] {
    const { iteration, periods } = this.aim;
    const part = iteration.parts.of[node];
    return [periods[part].over(this.units[part]).over(iteration.counts[node]), this.units[part]];
  }

  private orderPhases(node: number): void {
    const starts = this.starts[node];
    const [step] = this.stepOf(node);
    starts.forEach((start, phase) => {
      const isLast = phase === starts.length - 1;
      const next = starts[isLast ? 0 : phase + 1];
      this.program.require(
        atLeast(
          [
            [next, 1n],
            [start, -1n],
          ],
          isLast ? step.negated() : 0n,
        ),
      );
    });
  }

  private keepDependencies({ place, from, to, produce, consume, delays, tokens }: Edge): void {
    const g = gcd(produce.total, consume.total);
    const [step, unit] = this.stepOf(from);
    const lap = step.times(g).over(produce.total);
    const open = this.aim.sizing.variableOf.get(place);
    const isOpen = open !== undefined;
    const floors = new Map<bigint, number>();
    for (const writer of activePhases(produce)) {
      for (const reader of activePhases(consume)) {
        const offset = (isOpen ? 0n : tokens) + produce.sums[writer] - consume.sums[reader + 1] + g;
        const laps = floorDiv(offset, g);
        const gap: Sum = [
          [this.starts[to][reader], 1n],
          [this.starts[from][writer], -1n],
        ];
        const more: Sum = isOpen ? [[this.floorOf(open, offset - laps * g, g, floors), lap]] : [];
        this.program.require(atLeast([...gap, ...more], delays[writer].over(unit).minus(lap.times(laps))));
      }
    }
  }

  /** A variable that is at most floor((m + rest) / g), for the open marking m. */
  private floorOf(place: number, rest: bigint, g: bigint, known: Map<bigint, number>): number {
    if (this.aim.sizing.open.get(place)?.grain === g) return this.grains.get(place) as number;
    let variable = known.get(rest);
    if (variable === undefined) {
      variable = this.program.variable("Int");
      known.set(rest, variable);
      this.program.require(atLeast([...this.tokensIn([place]), [variable, -g]], -rest));
    }
    return variable;
  }
}
