import { MAX_UNIQUE_ENTRIES } from '../../basics/limits';
import { formatCount } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import type { Node } from '../../tree/kind';
import { deepEqual } from '../../tree/values/equal';
import { hashOf } from '../../tree/values/hash';
import { Unchecked } from './value-reader';

/** So few entries are not worth sorting. */
const FEW_ENTRIES = 256;
/** Repeated hashes that one pass looks into. */
const SUSPECTS_AT_ONCE = 1_000;

function* suspectsIn(tree: Tree, array: Node, count: number): Generator<Set<number>> {
  const hashes = new Float64Array(count);
  for (let entry = array + 1, index = 0; index < count; entry = tree.after(entry))
    hashes[index++] = hashOf(tree, entry);
  hashes.sort();
  let suspects = new Set<number>();
  for (let index = 1; index < count; index++) {
    if (hashes[index] !== hashes[index - 1] || suspects.add(hashes[index]).size < SUSPECTS_AT_ONCE) continue;
    yield suspects;
    suspects = new Set();
  }
  if (suspects.size > 0) yield suspects;
}

/** The indices of two equal entries of an array. It holds eight bytes for each entry, and hashes only name suspects. */
export function equalEntries(tree: Tree, array: Node): [number, number] | undefined {
  const all = tree.childCount(array);
  const count = Math.min(all, MAX_UNIQUE_ENTRIES);
  for (const suspects of count <= FEW_ENTRIES ? [undefined] : suspectsIn(tree, array, count)) {
    const seen = new Map<number, { entry: Node; index: number }[]>();
    for (let entry = array + 1, index = 0; index < count; entry = tree.after(entry), index++) {
      const hash = hashOf(tree, entry);
      if (suspects && !suspects.has(hash)) continue;
      const alike = seen.get(hash) ?? [];
      const equal = alike.find((earlier) => deepEqual(tree, earlier.entry, tree, entry));
      if (equal) return [equal.index, index];
      seen.set(hash, [...alike, { entry, index }]);
    }
  }
  if (count === all) return undefined;
  throw new Unchecked(`it has more entries than the limit of ${formatCount(MAX_UNIQUE_ENTRIES)} for uniqueItems`);
}
