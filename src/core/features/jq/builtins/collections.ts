import { deletePaths, index, keysOfPath, setPath } from '../values/access';
import { compare, isEqual, sortedKeys } from '../values/compare';
import { describe, fail, failOn, failOnBoth } from '../values/error';
import { charge, checkMemberCount, collect } from '../values/memory';
import { absolute } from '../values/number';
import { add } from '../values/operators';
import { codePointLength } from '../values/text';
import { MAX_VALUE_DEPTH, toText } from '../values/to-json';
import { doubleOf, isTruthy, JqArray, JqObject, NumberLiteral, objectOf, typeOf, type Value } from '../values/value';
import type { NativeFunctions } from './builtin';

/** The builtins that take values of any type, arrays and objects. Those that sort are in `sorting.ts`. */

export function forEachChild(value: Value, visit: (child: Value) => void): void {
  if (value instanceof JqArray) value.forEach(visit);
  else if (value instanceof JqObject) for (const child of value.members().values()) visit(child);
  else fail(`Cannot iterate over ${describe(value)}`);
}

function lengthOf(value: Value): Value {
  if (value instanceof JqArray) return value.length;
  if (typeof value === 'string') return codePointLength(value);
  if (value instanceof JqObject) return value.size;
  return value === null ? 0 : typeof value === 'boolean' ? failOn(value, 'has no length') : absolute(value);
}

function keysOf(value: Value, isSorted: boolean): Value[] {
  if (value instanceof JqObject) return isSorted ? sortedKeys(value) : [...value.members().keys()];
  return value instanceof JqArray ? Array.from({ length: value.length }, (_, at) => at) : failOn(value, 'has no keys');
}

function has(container: Value, key: Value): boolean {
  const number = doubleOf(key);
  if (container instanceof JqObject && typeof key === 'string') return container.get(key) !== undefined;
  if (container instanceof JqArray && number !== undefined) return number > -1 && number < container.length;
  return container === null ? false : fail(`Cannot check whether ${typeOf(container)} has a ${typeOf(key)} key`);
}

/** To jq, true and false are different kinds. */
const isSameKind = (a: Value, b: Value): boolean => typeOf(a) === typeOf(b) && (typeof a !== 'boolean' || a === b);

function contains(whole: Value, part: Value, depth: number): boolean {
  if (depth > MAX_VALUE_DEPTH) fail('Containment check too deep');
  if (typeof whole === 'string' && typeof part === 'string') return whole.includes(part);
  if (whole instanceof JqArray && part instanceof JqArray)
    return part.toArray().every((wanted) => whole.toArray().some((item) => contains(item, wanted, depth + 1)));
  if (!(whole instanceof JqObject && part instanceof JqObject)) return isSameKind(whole, part) && isEqual(whole, part);
  return [...part.members()].every(([key, wanted]) => {
    const member = whole.get(key);
    return member !== undefined && contains(member, wanted, depth + 1);
  });
}

function flatten(value: Value, depth: number, into: Value[]): Value[] {
  forEachChild(value, (child) =>
    child instanceof JqArray && depth !== 0 ? flatten(child, depth - 1, into) : collect(into, child),
  );
  return into;
}

function fromEntries(entries: Value): JqObject {
  const members = new Map<string, Value>();
  forEachChild(entries, (entry) => {
    const key = ['key', 'Key', 'name'].map((name) => index(entry, name)).find(isTruthy) ?? index(entry, 'Name');
    const value = index(entry, has(entry, 'value') ? 'value' : 'Value');
    checkMemberCount(
      members.set(typeof key === 'string' ? key : fail(`Cannot use ${describe(key)} as object key`), value).size,
    );
    charge(1);
  });
  return JqObject.of(members);
}

function join(items: Value, separator: Value): Value {
  let joined: Value = null;
  forEachChild(items, (item) => {
    const isContainer = item instanceof JqArray || item instanceof JqObject;
    joined = add(joined === null ? '' : add(joined, separator), item === null || isContainer ? item : toText(item));
  });
  return joined ?? '';
}

function binarySearch(array: Value, target: Value): number {
  if (!(array instanceof JqArray)) return failOn(array, 'cannot be searched from');
  let [low, high] = [0, array.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    const order = compare(target, array.at(middle));
    if (order === 0) return middle;
    if (order < 0) high = middle;
    else low = middle + 1;
  }
  return -1 - low;
}

/** The versions of a text with its matches replaced: the nth version takes each match's nth replacement. */
function replaceMatches(text: string, matches: JqArray, replacements: JqArray): JqArray {
  const characters = codePointLength(text) === text.length ? undefined : [...text];
  const slice = (from: number, to?: number): string => characters?.slice(from, to).join('') ?? text.slice(from, to);
  const versions: Value[] = [];
  let end = 0;
  matches.toArray().forEach((match, at) => {
    const offset = index(match, 'offset') as number;
    const gap = slice(end, offset);
    (index(replacements, at) as JqArray)
      .toArray()
      .forEach((inserted, version) => (versions[version] = add(versions[version] ?? null, add(gap, inserted))));
    end = offset + (index(match, 'length') as number);
  });
  return JqArray.of(versions.length > 0 ? versions.map((version) => add(version, slice(end))) : [text]);
}

export const COLLECTION_FUNCTIONS: NativeFunctions = {
  'type/0': typeOf,
  'not/0': (input) => !isTruthy(input),
  'error/0': fail,
  '_text/0': toText,
  'length/0': lengthOf,
  'abs/0': (input) =>
    typeof input === 'number' || input instanceof NumberLiteral
      ? absolute(input)
      : compare(input, 0) < 0
        ? failOn(input, 'cannot be negated')
        : input,
  'keys/0': (input) => JqArray.of(keysOf(input, true)),
  'keys_unsorted/0': (input) => JqArray.of(keysOf(input, false)),
  'has/1': has,
  'contains/1': (whole, part) =>
    isSameKind(whole, part)
      ? contains(whole, part, 0)
      : failOnBoth(whole, part, 'cannot have their containment checked'),
  'reverse/0'(input) {
    if (input instanceof JqArray)
      return JqArray.of(input.toArray().toReversed(), input).madeFrom(input, (at) => input.length - 1 - at);
    return isEqual(lengthOf(input), 0) ? JqArray.of([]) : index(input, (doubleOf(lengthOf(input)) as number) - 1);
  },
  'flatten/0': (input) => JqArray.of(flatten(input, -1, [])),
  'flatten/1': (input, depth) =>
    compare(depth, 0) < 0
      ? fail('flatten depth must not be negative')
      : JqArray.of(flatten(input, doubleOf(depth) ?? -1, [])),
  'to_entries/0'(input) {
    const entries: Value[] = [];
    for (const key of keysOf(input, false))
      collect(
        entries,
        objectOf([
          ['key', key],
          ['value', index(input, key)],
        ]),
      );
    return JqArray.of(entries);
  },
  'from_entries/0': fromEntries,
  'join/1': join,
  'bsearch/1': binarySearch,
  'setpath/2': (input, path, value) => setPath(input, keysOfPath(path), value),
  'delpaths/1'(input, paths) {
    if (!(paths instanceof JqArray)) return fail('Paths must be specified as an array');
    const keysOfOne = (path: Value): readonly Value[] =>
      path instanceof JqArray ? keysOfPath(path) : fail(`Path must be specified as array, not ${typeOf(path)}`);
    return deletePaths(input, paths.toArray().map(keysOfOne));
  },
  '_replace/2': (text, matches, replacements) =>
    replaceMatches(text as string, matches as JqArray, replacements as JqArray),
};
