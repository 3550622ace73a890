// Searching the integers for the point where a monotone test turns true.
import type { Work } from "../base/work.ts";

type Test = (value: bigint) => Work<boolean>;

/** The least value in (`failing`, `passing`] that passes, among `failing` plus multiples of `step`, or `passing`. */
export function* bisect(failing: bigint, passing: bigint, step: bigint, passes: Test): Work<bigint> {
  let [low, high] = [failing, passing];
  while (high - low > step) {
    const middle = low + ((high - low + step - 1n) / step / 2n) * step;
    if (yield* passes(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** The same with no upper end known: strides double until one passes. Some value must. */
export function* gallop(failing: bigint, step: bigint, passes: Test): Work<bigint> {
  let [low, stride] = [failing, step];
  for (; !(yield* passes(low + stride)); stride *= 2n) low += stride;
  return yield* bisect(low, low + stride, step, passes);
}
