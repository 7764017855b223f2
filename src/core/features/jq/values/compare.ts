import { compareNumbers } from '../../../tree/values/numbers';
import { fail } from './error';
import { compareStrings } from './text';
import { MAX_VALUE_DEPTH } from './to-json';
import { JqArray, JqObject, NumberLiteral, type Value } from './value';

/** jq's order of all values: null, false, true, numbers, strings, arrays, objects. */

function rankOf(value: Value): number {
  if (typeof value === 'string') return 4;
  if (typeof value === 'number' || value instanceof NumberLiteral) return 3;
  if (typeof value === 'boolean') return value ? 2 : 1;
  return value === null ? 0 : value instanceof JqArray ? 5 : 6;
}

/** Two literals are compared by all their digits. NaN is less than every number, itself included. */
function compareAsNumbers(a: number | NumberLiteral, b: number | NumberLiteral): number {
  const x = typeof a === 'number' ? a : a.double;
  const y = typeof b === 'number' ? b : b.double;
  if (x !== y) return x > y || (Number.isNaN(y) && !Number.isNaN(x)) ? 1 : -1;
  return typeof a === 'number' || typeof b === 'number' ? 0 : compareNumbers(a.text, b.text);
}

export function sortedKeys(object: JqObject): string[] {
  return [...object.members().keys()].sort(compareStrings);
}

/** Negative, zero or positive. */
export function compare(a: Value, b: Value, depth = 0): number {
  if (typeof a === 'string' && typeof b === 'string') return compareStrings(a, b);
  if (depth > MAX_VALUE_DEPTH) fail('Comparison too deep');
  const rank = rankOf(a);
  if (rank !== rankOf(b) || rank < 3) return rank - rankOf(b);
  if (a instanceof JqArray) return compareLists(a.toArray(), (b as JqArray).toArray(), depth);
  if (!(a instanceof JqObject)) return compareAsNumbers(a as number, b as number);
  const keys = sortedKeys(a);
  const valuesOf = (object: JqObject): Value[] => keys.map((key) => object.get(key) as Value);
  return compareLists(keys, sortedKeys(b as JqObject), 0) || compareLists(valuesOf(a), valuesOf(b as JqObject), depth);
}

export function compareLists(a: readonly Value[], b: readonly Value[], depth: number): number {
  for (let index = 0; index < a.length && index < b.length; index++) {
    const order = compare(a[index], b[index], depth + 1);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

export function isEqual(a: Value, b: Value, depth = 0): boolean {
  if (typeof a !== 'object' && typeof b !== 'object') return a === b;
  if (depth > MAX_VALUE_DEPTH) fail('Equality check too deep');
  if (a === b) return true;
  if (a instanceof JqArray) {
    if (!(b instanceof JqArray) || a.length !== b.length) return false;
    const others = b.toArray();
    return a.toArray().every((item, index) => isEqual(item, others[index], depth + 1));
  }
  if (!(a instanceof JqObject))
    return rankOf(a) === 3 && rankOf(b) === 3 && compareAsNumbers(a as number, b as number) === 0;
  if (!(b instanceof JqObject) || a.size !== b.size) return false;
  for (const [key, value] of a.members()) {
    const other = b.get(key);
    if (other === undefined || !isEqual(value, other, depth + 1)) return false;
  }
  return true;
}
