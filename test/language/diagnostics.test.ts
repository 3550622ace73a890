import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError, parse } from "../../src/index.ts";
import { errorOf, exampleText } from "../support/models.ts";
import { forAll } from "../support/random.ts";
import { dataflow } from "../support/text.ts";

const FLOW = "dataflow x\nconst taps = 4\nactor reader\nactor filter time [1, 2]\n";
const NET = "net x\nplace idle\n";

/** `^` stands before the character that the error must point at. */
function expectError(marked, code, words) {
  const before = marked.slice(0, marked.indexOf("^")).split("\n");
  const { message, hint, ...error } = errorOf(() => parse(marked.replace("^", "")));
  expect(error).toEqual({ code, line: before.length, column: [...before.at(-1)].length + 1 });
  expect(`${message}; ${hint}`).toMatch(words);
}

test.each([
  ["^chanel reader -> filter", "syntax", /'channel'/],
  ["^place p", "syntax", /statement of a dataflow/],
  ["channel reader -> ^fliter", "unknown-name", /'filter'/],
  ["channel ^Reader -> filter", "unknown-name", /'reader'/],
  ["channel reader ^filter", "syntax", /'->'/],
  ["channel reader ^→ filter", "syntax", /write ->/],
  ["channel reader ->^", "syntax", /end of the line/],
  ["channel reader -> filter ^capcity 3", "syntax", /'capacity'/],
  ["channel reader -> filter tokens 1 ^tokens 2", "syntax", /twice/],
  ["channel reader -> filter tokens 3 ^capacity 2", "bad-value", /3 or more/],
  ["channel reader -> filter ^fixed", "syntax", /needs a capacity/],
  ["channel reader -> filter width ^0", "bad-value", /1 or more/],
  ["channel reader[^1/2] -> filter", "bad-value", /whole number/],
  ["channel reader[^-1] -> filter", "bad-value", /0 or more/],
  ["channel reader[1 ^2] -> filter", "syntax", /',' or ']'/],
  ["channel reader[^0 of 1] -> filter", "bad-value", /before 'of'/],
  ["channel reader -> filter^[1, 2, 3]", "bad-value", /3 phases/],
  ["channel reader -> filter\nchannel ^reader -> filter", "duplicate-name", /line 5.*channel NAME/],
  ["actor ^reader", "duplicate-name", /line 3/],
  ["actor a time ^tap", "unknown-name", /'taps'/],
  ["actor a time ^10ms", "unknown-name", /unit ms/],
  ["actor a time ^1 - 2", "bad-value", /negative/],
  ["actor a time 1 ^/ (taps - 4)", "bad-value", /division by zero/],
  ["actor a time (1^", "syntax", /'\)'/],
  ["actor a interval 1 ^concurrent", "syntax", /both/],
  ["actor a concurrent ^0", "bad-value", /1 or more/],
  ['actor ^"open', "syntax", /never ends/],
  ['actor ^""', "syntax", /name of the actor/],
  ['actor "😀滤" ^tim 2', "syntax", /'time'/],
  ["actor a^\u200b", "syntax", /U\+200B/],
  ["const a = b\nconst b = ^a", "bad-value", /depends on itself/],
  ["const ^12 = 1", "syntax", /cannot name/],
  ["unit ms\n^unit s", "syntax", /line 5/],
  ["require period ^>= 3", "syntax", /'<='/],
  ["require period of ^writer <= 3", "unknown-name", /actor writer/],
])("in a dataflow model: %j", (line, code, words) => expectError(FLOW + line, code, words));

test.each([
  ["^", "syntax", /no model/],
  ["^dataflwo x", "syntax", /'dataflow'/],
  ["^actor a", "syntax", /kind of model/],
  ["dataflow^", "syntax", /name of the model/],
  [`${NET}transition t: ^idel -> idle`, "unknown-name", /'idle'/],
  [`${NET}transition t: idle, ^idle ->`, "duplicate-name", /idle\[2\]/],
  [`${NET}transition t ^idle -> idle`, "syntax", /':'/],
])("elsewhere: %j", expectError);

const chain = (length) => Array.from({ length }, (_, at) => `const c${at} = c${at + 1}`);
const squares = Array.from({ length: 40 }, (_, at) => `const c${at + 1} = c${at} * c${at}`);

test.each([
  ["a long number", [`const n = ${"9".repeat(1001)}`]],
  ["a large exponent", ["const n = 1e999999999"]],
  ["repeated squaring", ["const c0 = 10", ...squares]],
  ["deep brackets", [`const n = ${"(".repeat(50_000)}1${")".repeat(50_000)}`]],
  ["many signs", [`const n = ${"- ".repeat(50_000)}1`]],
  ["a long chain of constants", [...chain(5000), "const c5000 = 1"]],
  ["too many phases", ["actor a time [1e12 of 1]"]],
])("%s is refused as a limit", (_, lines) => expect(errorOf(() => dataflow(...lines)).code).toBe("limit"));

test("damaged text is read, or refused with a position", () => {
  const texts = fc.constantFrom(...["dataflow/skip-connection", "net/mutex"].map(exampleText));
  const pieces = fc.constantFrom("", ...'[](),:;"#-/.0\n', "->", " of ", " time ", "\ud800", "é");
  const damage = fc.tuple(texts, fc.noBias(fc.nat(260)), fc.nat(4), pieces);
  return forAll(
    damage,
    1000,
    ([text, back, length, piece]) => {
      const at = text.length - back;
      try {
        return parse(text.slice(0, at) + piece + text.slice(at + length)).kind;
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.position.line).toBeGreaterThan(0);
        return error.code;
      }
    },
    ["dataflow", "net", "syntax", "unknown-name"],
  );
});
