import type { Tree } from '../../tree/format';
import { NO_NODE, type Node } from '../../tree/kind';

/** Completion must answer at once, so it looks at this many nodes, in a few places spread over the document. */
const SAMPLES = 8;
const NODES_PER_SAMPLE = 4_000;
const MOST_SUGGESTIONS = 50;

/**
 * Keys that could complete the name at the end of a query. Those found under the name before it come first, and at the
 * very start those of the root.
 */
export function completeKeys(tree: Tree, queryStart: string): string[] {
  const typed = /(?:\.([\p{L}\d_]*)|\[\s*['"]([^'"]*))$/u.exec(queryStart);
  if (!typed || tree.root === NO_NODE) return [];
  const prefix = (typed[1] ?? typed[2]).toLowerCase();
  const earlier = queryStart.slice(0, typed.index);
  const parentKey = /(?:\.([\p{L}_][\p{L}\d_]*)|\[['"]([^'"]*)['"]\])(?:\[[^\]]*\]|\.\*)*(?:\[\?[^@]*@)?$/u
    .exec(earlier)
    ?.slice(1)
    .find(Boolean);
  const ownerKey = (node: Node): string | undefined => {
    let owner = tree.parent(node);
    while (owner !== tree.root && tree.key(owner, 1) === undefined) owner = tree.parent(owner);
    return owner === tree.root ? undefined : tree.key(owner, 100);
  };
  const [fitting, others] = [new Set<string>(), new Set<string>()];
  const stride = Math.max(NODES_PER_SAMPLE, Math.floor(tree.nodeCount / SAMPLES));
  for (let first = tree.root + 1; first < tree.nodeCount; first += stride) {
    for (
      let node = first;
      node < Math.min(first + NODES_PER_SAMPLE, tree.nodeCount) && fitting.size < MOST_SUGGESTIONS;
      node++
    ) {
      const key = tree.key(node, 101);
      if (key === undefined || key.length > 100 || fitting.has(key) || !key.toLowerCase().startsWith(prefix)) continue;
      (ownerKey(node) === parentKey ? fitting : others).add(key);
    }
  }
  const isDescendant = earlier.endsWith('.');
  return [...new Set([...fitting, ...(isDescendant || fitting.size === 0 ? others : [])])].slice(0, MOST_SUGGESTIONS);
}
