import { bisect } from '../../../basics/bisect';
import { compareNumbers } from '../../../tree/values/numbers';
import type { TreeSource } from '../stored/tree-source';
import { leafToJson } from '../stored/write-value';
import { isEqual } from '../values/compare';
import { doubleOf, JqArray, JqObject, NumberLiteral, type Value } from '../values/value';
import type { OldContainer } from './old-container';

/** Finds which old child each child of a changed container goes on from, so that it keeps that one's comments and spelling. */

export interface NewChild {
  /** Set for a member whose key is not the old child's. */
  key?: string;
  /** Undefined where the old child stays just as it is. */
  value: Value | undefined;
  /** The old child's index, or -1. */
  old: number;
}

const MAX_RENAME_CANDIDATES = 8;

export const isContainer = (value: Value): value is JqArray | JqObject =>
  value instanceof JqArray || value instanceof JqObject;

/** Whether an old leaf can stay in place of a new value. A computed number leaves an equal one in its spelling. */
export function isSameLeaf(value: Value, old: Value): boolean {
  if (!(old instanceof NumberLiteral)) return Object.is(value, old);
  if (value instanceof NumberLiteral) return value.text === old.text;
  return doubleOf(value) === old.double && compareNumbers(leafToJson(value), old.text) === 0;
}

export function matchMembers(object: JqObject, old: OldContainer): NewChild[] {
  const oldKeys = old.starts.map((_, index) => old.keyAt(index));
  const { patch } = object;
  if (patch) {
    const children = oldKeys.map((_, index): NewChild | undefined => ({ value: undefined, old: index }));
    for (let at = 0; at < patch.length; at += 2) {
      const [key, value] = [patch[at] as string, patch[at + 1]];
      const last = oldKeys.lastIndexOf(key);
      if (value === undefined) oldKeys.forEach((each, index) => each === key && (children[index] = undefined));
      else if (last >= 0) children[last] = { value, old: last };
      else children.push({ key, value, old: -1 });
    }
    return withRenames(
      children.filter((child) => child !== undefined),
      old,
      (index) => !children[index],
    );
  }
  const members = object.members();
  const lastOfKey = new Map(oldKeys.map((key, index) => [key, index]));
  const children = [...members].map(([key, value]): NewChild =>
    lastOfKey.has(key) ? { value, old: lastOfKey.get(key) as number } : { key, value, old: -1 },
  );
  // A program sees only the last of a repeated key. The others stay too, unless the members have been reordered.
  const keptKeys = [...lastOfKey.keys()].filter((key) => members.has(key));
  if (
    lastOfKey.size < oldKeys.length &&
    [...members.keys()].every((key, index) => index >= keptKeys.length || key === keptKeys[index])
  ) {
    const repeated = oldKeys.flatMap((key, index) =>
      members.has(key) && lastOfKey.get(key) !== index ? [{ value: undefined, old: index }] : [],
    );
    return [
      ...[...children.slice(0, keptKeys.length), ...repeated].sort((a, b) => a.old - b.old),
      ...children.slice(keptKeys.length),
    ];
  }
  return withRenames(children, old, (index) => !members.has(oldKeys[index]));
}

/** A new key with the value of a member that is gone is that member, renamed. The nearest few are tried. */
function withRenames(children: NewChild[], old: OldContainer, isGone: (index: number) => boolean): NewChild[] {
  const added = children.filter((child) => child.old < 0);
  const gone = added.length > 0 ? [...old.starts.keys()].filter(isGone).reverse() : [];
  for (const child of added) {
    const tried = gone
      .slice(-MAX_RENAME_CANDIDATES)
      .findLastIndex((index) => isEqual(child.value as Value, old.valueAt(index)));
    if (tried >= 0) [child.old] = gone.splice(Math.max(0, gone.length - MAX_RENAME_CANDIDATES) + tried, 1);
  }
  return children;
}

export function matchEntries(source: TreeSource, array: JqArray, old: OldContainer): NewChild[] {
  const isTaken = new Uint8Array(old.count);
  const take = (index: number | undefined): number =>
    index === undefined || index >= old.count || isTaken[index]++ ? -1 : index;
  // A container knows where it comes from.
  const children = array.toArray().map((value): NewChild => {
    const start = isContainer(value) ? source.rangeOf(value)?.start : undefined;
    const index = start === undefined ? undefined : bisect(old.count, (each) => old.valueStarts[each] < start);
    return { value, old: index !== undefined && old.valueStarts[index] === start ? take(index) : -1 };
  });
  const leaves = children.filter(({ value }) => !isContainer(value as Value));
  if (leaves.length > 0) {
    const indicesByText = new Map<string, number[]>();
    for (let index = old.count - 1; index >= 0; index--) {
      const value = isTaken[index] ? undefined : old.valueAt(index);
      if (value === undefined || isContainer(value)) continue;
      const text = leafToJson(value);
      if (!indicesByText.get(text)?.push(index)) indicesByText.set(text, [index]);
    }
    const found = leaves.map(({ value }) => indicesByText.get(leafToJson(value as Value))?.pop());
    // In an array of the same length, leaves have moved only if all of them are still there. Else they were changed in place.
    if (children.length !== old.count || !found.includes(undefined))
      leaves.forEach((leaf, index) => (leaf.old = take(found[index])));
  }
  if (children.length === old.count) children.forEach((child, index) => child.old < 0 && (child.old = take(index)));
  return children;
}
