// Linear constraints over integers and reals, and their spelling in SMT-LIB.
//
// Variables go by number, so no user's name ever reaches a solver.
import { Fraction } from "./fraction.ts";

export type Term = readonly [variable: number, coefficient: Fraction];

/** The terms add up to at least `least`. */
export type Inequality = Readonly<{ terms: readonly Term[]; least: Fraction }>;

/** Either an inequality, or a combination of which `all` or `any` must hold, or a negation. */
export type Formula =
  | Inequality
  | Readonly<{ all: readonly Formula[] }>
  | Readonly<{ any: readonly Formula[] }>
  | Readonly<{ not: Formula }>;

export type Sort = "Int" | "Real";

type Value = Fraction | bigint;
const exact = (value: Value): Fraction => (typeof value === "bigint" ? Fraction.of(value) : value);

export type Sum = readonly (readonly [variable: number, coefficient: Value])[];

export function atLeast(sum: Sum, least: Value): Inequality {
  const merged = new Map<number, Fraction>();
  for (const [variable, coefficient] of sum) {
    merged.set(variable, (merged.get(variable) ?? Fraction.ZERO).plus(exact(coefficient)));
  }
  return { terms: [...merged].filter(([, coefficient]) => !coefficient.isZero), least: exact(least) };
}

export function atMost(sum: Sum, most: Value): Inequality {
  return atLeast(
    sum.map(([variable, coefficient]) => [variable, exact(coefficient).negated()]),
    exact(most).negated(),
  );
}

export const equal = (sum: Sum, value: Value): Formula => ({ all: [atLeast(sum, value), atMost(sum, value)] });

export class Program {
  readonly sorts: Sort[] = [];
  readonly constraints: Formula[] = [];

  variable(sort: Sort): number {
    return this.sorts.push(sort) - 1;
  }

  require(formula: Formula): void {
    this.constraints.push(formula);
  }

  /** A complete script that any SMT solver can run, for this program and any `more` constraints. Only Z3 can also `minimise` variables, in order. */
  toSmt(more: readonly Formula[] = [], minimise: readonly number[] = []): string {
    const sorts = new Set(this.sorts);
    const logic = sorts.size === 2 ? "QF_LIRA" : sorts.has("Real") ? "QF_LRA" : "QF_LIA";
    return [
      `(set-logic ${logic})`,
      ...this.sorts.map((sort, variable) => `(declare-const x${variable} ${sort})`),
      ...[...this.constraints, ...more].map((formula) => `(assert ${this.spell(formula)})`),
      ...minimise.map((variable) => `(minimize x${variable})`),
      "(check-sat)\n",
    ].join("\n");
  }

  isSolvedBy(values: readonly Fraction[]): boolean {
    const holds = (formula: Formula): boolean => {
      if ("all" in formula) return formula.all.every(holds);
      if ("any" in formula) return formula.any.some(holds);
      if ("not" in formula) return !holds(formula.not);
      return !formula.least.exceeds(
        formula.terms.reduce((sum, [variable, factor]) => sum.plus(values[variable].times(factor)), Fraction.ZERO),
      );
    };
    return (
      this.sorts.every((sort, variable) => sort === "Real" || values[variable].den === 1n) &&
      this.constraints.every(holds)
    );
  }

  private spell(formula: Formula): string {
    if ("not" in formula) return `(not ${this.spell(formula.not)})`;
    if ("all" in formula) return apply("and", "true", formula.all.map(this.spell, this));
    if ("any" in formula) return apply("or", "false", formula.any.map(this.spell, this));
    const { terms, least } = formula;
    if (terms.length === 0) return `${least.num <= 0n}`;
    const whole =
      least.den === 1n && terms.every(([variable, { den }]) => den === 1n && this.sorts[variable] === "Int");
    const products = terms.map(([variable, coefficient]) => {
      const name = whole || this.sorts[variable] === "Real" ? `x${variable}` : `(to_real x${variable})`;
      return coefficient.equals(Fraction.ONE) ? name : `(* ${numeral(coefficient, whole)} ${name})`;
    });
    return `(>= ${apply("+", "0", products)} ${numeral(least, whole)})`;
  }
}

const apply = (operator: string, empty: string, operands: readonly string[]): string =>
  operands.length > 1 ? `(${operator} ${operands.join(" ")})` : (operands[0] ?? empty);

function numeral(value: Fraction, whole: boolean): string {
  if (value.num < 0n) return `(- ${numeral(value.negated(), whole)})`;
  if (whole) return `${value.num}`;
  return value.den === 1n ? `${value.num}.0` : `(/ ${value.num}.0 ${value.den}.0)`;
}
