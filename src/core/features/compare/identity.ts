import { Kind, NO_NODE } from '../../tree/kind';
import { children, member } from '../../tree/relatives';
import { NONE } from './sequences';
import type { Entries } from './side';

/** Pairs records by a member that identifies them. */

/** Keys by how surely they identify a record. */
const LIKELY_KEYS = [
  /^[_@$]?(id|uuid|guid)$/i,
  /([_-]id|Id|ID|_uuid)$/,
  /^(key|name|sku|slug|code|path|url|email|isbn)$/i,
];
const SAMPLED_MEMBERS = 100;
const MOST_TRIED = 5;
/** Of the records on each side, this share must have a value of their own. */
const LEAST_SHARE = 0.9;

function candidatesOf({ side: { tree }, nodes }: Entries): { key: string; rank: number }[] {
  const record = nodes.find((node) => tree.kind(node) === Kind.Object);
  const found: { key: string; rank: number }[] = [];
  for (const child of record === undefined ? [] : children(tree, record)) {
    const key = tree.key(child) ?? '';
    const rank = LIKELY_KEYS.findIndex((pattern) => pattern.test(key));
    const isOnlyKey = tree.kind(child) === Kind.String || tree.kind(child) === Kind.Number;
    if (found.push({ key, rank: rank < 0 && isOnlyKey ? LIKELY_KEYS.length : rank }) === SAMPLED_MEMBERS) break;
  }
  return found.filter(({ rank }) => rank >= 0).sort((a, b) => a.rank - b.rank);
}

/** Each record's index by the hash of its member, or nothing if too many lack one of their own. */
function indexBy({ side, nodes }: Entries, key: string): Map<number, number> | undefined {
  const { tree } = side;
  const indices = new Map<number, number>();
  let [records, failures] = [0, 0];
  for (let index = 0; index < nodes.length && failures <= nodes.length * (1 - LEAST_SHARE); index++) {
    if (tree.kind(nodes[index]) !== Kind.Object) continue;
    const id = member(tree, nodes[index], key);
    const hash = id === NO_NODE ? undefined : side.hashOf(id);
    records++;
    if (hash === undefined || indices.has(hash)) failures++;
    else indices.set(hash, index);
  }
  return records > 0 && indices.size >= records * LEAST_SHARE ? indices : undefined;
}

/** `isSure` says that the member's name leaves no doubt that it identifies. */
export function matchById(before: Entries, after: Entries): { partners: Int32Array; isSure: boolean } | undefined {
  for (const { key, rank } of candidatesOf(after).slice(0, MOST_TRIED)) {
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
