import type { TreeSource } from '../stored/tree-source';
import { leafToJson } from '../stored/write-value';
import { isEqual } from '../values/compare';
import { JqArray, JqObject, NumberLiteral, type Value } from '../values/value';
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
  const children = array.toArray().map((value): NewChild => ({ value, old: -1 }));
  const isTaken = new Uint8Array(old.count);
  /** Gives each child without an old one the one that `find` names, unless that is taken. */
  const match = (find: (value: Value, index: number) => number | undefined): void =>
    children.forEach((child, index) => {
      const found = child.old < 0 ? find(child.value as Value, index) : undefined;
      if (found === undefined || found < 0 || found >= old.count || isTaken[found]) return;
      child.old = found;
      isTaken[found] = 1;
    });
  // A container knows where it comes from.
  const placeOf = (value: Value): number | undefined =>
    isContainer(value) ? old.indexAt(source.rangeOf(value)?.start) : undefined;
  match((value, index) => (placeOf(value) === index ? index : undefined));
  match(placeOf);
  const { base, indices } = array.lineage ?? {};
  const isBaseOld = base && !base.isChanged && source.rangeOf(base)?.start === old.range.start;
  if (base)
    match((_, index) => {
      const from = indices ? indices[index] : index;
      return !(from < base.length) ? undefined : isBaseOld ? from : placeOf(base.at(from));
    });
  if (children.some((child) => child.old < 0 && !isContainer(child.value as Value))) {
    const indicesByText = new Map<string, number[]>();
    for (let index = old.count - 1; index >= 0; index--) {
      const value = isTaken[index] ? undefined : old.valueAt(index);
      if (value === undefined || isContainer(value)) continue;
      const text = leafToJson(value);
      if (!indicesByText.get(text)?.push(index)) indicesByText.set(text, [index]);
    }
    match((value) => (isContainer(value) ? undefined : indicesByText.get(leafToJson(value))?.pop()));
  }
  // To go by position is a guess, which may decide the layout but must not give an entry another's comment.
  if (children.length === old.count && children.some((child) => child.old < 0) && !old.hasOtherText)
    match((_, index) => index);
  return children;
}
