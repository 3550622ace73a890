// Long computations are generators that yield how much work they have just done.
//
// An algorithm then knows nothing of clocks or signals: whoever drives it may pause it, drop it, or interleave it
// with a rival. Effort is counted, not timed, so that the same input always gives the same answer.

/** Yields rough counts of elementary steps; one step is about one visit to an arc in machine numbers. */
export type Work<T> = Generator<number, T, void>;

/** What a step in `bigint` arithmetic costs beside one in machine numbers. */
export const EXACT_STEP: number = 20;

/** Gives each rival the same effort and returns the first answer. A rival withdraws by returning `undefined`. */
export function* race<T>(...rivals: readonly Work<T | undefined>[]): Work<T | undefined> {
  const running = rivals.map((work) => ({ work, spent: 0 }));
  while (running.length > 0) {
    const next = running.reduce((a, b) => (b.spent < a.spent ? b : a));
    const step = next.work.next();
    if (!step.done) {
      next.spent += step.value;
      yield step.value;
    } else if (step.value === undefined) running.splice(running.indexOf(next), 1);
    else return step.value;
  }
  return undefined;
}

/** Gives up, with `undefined`, once `effort` is spent. */
export function* within<T>(effort: number, work: Work<T>): Work<T | undefined> {
  for (let spent = 0; spent <= effort; ) {
    const step = work.next();
    if (step.done) return step.value;
    spent += step.value;
    yield step.value;
  }
  return undefined;
}
