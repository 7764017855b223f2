import { MAX_UNIQUE_ENTRIES } from '../../basics/limits';
import { formatCount } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import type { Node } from '../../tree/kind';
import { deepEqual } from '../../tree/values/equal';
import { hashOf } from '../../tree/values/hash';
import { CannotCheckError } from './value-reader';

/**
 * The test for `uniqueItems`. For a long array it sorts the entries' hashes, and compares only the entries whose hash
 * repeats.
 */

/** Up to this many entries, sorting the hashes first is not worth its cost. */
const FEW_ENTRIES = 256;
/** How many repeated hashes one pass over the array examines. */
const REPEATED_HASHES_PER_PASS = 1_000;

/** Yields, in batches, the hashes that occur more than once among the first `count` entries. */
function* repeatedHashesIn(tree: Tree, array: Node, count: number): Generator<Set<number>> {
  const hashes = new Float64Array(count);
  for (let entry = array + 1, index = 0; index < count; entry = tree.after(entry))
    hashes[index++] = hashOf(tree, entry);
  hashes.sort();
  let repeatedHashes = new Set<number>();
  for (let index = 1; index < count; index++) {
    if (hashes[index] !== hashes[index - 1] || repeatedHashes.add(hashes[index]).size < REPEATED_HASHES_PER_PASS)
      continue;
    yield repeatedHashes;
    repeatedHashes = new Set();
  }
  if (repeatedHashes.size > 0) yield repeatedHashes;
}

/**
 * The indices of two equal entries of an array, or undefined if all differ. It needs eight bytes of memory for each
 * entry. Entries with equal hashes are compared in full, so a collision gives no false result.
 */
export function findEqualEntries(tree: Tree, array: Node): [number, number] | undefined {
  const all = tree.childCount(array);
  const count = Math.min(all, MAX_UNIQUE_ENTRIES);
  for (const repeatedHashes of count <= FEW_ENTRIES ? [undefined] : repeatedHashesIn(tree, array, count)) {
    const seen = new Map<number, { entry: Node; index: number }[]>();
    for (let entry = array + 1, index = 0; index < count; entry = tree.after(entry), index++) {
      const hash = hashOf(tree, entry);
      if (repeatedHashes && !repeatedHashes.has(hash)) continue;
      const alike = seen.get(hash) ?? [];
      const equal = alike.find((earlier) => deepEqual(tree, earlier.entry, tree, entry));
      if (equal) return [equal.index, index];
      seen.set(hash, [...alike, { entry, index }]);
    }
  }
  if (count === all) return undefined;
  throw new CannotCheckError(
    `it has more entries than the limit of ${formatCount(MAX_UNIQUE_ENTRIES)} for uniqueItems`,
  );
}
