// Small helpers for lists and records.

export const range = (length: number): number[] => Array.from({ length }, (_, index) => index);

export const filled = <T>(length: number, value: T): T[] => new Array<T>(length).fill(value);

/** Items by a small whole-number key. */
export function bucket<T>(size: number, items: Iterable<T>, keyOf: (item: T) => number): T[][] {
  const buckets = Array.from({ length: size }, (): T[] => []);
  for (const item of items) buckets[keyOf(item)].push(item);
  // Copies are exact in size, while lists that grew have room to spare, which adds up in a large model.
  for (let key = 0; key < size; key++) buckets[key] = buckets[key].slice();
  return buckets;
}

export function indexByName(items: readonly { readonly name: string }[]): Map<string, number> {
  const index = new Map<string, number>();
  for (let at = 0; at < items.length; at++) index.set(items[at].name, at);
  return index;
}

/** `wanted`, or a variant of it that is not yet taken. The result is added to `taken`. */
export function freshName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let suffix = 2; taken.has(name); suffix++) name = `${wanted}_${suffix}`;
  taken.add(name);
  return name;
}
