import { compareLists, isEqual } from './compare';
import { describe, fail } from './error';
import { codePointLength, sliceByCodePoints } from './text';
import { MAX_VALUE_DEPTH } from './to-json';
import { doubleOf, JqArray, JqObject, typeOf, type Value } from './value';

/** Reads, sets and deletes by keys and paths. A key is a string, a number, or `{start, end}` for a slice. */

const MAX_ARRAY_INDEX = 2 ** 29 - 1;

function cannotIndex(target: Value, key: Value): never {
  return fail(`Cannot index ${typeOf(target)} with ${describe(key)}`);
}

/** The whole indices that a slice covers in something of this length. */
function sliceBounds(slice: JqObject, length: number): [from: number, to: number] {
  const bound = (name: string, missing: number): number => {
    const given = slice.get(name);
    const double = given === null ? missing : doubleOf(given);
    if (double === undefined) return fail('Array/string slice indices must be integers');
    return Number.isNaN(double) ? missing : Math.max(0, Math.min(length, double < 0 ? double + length : double));
  };
  const from = Math.floor(bound('start', 0));
  return [from, Math.max(from, Math.ceil(bound('end', length)))];
}

/** Where one array occurs in another. */
function indicesOf(array: JqArray, part: JqArray): JqArray {
  const [items, wanted] = [array.toArray(), part.toArray()];
  const isAt = (start: number): boolean =>
    start + wanted.length <= items.length && wanted.every((item, offset) => isEqual(items[start + offset], item));
  return JqArray.of(wanted.length === 0 ? [] : [...items.keys()].filter(isAt));
}

/** `target[key]`. */
export function index(target: Value, key: Value): Value {
  if (target instanceof JqObject) return typeof key === 'string' ? (target.get(key) ?? null) : cannotIndex(target, key);
  const number = doubleOf(key);
  if (target instanceof JqArray) {
    if (number !== undefined) {
      const { length } = target;
      const at = Math.trunc(number) + (number <= -1 ? length : 0);
      return at >= 0 && at < length ? target.at(at + 0) : null;
    }
    if (key instanceof JqArray) return indicesOf(target, key);
    if (!(key instanceof JqObject)) return cannotIndex(target, key);
    const [from, to] = sliceBounds(key, target.length);
    return target.slice(from, to).madeFrom(target, (at) => from + at);
  }
  if (typeof target === 'string' && key instanceof JqObject)
    return sliceByCodePoints(target, ...sliceBounds(key, codePointLength(target)));
  const isKey = typeof key === 'string' || number !== undefined || key instanceof JqObject;
  return target === null && isKey ? null : cannotIndex(target, key);
}

/** The index that an assignment to `array[number]` writes. */
function indexToSet(array: JqArray, number: number): number {
  if (Number.isNaN(number)) fail('Cannot set array element at NaN index');
  const at = Math.trunc(number) + (number <= -1 ? array.length : 0);
  if (at < 0) fail('Out of bounds negative array index');
  return at > MAX_ARRAY_INDEX ? fail('Array index too large') : at + 0;
}

/** A version of `target` with `value` at `key`. */
function withChild(target: Value, key: Value, value: Value): Value {
  if (typeof key === 'string' && target instanceof JqObject) return target.with(key, value);
  if (typeof key === 'string' && target === null) return JqObject.of(new Map<string, Value>().set(key, value));
  if (typeof target === 'string' && key instanceof JqObject) return fail('Cannot update string slices');
  const array = target === null ? JqArray.of([]) : target;
  const number = doubleOf(key);
  if (array instanceof JqArray && number !== undefined) return array.with(indexToSet(array, number), value);
  if (!(array instanceof JqArray && key instanceof JqObject))
    return fail(`Cannot update field at ${typeOf(key)} index of ${typeOf(target)}`);
  const [from, to] = sliceBounds(key, array.length);
  if (!(value instanceof JqArray)) return fail('A slice of an array can only be assigned another array');
  const items = array.toArray();
  return JqArray.of(items.slice(0, from), array).concat(value.toArray()).concat(items.slice(to));
}

