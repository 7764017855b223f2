import { compare, isEqual } from './compare';
import { fail, failOnBoth } from './error';
import { charge, checkEntryCount, checkStringLength } from './memory';
import { MAX_VALUE_DEPTH } from './to-json';
import { doubleOf, JqArray, JqObject, originIn, type Value } from './value';

/** The binary operators of jq, for all the types that each takes. */

const MAX_REPEATED_LENGTH = 2 ** 31 - 1;

function joined(a: JqArray, b: JqArray): JqArray {
  const sum = a.concat(b.toArray());
  if (!b.lineage) return sum;
  const { start } = a.lineage ?? b.lineage;
  const originsOf = ({ lineage, length }: JqArray): (number | undefined)[] =>
    Array.from({ length }, (_, index) => (lineage?.start === start ? originIn(lineage, index) : undefined));
  sum.lineage = { start, indices: [...originsOf(a), ...originsOf(b)] };
  return sum;
}

function blended(merged: JqObject, a: JqObject, b: JqObject): JqObject {
  if (merged !== a && b.source && b.start !== a.start) merged.isBlend = true;
  return merged;
}

export function add(a: Value, b: Value): Value {
  if (typeof a === 'number' && typeof b === 'number') return a + b;
  if (a === null || b === null) return a ?? b;
  if (typeof a === 'string' && typeof b === 'string') {
    checkStringLength(a.length + b.length);
    charge(1 + (b.length >> 4));
    return a + b;
  }
  if (a instanceof JqArray && b instanceof JqArray) return joined(a, b);
  if (a instanceof JqObject && b instanceof JqObject) {
    let sum = a;
    for (const [key, value] of b.members()) sum = sum.with(key, value);
    return blended(sum, a, b);
  }
  return arithmetic(a, b, 'cannot be added', (x, y) => x + y);
}

function arithmetic(a: Value, b: Value, complaint: string, operate: (x: number, y: number) => number): number {
  const x = doubleOf(a);
  const y = doubleOf(b);
  return x === undefined || y === undefined ? failOnBoth(a, b, complaint) : operate(x, y);
}

function subtract(a: Value, b: Value): Value {
  if (!(a instanceof JqArray && b instanceof JqArray)) return arithmetic(a, b, 'cannot be subtracted', (x, y) => x - y);
  const unwanted = b.toArray();
  return a.filter((item) => !unwanted.some((other) => isEqual(item, other)));
}

function merge(a: JqObject, b: JqObject, depth: number): JqObject {
  if (depth > MAX_VALUE_DEPTH) fail('Object merge too deep');
  let merged = a;
  for (const [key, value] of b.members()) {
    const old = merged.get(key);
    merged = merged.with(
      key,
      old instanceof JqObject && value instanceof JqObject ? merge(old, value, depth + 1) : value,
    );
  }
  return blended(merged, a, b);
}

function repeat(text: string, times: number): Value {
  if (!(times >= 0)) return null;
  if (text === '') return text;
  const length = text.length * Math.floor(times);
  if (length >= MAX_REPEATED_LENGTH) fail('Repeat string result too long');
  checkStringLength(length);
  charge(length >> 4);
  return text.repeat(times);
}

function multiply(a: Value, b: Value): Value {
  if (typeof a === 'number' && typeof b === 'number') return a * b;
  if (a instanceof JqObject && b instanceof JqObject) return merge(a, b, 0);
  const [text, times] = typeof a === 'string' ? [a, doubleOf(b)] : [b, doubleOf(a)];
  return typeof text === 'string' && times !== undefined
    ? repeat(text, times)
    : arithmetic(a, b, 'cannot be multiplied', (x, y) => x * y);
}

function divide(a: Value, b: Value): Value {
  if (typeof a === 'string' && typeof b === 'string') {
    checkEntryCount(Math.floor(a.length / Math.max(1, b.length) / 4));
    const pieces = a === '' ? [] : b === '' ? [...a] : a.split(b);
    charge(pieces.length);
    return JqArray.of(pieces);
  }
  return arithmetic(a, b, 'cannot be divided', (x, y) =>
    y === 0 ? failOnBoth(a, b, 'cannot be divided because the divisor is zero') : x / y,
  );
}

/** As C converts a double to a 64-bit integer, but stopping at the largest and the smallest. */
function toInt64(double: number): bigint {
  return double >= 2 ** 63 ? 2n ** 63n - 1n : double <= -(2 ** 63) ? -(2n ** 63n) : BigInt(Math.trunc(double));
}

function remainder(a: Value, b: Value): Value {
  return arithmetic(a, b, 'cannot be divided (remainder)', (x, y) => {
    if (Number.isNaN(x) || Number.isNaN(y)) return NaN;
    if (Math.trunc(y) === 0) failOnBoth(a, b, 'cannot be divided (remainder) because the divisor is zero');
    const isSmall = Math.abs(x) < 2 ** 53 && Math.abs(y) < 2 ** 53;
    return isSmall ? (Math.trunc(x) % Math.trunc(y)) + 0 : Number(toInt64(x) % toInt64(y));
  });
}

export const OPERATORS = {
  '+': add,
  '-': subtract,
  '*': multiply,
  '/': divide,
  '%': remainder,
  '==': (a, b) => isEqual(a, b),
  '!=': (a, b) => !isEqual(a, b),
  '<': (a, b) => compare(a, b) < 0,
  '<=': (a, b) => compare(a, b) <= 0,
  '>': (a, b) => compare(a, b) > 0,
  '>=': (a, b) => compare(a, b) >= 0,
} satisfies Record<string, (a: Value, b: Value) => Value>;
