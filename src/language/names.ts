// The names of one sort that a file declares, numbered in order.
import { suggest } from "../base/suggest.ts";
import type { Statement } from "./statement.ts";
import type { Token } from "./tokens.ts";

export class Names {
  private readonly entries: Map<string, Readonly<{ index: number; line: number }>> = new Map();

  /** `sort` is the keyword that declares such a name. */
  constructor(private readonly sort: string) {}

  has(name: string): boolean {
    return this.entries.has(name);
  }

  declare(statement: Statement, token: Token, hint: string = "give one of them another name"): string {
    const earlier = this.entries.get(token.text);
    if (earlier) {
      const message = `${this.sort} '${token.text}' is already declared on line ${earlier.line}`;
      statement.fail("duplicate-name", message, hint, token);
    }
    this.entries.set(token.text, { index: this.entries.size, line: statement.line.number });
    return token.text;
  }

  /** Reads a declared name and returns its number. */
  read(statement: Statement): number {
    const token = statement.name(`the name of ${/^[aeiou]/.test(this.sort) ? "an" : "a"} ${this.sort}`);
    const found = this.entries.get(token.text);
    if (found) return found.index;
    const hint = suggest(token.text, this.entries.keys(), `declare it with: ${this.sort} ${token.text}`);
    return statement.fail("unknown-name", `there is no ${this.sort} '${token.text}'`, hint, token);
  }
}
