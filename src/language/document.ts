// What all kinds of `.lift` file share: the first line, the constants, the unit, and statements in any order.
import { InputError } from "../base/errors.ts";
import type { Fraction } from "../math/fraction.ts";
import { Numbers } from "./numbers.ts";
import { ListStore, Phases } from "./phases.ts";
import { Statement } from "./statement.ts";
import { statementLines } from "./tokens.ts";

/** The statements of a kind, by keyword, each with an example. */
export type Grammar = Readonly<Record<string, string>>;

const SHARED: Grammar = { const: "const taps = 12", unit: "unit ms" };

export class Document<Kind extends string = string> {
  readonly kind: Kind;
  readonly name: string;
  readonly unit: string | undefined;
  readonly numbers: Numbers;
  private readonly statements: Map<string, Statement[]> = new Map();
  private readonly lists: ListStore = new ListStore();

  constructor(text: string, grammars: Readonly<Record<Kind, Grammar>>, overrides: ReadonlyMap<string, Fraction>) {
    const [first, ...rest] = statementLines(text).map((line) => new Statement(line));
    const kinds = Object.keys(grammars) as Kind[];
    if (!first) {
      const position = { line: 1, column: 1, excerpt: "" };
      throw new InputError("syntax", "the file holds no model", "begin with a line such as: dataflow filter", position);
    }
    this.kind = first.keyword("a kind of model", kinds);
    first.example = `${this.kind} my_design`;
    this.name = first.name("the name of the model").text;
    first.finish();
    this.sort(rest, { ...grammars[this.kind], ...SHARED });
    this.numbers = new Numbers(this.all("const"), overrides);
    this.unit = this.once("unit", (statement) => statement.name("the name of a unit").text);
  }

  /** The statements that begin with `keyword`, each positioned after it. */
  all(keyword: string): readonly Statement[] {
    return this.statements.get(keyword) ?? [];
  }

  /** Reads a statement that may stand at most once. */
  once<T>(keyword: string, read: (statement: Statement) => T): T | undefined {
    const [statement, again] = this.all(keyword);
    if (!statement) return undefined;
    const message = `'${keyword}' is already given on line ${statement.line.number}`;
    again?.fail("syntax", message, "remove one of the two lines", again.line.tokens[0]);
    const value = read(statement);
    statement.finish();
    return value;
  }

  phasesOf(owner: string): Phases {
    return new Phases(`'${owner}'`, this.numbers, this.lists);
  }

  private sort(statements: readonly Statement[], grammar: Grammar): void {
    const keywords = Object.keys(grammar);
    for (const keyword of keywords) this.statements.set(keyword, []);
    for (const statement of statements) {
      const keyword = statement.keyword(`a statement of a ${this.kind} model`, keywords);
      statement.example = grammar[keyword];
      this.statements.get(keyword)?.push(statement);
    }
  }
}
