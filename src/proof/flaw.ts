// How the checker says no.

/** A reason why a proof does not establish its claim. */
export class Flaw extends Error {}

export function flaw(reason: string): never {
  throw new Flaw(reason);
}

/** The reason may be a function, so that hot loops build no text. */
export function demand(condition: unknown, reason: string | (() => string)): asserts condition {
  if (!condition) flaw(typeof reason === "string" ? reason : reason());
}
