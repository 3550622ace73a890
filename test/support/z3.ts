// Each call of the library starts its own Z3, which takes half a second. Random tests make thousands of calls, so here
// they all go through one thread. Everything else is the path that `--engine z3` takes.
import { afterAll, vi } from "vitest";
import { check } from "../../src/index.ts";
import { Z3 } from "../../src/solve/z3.ts";

const { solve } = Z3.prototype;

export function sharedZ3() {
  const z3 = new Z3();
  afterAll(() => z3.close());
  return z3;
}

export async function using(z3, task) {
  const spy = vi.spyOn(Z3.prototype, "solve").mockImplementation((...query) => solve.apply(z3, query));
  try {
    return await task();
  } finally {
    spy.mockRestore();
  }
}

export const checkWith = (z3, model, properties) => using(z3, () => check(model, { properties, engine: "z3" }));
