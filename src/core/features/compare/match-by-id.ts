import { Kind, NO_NODE } from '../../tree/kind';
import { children, member } from '../../tree/relatives';
import { NONE } from './sequences';
import type { Entries } from './side';

/**
 * Pairs the records of two arrays by a member that identifies them, such as `id`. This is the first step of `align.ts`.
 */

/** Patterns for keys that identify a record, the most certain first. A key's rank is its index here. */
const ID_KEY_PATTERNS = [
  /^[_@$]?(id|uuid|guid)$/i,
  /([_-]id|Id|ID|_uuid)$/,
  /^(key|name|sku|slug|code|path|url|email|isbn)$/i,
];
const SAMPLED_MEMBERS = 100;
const MAX_KEYS_TRIED = 5;
/** A key is used only if this fraction of the records on each side have a distinct value for it. */
const MIN_DISTINCT_FRACTION = 0.9;

/** The keys of the first record that could be ids, best first. Other keys of strings and numbers come last. */
function candidatesOf({ side: { tree }, nodes }: Entries): { key: string; rank: number }[] {
  const record = nodes.find((node) => tree.kind(node) === Kind.Object);
  const found: { key: string; rank: number }[] = [];
  for (const child of record === undefined ? [] : children(tree, record)) {
    const key = tree.key(child) ?? '';
    const rank = ID_KEY_PATTERNS.findIndex((pattern) => pattern.test(key));
    const canBeId = tree.kind(child) === Kind.String || tree.kind(child) === Kind.Number;
    if (found.push({ key, rank: rank < 0 && canBeId ? ID_KEY_PATTERNS.length : rank }) === SAMPLED_MEMBERS) break;
  }
  return found.filter(({ rank }) => rank >= 0).sort((a, b) => a.rank - b.rank);
}

/** Maps the hash of each record's value for `key` to the record's index. Undefined if too many lack or repeat it. */
function indexBy({ side, nodes }: Entries, key: string): Map<number, number> | undefined {
  const { tree } = side;
  const indices = new Map<number, number>();
  let [records, failures] = [0, 0];
  for (let index = 0; index < nodes.length && failures <= nodes.length * (1 - MIN_DISTINCT_FRACTION); index++) {
    if (tree.kind(nodes[index]) !== Kind.Object) continue;
    const id = member(tree, nodes[index], key);
    const hash = id === NO_NODE ? undefined : side.hashOf(id);
    records++;
    if (hash === undefined || indices.has(hash)) failures++;
    else indices.set(hash, index);
  }
  return records > 0 && indices.size >= records * MIN_DISTINCT_FRACTION ? indices : undefined;
}

/** Undefined if no key identifies the records. `isSure` says that the key's name, such as `id`, leaves no doubt. */
export function matchById(before: Entries, after: Entries): { partners: Int32Array; isSure: boolean } | undefined {
  for (const { key, rank } of candidatesOf(after).slice(0, MAX_KEYS_TRIED)) {
    const later = indexBy(after, key);
    const earlier = later && indexBy(before, key);
    if (!earlier) continue;
    const partners = new Int32Array(after.nodes.length).fill(NONE);
    let count = 0;
    for (const [hash, j] of later) {
      const i = earlier.get(hash);
      if (i === undefined) continue;
      partners[j] = i;
      count++;
    }
    if (rank === 0 || count >= Math.min(earlier.size, later.size) / 2) return { partners, isSure: rank === 0 };
  }
  return undefined;
}
