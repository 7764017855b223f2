import { compare } from '../values/compare';
import { failOn, failOnBoth } from '../values/error';
import { EntryList, NumberList } from '../values/entry-list';
import { collect } from '../values/memory';
import { hasNativeOrder } from '../values/text';
import { JqArray, type Value } from '../values/value';
import { forEachChild } from './collections';

/** `sort`, `group_by`, `unique`, `min`, `max` and their kin. The entries stay references into the document throughout. */

/** Gives the value that an entry is sorted by. Undefined sorts by the entries themselves. */
export type SortKey = ((entry: Value) => Value) | undefined;

interface Sorted {
  array: JqArray;
  entries: EntryList;
  /** The entries' indices, in a stable order. */
  order: Uint32Array;
  /** For each group of equal keys, where it ends in `order`. */
  groupEnds: Uint32Array;
}

/** Up to this many keys are remembered, so that a repeat of one is neither stored nor sorted again. */
const MAX_REMEMBERED_KEYS = 2 ** 18;

/** The keys as jq has them in its messages, each in an array. */
function wrappedKeys(input: Value, keyOf: NonNullable<SortKey>): JqArray {
  const keys: Value[] = [];
  forEachChild(input, (entry) => collect(keys, keyOf(entry)));
  return JqArray.of(keys.map((key) => (key instanceof JqArray ? key : JqArray.of([key]))));
}

const isPlainLeaf = (value: Value): boolean => value === null || (typeof value !== 'object' && !Number.isNaN(value));

/** Collects keys, most of the equal ones only once. */
class KeyList {
  readonly keys: Value[] = [];
  private readonly leaves = new Map<Value, number>();
  /** Short arrays of leaves, as `group_by(.a, .b)` makes them, by their JSON. */
  private readonly arrays = new Map<Value, number>();

  /** Returns the key's index in `keys`. */
  add(key: Value): number {
    const items = key instanceof JqArray && key.source === undefined ? key.toArray() : undefined;
    const known = items ? this.arrays : this.leaves;
    const isPlain = items
      ? items.every((item) => isPlainLeaf(item) && item !== Infinity && item !== -Infinity)
      : isPlainLeaf(key);
    const name = isPlain ? (items ? JSON.stringify(items) : key) : undefined;
    const index = name === undefined ? undefined : known.get(name);
    if (index !== undefined) return index;
    if (name !== undefined && known.size < MAX_REMEMBERED_KEYS) known.set(name, this.keys.length);
    collect(this.keys, key);
    return this.keys.length - 1;
  }
}

/** For each key, the number of distinct keys that are less. */
function ranksOf(keys: readonly Value[]): { ranks: Uint32Array; count: number } {
  const isPlain =
    keys.every((key) => typeof key === 'number' && !Number.isNaN(key)) ||
    keys.every((key) => typeof key === 'string' && hasNativeOrder(key));
  const plain = keys as readonly (number | string)[];
  const compareAt = isPlain
    ? (a: number, b: number): number => (plain[a] < plain[b] ? -1 : plain[a] === plain[b] ? 0 : 1)
    : (a: number, b: number): number => compare(keys[a], keys[b]);
  const sorted = new Uint32Array(keys.length).map((_, at) => at).sort(compareAt);
  const ranks = new Uint32Array(keys.length);
  let count = 0;
  sorted.forEach((key, at) => (ranks[key] = (at === 0 || compareAt(sorted[at - 1], key) !== 0 ? ++count : count) - 1));
  return { ranks, count };
}

function sort(input: Value, keyOf: SortKey): Sorted {
  if (!(input instanceof JqArray))
    return keyOf
      ? failOnBoth(input, wrappedKeys(input, keyOf), 'cannot be sorted, as they are not both arrays')
      : failOn(input, 'cannot be sorted, as it is not an array');
  const [entries, keyList, keyIndices] = [new EntryList(), new KeyList(), new NumberList()];
  input.forEach((entry) => {
    entries.push(entry);
    keyIndices.push(keyList.add(keyOf ? keyOf(entry) : entry));
  });
  const { ranks, count } = ranksOf(keyList.keys);
  // A counting sort: each rank's cell holds its number of entries, then its next free place, and in the end its last.
  const groupEnds = new Uint32Array(count);
  const order = new Uint32Array(entries.length);
  for (let at = 0; at < order.length; at++) groupEnds[ranks[keyIndices.items[at]]]++;
  for (let rank = 0, start = 0; rank < count; rank++) [groupEnds[rank], start] = [start, start + groupEnds[rank]];
  for (let at = 0; at < order.length; at++) order[groupEnds[ranks[keyIndices.items[at]]]++] = at;
  return { array: input, entries, order, groupEnds };
}

export function sortBy(input: Value, keyOf: SortKey): JqArray {
  const { array, entries, order } = sort(input, keyOf);
  return JqArray.lazy(entries.reordered(order), array).madeFrom(array, (at) => order[at]);
}

export function groupBy(input: Value, keyOf: SortKey): JqArray {
  const { entries, order, groupEnds } = sort(input, keyOf);
  const sorted = entries.reordered(order);
  const groupAt = (group: number): Value => {
    const start = groupEnds[group - 1] ?? 0;
    return JqArray.lazy({ length: groupEnds[group] - start, at: (index) => sorted.at(start + index) });
  };
  return JqArray.lazy({ length: groupEnds.length, at: groupAt });
}

export function uniqueBy(input: Value, keyOf: SortKey): JqArray {
  const { array, entries, order, groupEnds } = sort(input, keyOf);
  const firsts = groupEnds.map((_, group) => order[groupEnds[group - 1] ?? 0]);
  return JqArray.lazy(entries.reordered(firsts), array).madeFrom(array, (at) => firsts[at]);
}

/** Of equal entries, the least is the first and the greatest is the last. */
export function extremeBy(input: Value, keyOf: SortKey, isGreatest: boolean): Value {
  if (!(input instanceof JqArray))
    return failOnBoth(input, keyOf ? wrappedKeys(input, keyOf) : input, 'cannot be iterated over');
  let best: { entry: Value; key: Value } | undefined;
  input.forEach((entry) => {
    const key = keyOf ? keyOf(entry) : entry;
    if (!best || compare(key, best.key) < 0 !== isGreatest) best = { entry, key };
  });
  return best?.entry ?? null;
}
