// A cursor over the tokens of one statement. Every complaint about a `.lift` file is raised through it.
import { type ErrorCode, InputError } from "../base/errors.ts";
import { suggest } from "../base/suggest.ts";
import { isBareName, type Line, positionIn, type Token } from "./tokens.ts";

const describe = (token: Token): string => (token.kind === "end" ? "the end of the line" : `'${token.text}'`);

export class Statement {
  private at: number = 0;
  /** An example of the statement being read, which is the hint when nothing better is known. */
  example: string = "";

  constructor(readonly line: Line) {}

  peek(ahead: number = 0): Token {
    return this.line.tokens[Math.min(this.at + ahead, this.line.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    this.at++;
    return token;
  }

  get atEnd(): boolean {
    return this.peek().kind === "end";
  }

  /** Whether a symbol or keyword comes next. Keywords ignore case, and a quoted name is never one. */
  sees(text: string, ahead: number = 0): boolean {
    const token = this.peek(ahead);
    return token.kind === "symbol" ? token.text === text : token.kind === "word" && token.text.toLowerCase() === text;
  }

  accept(text: string): boolean {
    const seen = this.sees(text);
    if (seen) this.at++;
    return seen;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.expected(`'${text}'`);
  }

  finish(): void {
    if (!this.atEnd) this.expected("the end of the line");
  }

  name(what: string): Token {
    const token = this.peek();
    const isName = token.kind === "number" ? isBareName(token.text) : token.kind === "word" || token.kind === "quoted";
    if (!isName || token.text === "") this.expected(what);
    return this.next();
  }

  /** Reads one of the given keywords. */
  keyword<K extends string>(what: string, keywords: readonly K[]): K {
    const found = keywords.find((keyword) => this.accept(keyword));
    if (found !== undefined) return found;
    const token = this.peek();
    const choices = `expected one of: ${keywords.join(", ")}`;
    if (token.kind !== "word") this.fail("syntax", `expected ${what}, but found ${describe(token)}`, choices);
    return this.fail("syntax", `${describe(token)} is not ${what}`, suggest(token.text, keywords, choices));
  }

  /** Reads the rest of the line as attributes, in any order and each at most once. */
  attributes(owner: string, readers: Readonly<Record<string, (keyword: Token) => void>>): void {
    const seen = new Set<string>();
    while (!this.atEnd) {
      const token = this.peek();
      const keyword = this.keyword(`an attribute of ${owner}`, Object.keys(readers));
      if (seen.has(keyword)) this.fail("syntax", `'${keyword}' is given twice`, "remove one of them", token);
      seen.add(keyword);
      readers[keyword](token);
    }
  }

  expected(what: string): never {
    return this.fail("syntax", `expected ${what}, but found ${describe(this.peek())}`, `for example: ${this.example}`);
  }

  fail(code: ErrorCode, message: string, hint: string, token: Token = this.peek()): never {
    throw new InputError(code, message, hint, positionIn(this.line, token.offset));
  }
}