export function keysOfPath(path: Value): readonly Value[] {
  if (!(path instanceof JqArray)) return fail('Path must be specified as an array');
  return path.length > MAX_VALUE_DEPTH ? fail('Path too deep') : path.toArray();
}

export function getPath(root: Value, keys: readonly Value[]): Value {
  return keys.reduce(index, root);
}

export function setPath(root: Value, keys: readonly Value[], value: Value, depth = 0): Value {
  if (depth === keys.length) return value;
  const key = keys[depth];
  // The last key is read too, for its error, unless it is plain that there is none.
  const child =
    depth + 1 === keys.length && typeof key === 'string' && root instanceof JqObject ? null : index(root, key);
  return withChild(root, key, setPath(child, keys, value, depth + 1));
}

/** Sets many paths of one value. It copies an array once and then changes the copy, so `.[] |= f` takes linear time. */
export class PathEditor {
  /** By depth: the arrays on the last path that were copied here, and that nothing else refers to. */
  private readonly owned: (JqArray | undefined)[] = [];

  constructor(public root: Value) {}

  get(keys: readonly Value[]): Value {
    // The caller may keep what it is given.
    this.owned.length = Math.min(this.owned.length, keys.some((key) => key instanceof JqObject) ? 0 : keys.length);
    return getPath(this.root, keys);
  }

  set(keys: readonly Value[], value: Value): void {
    this.root = this.setBelow(this.root, keys, value, 0);
  }

  private setBelow(target: Value, keys: readonly Value[], value: Value, depth: number): Value {
    if (depth === keys.length) return value;
    const key = keys[depth];
    if (key instanceof JqObject) return setPath(target, keys, value, depth);
    const child = this.setBelow(index(target, key), keys, value, depth + 1);
    const number = doubleOf(key);
    if (!(target instanceof JqArray) || number === undefined) return withChild(target, key, child);
    const array = this.owned[depth] === target ? target : target.copy();
    array.setInPlace(indexToSet(array, number), child);
    return (this.owned[depth] = array);
  }
}

function withoutKeys(target: Value, keys: readonly Value[]): Value {
  if (target === null || keys.length === 0) return target;
  if (target instanceof JqObject)
    return target.without(
      keys.map((key) => (typeof key === 'string' ? key : fail(`Cannot delete ${typeOf(key)} field of object`))),
    );
  if (!(target instanceof JqArray)) return fail(`Cannot delete fields from ${typeOf(target)}`);
  const { length } = target;
  const isDeleted = new Uint8Array(length);
  for (const key of keys) {
    const number = doubleOf(key);
    if (number !== undefined) isDeleted[Math.trunc(number) + (number < 0 ? length : 0)] = 1;
    else if (key instanceof JqObject) isDeleted.fill(1, ...sliceBounds(key, length));
    else fail(`Cannot delete ${typeOf(key)} element of array`);
  }
  return target.filter((_, at) => !isDeleted[at]);
}

/** All paths refer to the value as it is given, so deleting one entry does not shift another. */
export function deletePaths(root: Value, paths: (readonly Value[])[]): Value {
  return deleteSorted(root, paths.length > 1 ? paths.sort((a, b) => compareLists(a, b, 0)) : paths, 0);
}

function deleteSorted(root: Value, paths: readonly (readonly Value[])[], depth: number): Value {
  if (paths.length > 0 && paths[0].length === depth) return null;
  const deleted: Value[] = [];
  let editor: PathEditor | undefined;
  for (let first = 0, end = 1; first < paths.length; first = end++) {
    const key = paths[first][depth];
    while (end < paths.length && isEqual(paths[end][depth], key)) end++;
    if (paths[first].length === depth + 1) {
      deleted.push(key);
      continue;
    }
    const child = index(editor?.root ?? root, key);
    if (child === null) continue;
    const changed = deleteSorted(child, paths.length === 1 ? paths : paths.slice(first, end), depth + 1);
    if (paths.length === 1) return withChild(root, key, changed);
    (editor ??= new PathEditor(root)).set([key], changed);
  }
  return withoutKeys(editor?.root ?? root, deleted);
}
