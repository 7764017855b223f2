import type { Tree } from '../../tree/format';
import { NO_NODE, type Node } from '../../tree/kind';

/** Suggests keys while a query is typed. */

export interface Completion {
  label: string;
  /** The text up to the caret, once the completion is taken. */
  before: string;
}

/** Completion must answer at once, so it reads only this many samples of nodes, spread over the document. */
const SAMPLES = 8;
const NODES_PER_SAMPLE = 4_000;
const MAX_SUGGESTIONS = 50;

/**
 * Keys that could complete the name at the end of a query. Keys found under the preceding name come first or, if there
 * is no preceding name, the keys of the root.
 */
export function keysCompleting(tree: Tree, queryStart: string): string[] {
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
  const [underParent, others] = [new Set<string>(), new Set<string>()];
  const stride = Math.max(NODES_PER_SAMPLE, Math.floor(tree.nodeCount / SAMPLES));
  for (let first = tree.root + 1; first < tree.nodeCount; first += stride) {
    for (
      let node = first;
      node < Math.min(first + NODES_PER_SAMPLE, tree.nodeCount) && underParent.size < MAX_SUGGESTIONS;
      node++
    ) {
      const key = tree.key(node, 101);
      if (key === undefined || key.length > 100 || underParent.has(key) || !key.toLowerCase().startsWith(prefix))
        continue;
      (ownerKey(node) === parentKey ? underParent : others).add(key);
    }
  }
  const isDescendant = earlier.endsWith('.');
  return [...new Set([...underParent, ...(isDescendant || underParent.size === 0 ? others : [])])].slice(
    0,
    MAX_SUGGESTIONS,
  );
}

/**
 * Replaces the partly typed key at the end of `before` with `key`, in brackets unless the key is a plain name. For
 * example, `$.us` becomes `$.user` or `$["user id"]`.
 */
function withKey(before: string, key: string): string {
  const bracketed = `[${JSON.stringify(key)}]`;
  const inBrackets = /\[\s*['"][^'"]*$/.exec(before);
  if (inBrackets) return before.slice(0, inBrackets.index) + bracketed;
  const stem = before.slice(0, before.lastIndexOf('.'));
  if (/^[\p{L}_][\p{L}\d_]*$/u.test(key)) return `${stem}.${key}`;
  return (stem.endsWith('.') ? `${stem}.` : stem) + bracketed;
}

export function completeQuery(tree: Tree, before: string): Completion[] {
  return keysCompleting(tree, before).map((key) => ({ label: key, before: withKey(before, key) }));
}
