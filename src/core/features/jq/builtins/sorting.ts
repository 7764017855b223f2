import { compare } from '../values/compare';
import { failOn, failOnBoth } from '../values/error';
import { charge, collect } from '../values/memory';
import { hasNativeOrder } from '../values/text';
import { JqArray, type Value } from '../values/value';
import { forEachChild } from './collections';

/** `sort`, `group_by`, `unique`, `min`, `max` and their kin. The entries stay references into the document throughout. */

/** Gives the value that an entry is sorted by. Undefined sorts by the entries themselves. */
export type SortKey = ((entry: Value) => Value) | undefined;

interface Sorted {
  array: JqArray;
  /** The entries' indices, in a stable order. */
  order: Uint32Array;
  /** Compares the keys of two entries by their indices. */
  compareAt(a: number, b: number): number;
}

function keysIn(input: Value, keyOf: SortKey): readonly Value[] {
  if (!keyOf) return input instanceof JqArray ? input.toArray() : [];
  const keys: Value[] = [];
  forEachChild(input, (entry) => collect(keys, keyOf(entry)));
  return keys;
}

/** The keys as jq has them in its messages, each in an array. */
const wrapped = (keys: readonly Value[]): JqArray =>
  JqArray.of(keys.map((key) => (key instanceof JqArray ? key : JqArray.of([key]))));

function sort(input: Value, keyOf: SortKey): Sorted {
  // Loading the entries first lets the keys be read from those same references.
  if (input instanceof JqArray) input.toArray();
  const keys = keysIn(input, keyOf);
  if (!(input instanceof JqArray))
    return keyOf
      ? failOnBoth(input, wrapped(keys), 'cannot be sorted, as they are not both arrays')
      : failOn(input, 'cannot be sorted, as it is not an array');
  const isPlain =
    keys.every((key) => typeof key === 'number' && !Number.isNaN(key)) ||
    keys.every((key) => typeof key === 'string' && hasNativeOrder(key));
  const plain = keys as readonly (number | string)[];
  const compareAt = isPlain
    ? (a: number, b: number): number => (plain[a] === plain[b] ? 0 : plain[a] < plain[b] ? -1 : 1)
    : (a: number, b: number): number => compare(keys[a], keys[b]);
  const order = new Uint32Array(keys.length).map((_, at) => at).sort(compareAt);
  charge(keys.length);
  return { array: input, order, compareAt };
}

export function sortBy(input: Value, keyOf: SortKey): JqArray {
  const { array, order } = sort(input, keyOf);
  return JqArray.of(
    Array.from(order, (at) => array.at(at)),
    array,
  );
}

export function groupBy(input: Value, keyOf: SortKey): JqArray {
  const { array, order, compareAt } = sort(input, keyOf);
  const groups: Value[] = [];
  for (let first = 0, end = 1; first < order.length; first = end++) {
    while (end < order.length && compareAt(order[first], order[end]) === 0) end++;
    const entries = new Array<Value>(end - first);
    for (let at = first; at < end; at++) entries[at - first] = array.at(order[at]);
    collect(groups, JqArray.of(entries));
  }
  return JqArray.of(groups);
}

export function uniqueBy(input: Value, keyOf: SortKey): JqArray {
  const { array, order, compareAt } = sort(input, keyOf);
  const firsts = order.filter((entry, at) => at === 0 || compareAt(order[at - 1], entry) !== 0);
  return JqArray.of(
    Array.from(firsts, (at) => array.at(at)),
    array,
  );
}

/** Of equal entries, the least is the first and the greatest is the last. */
export function extremeBy(input: Value, keyOf: SortKey, isGreatest: boolean): Value {
  if (!(input instanceof JqArray))
    return failOnBoth(input, keyOf ? wrapped(keysIn(input, keyOf)) : input, 'cannot be iterated over');
  let best: { entry: Value; key: Value } | undefined;
  input.forEach((entry) => {
    const key = keyOf ? keyOf(entry) : entry;
    if (!best || compare(key, best.key) < 0 !== isGreatest) best = { entry, key };
  });
  return best?.entry ?? null;
}
