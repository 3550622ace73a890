// Proofs that tests write out or corrupt.
import { expect } from "vitest";
import { certify } from "../../src/index.ts";

export const proofOf = (...claims) => ({
  format: "netlift-proof",
  version: 1,
  options: { set: {}, serial: false },
  claims,
});

/** A claim such as `live holds`, with its certificates. */
export function property(statement, ...evidence) {
  const [name, verdict] = statement.split(" ");
  return { type: "property", property: name, verdict, certificate: { kind: "evidence", evidence } };
}

/** A copy in which each dotted path has a new value. `undefined` drops the field or the list entry. */
export function edited(value, changes) {
  const copy = JSON.parse(JSON.stringify(value));
  for (const [path, replacement] of Object.entries(changes)) {
    const keys = path.split(/(?<!\\)\./).map((key) => key.replaceAll("\\.", "."));
    const last = keys.pop();
    const owner = keys.reduce((inner, key) => inner[key], copy);
    if (replacement !== undefined) owner[last] = replacement;
    else if (Array.isArray(owner)) owner.splice(Number(last), 1);
    else delete owner[last];
  }
  expect(copy).not.toEqual(value);
  return copy;
}

export async function expectAccepted(model, claim, evidence = "checked") {
  const result = await certify(model, JSON.stringify(proofOf(claim)));
  expect(result.reason).toBeUndefined();
  expect(result).toMatchObject({ verdict: "holds", evidence });
}

/** The claim is well formed, and is rejected for the given reason. */
export async function expectRejected(model, claim, reason) {
  expect(await certify(model, JSON.stringify(proofOf(claim)))).toMatchObject({
    verdict: "fails",
    claims: [{ verdict: "fails", reason: expect.stringMatching(reason) }],
  });
}
