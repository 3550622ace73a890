import fc from "fast-check";
import { expect, test } from "vitest";
import { Fraction, leastIntegers } from "../../src/math/fraction.ts";
import { gcd } from "../../src/math/integer.ts";
import { forAll } from "../support/random.ts";

const integer = fc.oneof(fc.bigInt(-12n, 12n), fc.bigInt(-(2n ** 80n), 2n ** 80n));
const nonzero = integer.filter((value) => value !== 0n);

function expectValue(fraction, num, den) {
  expect(fraction.num * den).toBe(num * fraction.den);
  expect([fraction.den > 0n, gcd(fraction.num, fraction.den)]).toEqual([true, 1n]);
}

test("arithmetic is exact and in lowest terms", () =>
  forAll(fc.tuple(integer, nonzero, nonzero, nonzero), 300, ([a, b, c, d]) => {
    const [x, y] = [Fraction.of(a, b), Fraction.of(c, d)];
    expectValue(x.plus(y), a * d + c * b, b * d);
    expectValue(x.minus(y), a * d - c * b, b * d);
    expectValue(x.times(y), a * c, b * d);
    expectValue(x.over(y), a * d, b * c);
    expectValue(x.over(c), a, b * c);
    expectValue(Fraction.fromString(`${x}`), a, b);
    expect(x.compare(y)).toBe(Math.sign(Number((a * d - c * b) * b * d)));
    const [below, above] = [x.num - x.floor() * x.den, x.ceil() * x.den - x.num];
    expect([below, above].every((gap) => gap >= 0n && gap < x.den)).toBe(true);
  }));

test("neighbours beyond 2^53 are told apart", () => {
  const big = 2n ** 53n;
  expect(Fraction.of(big + 1n, big).exceeds(Fraction.of(big + 2n, big + 1n))).toBe(true);
});

test.each([
  ["9.091", "9091/1000", "9.091"],
  ["-.50", "-1/2", "-0.5"],
  ["25e-3", "1/40", "0.025"],
  ["1.5E3", "1500", "1500"],
  ["0.0", "0", "0"],
])("the decimal %s is %s", (text, exact, decimal) => {
  const value = Fraction.fromDecimal(text);
  expect([`${value}`, value.toDecimal()]).toEqual([exact, decimal]);
});

test.each(["", ".", "e3", "1e", "1/2", "0x10", "Infinity"])("%j is no decimal", (text) => {
  expect(Fraction.fromDecimal(text)).toBeUndefined();
});

test("a third has no decimal, and nothing has the denominator 0", () => {
  expect(Fraction.of(1n, 3n).toDecimal()).toBeUndefined();
  expect(() => Fraction.ONE.over(Fraction.ZERO)).toThrow(RangeError);
});

test("terms too large for doubles still give an approximation", () => {
  expect(Fraction.of(3n * 10n ** 400n + 1n, 2n * 10n ** 400n).toNumber()).toBeCloseTo(1.5);
});

test("the least integers keep the proportions", () => {
  expect(leastIntegers(["4/3", "2", "0", "-10/9"].map(Fraction.fromString))).toEqual([6n, 9n, 0n, -5n]);
});
