// "Did you mean": the nearest known word, by edit distance with swaps of neighbours.

function distance(a: readonly string[], b: readonly string[]): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (swapped) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    [older, previous] = [previous, row];
  }
  return previous[b.length];
}

const LONGEST_COMPARED = 80;
const letters = (word: string): string[] => [...word.slice(0, LONGEST_COMPARED).toLowerCase()];

function nearest(word: string, known: Iterable<string>): string | undefined {
  const wanted = letters(word);
  let best: string | undefined;
  let limit = Math.min(wanted.length - 1, Math.max(1, Math.floor(wanted.length / 3)));
  for (const candidate of known) {
    const other = letters(candidate);
    if (Math.abs(other.length - wanted.length) > limit) continue;
    const found = distance(wanted, other);
    if (found <= limit) [best, limit] = [candidate, found - 1];
  }
  return best;
}

/** A hint that names the likely word, or else `otherwise`. */
export function suggest(word: string, known: Iterable<string>, otherwise: string): string {
  const likely = nearest(word, known);
  return likely === undefined ? otherwise : `did you mean '${likely}'?`;
}
