// Writes down a run as it happens, folding each stretch that repeats into one step.
import type { Run } from "../../net/trace.ts";

/** Equal items have equal numbers, and do the same from the same phases. */
type Item = Readonly<{ number: number; step: Run[number] }>;

/** A longer run is no use in a proof or to a reader, and is dropped. */
const MOST_ITEMS = 200_000;
/** How many earlier occurrences of the last item are tried as the end of the previous lap. */
const MOST_TRIES = 4;

export class Recorder {
  private items: Item[] | undefined = [];
  private readonly numbers: Map<string, number> = new Map();
  /** For each item, the position of the equal one before it, and the last position by item number. */
  private readonly earlier: number[] = [];
  private readonly last: number[] = [];

  /** The run so far, unless it grew too long. */
  get run(): Run | undefined {
    return this.items?.map((item) => item.step);
  }

  get isRecording(): boolean {
    return this.items !== undefined;
  }

  /** Records `count` firings of `node`, the first of them in `phase`. */
  fired(node: number, phase: number, count: bigint): void {
    if (this.items) this.push(`${node} ${phase} ${count}`, count === 1n ? node : { repeat: count, steps: [node] });
  }

  /** The last lap, if the run ends in two equal ones. */
  repeating(): Run | undefined {
    const { items } = this;
    if (!items) return undefined;
    const end = items.length - 1;
    let before = this.earlier[end];
    for (let tries = 0; tries < MOST_TRIES && before >= 0; tries++, before = this.earlier[before]) {
      const length = end - before;
      if (2 * length > items.length) return undefined;
      let at = before + 1;
      while (at < end && items[at].number === items[at - length].number) at++;
      if (at === end) return items.slice(-length).map((item) => item.step);
    }
    return undefined;
  }

  /** Replaces the two laps just reported by one step that makes `laps` of them. */
  fold(lap: Run, laps: bigint): void {
    const items = this.items as Item[];
    const key = items.slice(-lap.length).map((item) => item.number);
    for (let left = 2 * lap.length; left > 0; left--)
      this.last[(items.pop() as Item).number] = this.earlier.pop() as number;
    this.push(`${laps}:${key}`, { repeat: laps, steps: lap });
  }

  private push(key: string, step: Run[number]): void {
    const number = this.numbers.get(key) ?? this.numbers.size;
    this.numbers.set(key, number);
    this.earlier.push(this.last[number] ?? -1);
    this.last[number] = this.earlier.length - 1;
    if ((this.items?.push({ number, step }) ?? 0) > MOST_ITEMS || this.numbers.size > 5 * MOST_ITEMS)
      this.items = undefined;
  }
}
