// Exact fractions, always in lowest terms with a positive denominator.
import { abs, ceilDiv, compare, floorDiv, gcd, lcm } from "./integer.ts";

const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,4}))?$/;

export class Fraction {
  static readonly ZERO: Fraction = new Fraction(0n, 1n);
  static readonly ONE: Fraction = new Fraction(1n, 1n);

  private constructor(
    readonly num: bigint,
    readonly den: bigint,
  ) {}

  static of(num: bigint, den: bigint = 1n): Fraction {
    if (den === 1n) return new Fraction(num, 1n);
    if (den === 0n) throw new RangeError("a fraction cannot have the denominator 0");
    const divisor = den < 0n ? -gcd(num, den) : gcd(num, den);
    return new Fraction(num / divisor, den / divisor);
  }

  /** Reads `12`, `9.091` or `25e-1`, exactly. */
  static fromDecimal(text: string): Fraction | undefined {
    const [, sign, whole, part = "", exponent = "0"] = DECIMAL.exec(text) ?? [];
    if (whole === undefined || whole + part === "") return undefined;
    const digits = BigInt(sign + whole + part);
    const shift = BigInt(exponent) - BigInt(part.length);
    return shift < 0n ? Fraction.of(digits, 10n ** -shift) : Fraction.of(digits * 10n ** shift);
  }

  /** The inverse of `toString`, for text that is known to be well formed. */
  static fromString(text: string): Fraction {
    const [num, den = "1"] = text.split("/");
    return Fraction.of(BigInt(num), BigInt(den));
  }

  get isZero(): boolean {
    return this.num === 0n;
  }

  plus(other: Fraction): Fraction {
    if (this.den === other.den) return Fraction.of(this.num + other.num, this.den);
    return Fraction.of(this.num * other.den + other.num * this.den, this.den * other.den);
  }

  minus(other: Fraction): Fraction {
    return this.plus(other.negated());
  }

  negated(): Fraction {
    return new Fraction(-this.num, this.den);
  }

  times(other: Fraction | bigint): Fraction {
    if (typeof other === "bigint") return Fraction.of(this.num * other, this.den);
    return Fraction.of(this.num * other.num, this.den * other.den);
  }

  over(other: Fraction | bigint): Fraction {
    if (typeof other === "bigint") return Fraction.of(this.num, this.den * other);
    return Fraction.of(this.num * other.den, this.den * other.num);
  }

  compare(other: Fraction): number {
    return this.den === other.den ? compare(this.num, other.num) : compare(this.num * other.den, other.num * this.den);
  }

  equals(other: Fraction): boolean {
    return this.num === other.num && this.den === other.den;
  }

  exceeds(other: Fraction): boolean {
    return this.compare(other) > 0;
  }

  max(other: Fraction): Fraction {
    return other.exceeds(this) ? other : this;
  }

  min(other: Fraction): Fraction {
    return this.exceeds(other) ? other : this;
  }

  floor(): bigint {
    return floorDiv(this.num, this.den);
  }

  ceil(): bigint {
    return ceilDiv(this.num, this.den);
  }

  /** The value in units of 1 / `scale`, where `scale` is a multiple of the denominator. */
  scaled(scale: bigint): bigint {
    return scale === this.den ? this.num : this.num * (scale / this.den);
  }

  /** An approximation, for display and for guiding a search. */
  toNumber(): number {
    const excess = BigInt(Math.max(0, Math.min(this.num.toString(16).length, this.den.toString(16).length) - 32) * 4);
    return Number(this.num >> excess) / Number(this.den >> excess);
  }

  toString(): string {
    return this.den === 1n ? `${this.num}` : `${this.num}/${this.den}`;
  }

  /** The decimal spelling, if there is a finite one. */
  toDecimal(): string | undefined {
    let places = 0;
    let scale = 1n;
    for (let rest = this.den; rest !== 1n; places++, scale *= 10n) {
      const shared = gcd(rest, 10n);
      if (shared === 1n) return undefined;
      rest /= shared;
    }
    const digits = `${abs(this.scaled(scale))}`.padStart(places + 1, "0");
    const text = places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`;
    return this.num < 0n ? `-${text}` : text;
  }
}

export function commonDenominator(values: Iterable<Fraction>, start: bigint = 1n): bigint {
  let scale = start;
  for (const value of values) if (value.den !== 1n) scale = lcm(scale, value.den);
  return scale;
}

/** The least integers in the same proportions, for values that are not all zero. */
export function leastIntegers(values: readonly Fraction[]): bigint[] {
  const scale = commonDenominator(values);
  const integers = values.map((value) => value.scaled(scale));
  const divisor = integers.reduce((shared, value) => (shared === 1n ? 1n : gcd(shared, value)), 0n);
  return divisor === 1n ? integers : integers.map((value) => value / divisor);
}
