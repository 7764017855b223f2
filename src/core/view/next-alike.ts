import type { Tree } from '../tree/format';
import { Kind, NO_NODE, type Node } from '../tree/kind';
import { childAt } from '../tree/paths/resolve';
import { lineage, nextSibling, previousSibling } from '../tree/relatives';

/** Trying more siblings would block the thread that serves the rows. */
const MAX_SIBLINGS_TRIED = 20_000;

/**
 * Finds the node with the same path inside the next or previous entry: from `[3].user.name` to `[4].user.name`. Entries
 * that lack the path are skipped. When the nearest array has no more, the arrays around it are tried. Outside any
 * array, members and chunks serve as the entries. Returns NO_NODE if there is no such node.
 */
export function nextAlike(tree: Tree, node: Node, by: 1 | -1): Node {
  const path = lineage(tree, node);
  const steps = path.map((step) => tree.key(step) ?? tree.childIndex(step));
  const depths = [...path.keys()].slice(1).reverse();
  const isEntry = (depth: number): boolean => tree.kind(path[depth - 1]) === Kind.Array;
  const sibling = by > 0 ? nextSibling : previousSibling;
  const entries = depths.filter(isEntry);
  let tried = 0;
  for (const depth of entries.length > 0 ? entries : depths) {
    for (
      let other = sibling(tree, path[depth]);
      other !== NO_NODE && tried++ < MAX_SIBLINGS_TRIED;
      other = sibling(tree, other)
    ) {
      // A chunk matches only chunks with its identifier. A member matches its siblings only by a path inside them.
      const inList = tree.kind(path[depth - 1]) === Kind.List;
      if (inList ? tree.key(other) !== steps[depth] : !isEntry(depth) && path[depth] === node) continue;
      const found = steps
        .slice(depth + 1)
        .reduce((at: Node, step) => (at === NO_NODE ? at : childAt(tree, at, step)), other);
      if (found !== NO_NODE) return found;
    }
  }
  return NO_NODE;
}
