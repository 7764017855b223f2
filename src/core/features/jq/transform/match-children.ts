import { leafToJson } from '../stored/write-value';
import { isEqual } from '../values/compare';
import { JqArray, JqObject, NumberLiteral, originIn, type Value } from '../values/value';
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

export const isContainer = (value: Value): value is JqArray | JqObject =>
  value instanceof JqArray || value instanceof JqObject;

/** Whether an old leaf can stay in place of a new value. */
export function isSameLeaf(value: Value, old: Value): boolean {
  return old instanceof NumberLiteral && value instanceof NumberLiteral
    ? value.text === old.text
    : Object.is(value, old);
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
  const isGone = (index: number): boolean => !members.has(oldKeys[index]);
  // An object that was built anew with the same values in the same places, as by `with_entries`, has only had keys renamed.
  if (!object.source && children.length === old.count)
    children.forEach((child, index) => {
      if (child.old < 0 && isGone(index) && isEqual(child.value as Value, old.valueAt(index))) child.old = index;
    });
  const renamed = new Set(children.map((child) => child.old));
  return withRenames(children, old, (index) => isGone(index) && !renamed.has(index));
}

/**
 * Finds old children by their values. Where comments are at stake, a leaf counts only if no other child has that value, and
 * `true`, `false` and null never do, since they are equal by chance too often.
 */
function finderByValue(old: OldContainer, isFree: (index: number) => boolean): (value: Value) => number | undefined {
  const isCareful = old.hasOtherText;
  const indicesByText = new Map<string, number[]>();
  for (let index = old.count - 1; index >= 0; index--) {
    const value = old.valueAt(index);
    if (isContainer(value) || (isCareful ? value === null || typeof value === 'boolean' : !isFree(index))) continue;
    if (!indicesByText.get(leafToJson(value))?.push(index)) indicesByText.set(leafToJson(value), [index]);
  }
  return (value) => {
    const indices = isContainer(value) ? undefined : indicesByText.get(leafToJson(value));
    const index = isContainer(value)
      ? old.placeOf(value)
      : isCareful && indices?.length !== 1
        ? undefined
        : indices?.pop();
    return index !== undefined && isFree(index) ? index : undefined;
  };
}

/** A new key with the value of a member that is gone is that member, renamed. */
function withRenames(children: NewChild[], old: OldContainer, isGone: (index: number) => boolean): NewChild[] {
  const added = children.filter((child) => child.old < 0);
  const gone = new Set(added.length > 0 ? [...old.starts.keys()].filter(isGone) : []);
  const find = gone.size > 0 ? finderByValue(old, (index) => gone.has(index)) : undefined;
  for (const child of added) gone.delete((child.old = find?.(child.value as Value) ?? -1));
  return children;
}

export function matchEntries(array: JqArray, old: OldContainer): NewChild[] {
  const children = array.toArray().map((value): NewChild => ({ value, old: -1 }));
  const isTaken = new Uint8Array(old.count);
  /** Gives each child without an old one the one that `find` names, unless that is taken. */
  const match = (find: (value: Value, index: number) => number | undefined): void =>
    children.forEach((child, index) => {
      const found = child.old < 0 ? find(child.value as Value, index) : undefined;
      if (found === undefined || found >= old.count || isTaken[found]) return;
      child.old = found;
      isTaken[found] = 1;
    });
  const isUnmatched = (): boolean => children.some((child) => child.old < 0);
  const placeIfUnchanged = (value: Value): number | undefined =>
    isContainer(value) && !value.isChanged ? old.placeOf(value) : undefined;
  match((value, index) => (placeIfUnchanged(value) === index ? index : undefined));
  match(placeIfUnchanged);
  const lineage = array.lineage?.start === old.range.start ? array.lineage : undefined;
  if (lineage) match((_, index) => originIn(lineage, index));
  if (isUnmatched()) match(finderByValue(old, (index) => !isTaken[index]));
  // To go by position is a guess, which may decide the layout but must not give an entry another's comment.
  if (children.length === old.count && isUnmatched() && !old.hasOtherText) match((_, index) => index);
  return children;
}
