import { Failure } from '../../basics/failure';
import type { Splice } from '../../bytes/splices';
import type { Transaction, Tree } from '../format';
import { NO_NODE, type Node } from '../kind';
import { children, nextSibling, previousSibling } from '../relatives';
import type { ChildRange } from './edit';
import { checkSpliceCount, commonParent, siblingRuns } from './shared-steps';

/** The edits that reorder siblings in any format: moving up or down, and sorting. The format supplies `Permute`. */

/** A format's splices for putting `order[i]` where the sibling `slots[i]` stands. */
export type Permute = (tree: Tree, slots: readonly Node[], order: readonly Node[]) => Splice[];

/** Moves adjacent siblings one place up or down. */
export async function shift(
  transaction: Transaction,
  nodes: Node[],
  by: -1 | 1,
  permute: Permute,
): Promise<ChildRange> {
  const { tree } = transaction;
  const parent = commonParent(tree, nodes, 'be moved');
  if (siblingRuns(tree, nodes).length > 1) throw new Failure('Select nodes that stand next to each other.');
  const index = tree.childIndex(nodes[0]);
  const passed = by < 0 ? previousSibling(tree, nodes[0]) : nextSibling(tree, nodes[nodes.length - 1]);
  if (passed === NO_NODE) return { parent, index, count: nodes.length };
  const [above, below] = [
    [passed, ...nodes],
    [...nodes, passed],
  ];
  await transaction.apply(by < 0 ? permute(tree, above, below) : permute(tree, below, above));
  return { parent, index: index + by, count: nodes.length };
}

/**
 * Sorts a container's children and, if `recursive`, those of all containers inside it. Containers at one depth do not
 * overlap, so each depth is one round of splices. `sortKey` returns undefined for a parent whose order must stay.
 */
export async function sort(
  transaction: Transaction,
  top: Node,
  recursive: boolean,
  sortKey: (tree: Tree, parent: Node) => ((child: Node) => string) | undefined,
  permute: Permute,
): Promise<void> {
  const end = transaction.tree.after(top);
  checkSpliceCount(recursive ? end - top - 1 : transaction.tree.childCount(top));
  for (let parents = [top]; parents.length > 0;) {
    const { tree } = transaction;
    const splices: Splice[] = [];
    for (const parent of parents) {
      await transaction.reportProgress((parent - top) / (end - top));
      const keyOf = sortKey(tree, parent);
      if (!keyOf) continue;
      const slots = [...children(tree, parent)];
      const keyed = slots.map((node) => ({ node, key: keyOf(node) }));
      const order = keyed.sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0)).map(({ node }) => node);
      for (const splice of permute(tree, slots, order)) splices.push(splice);
    }
    await transaction.apply(splices);
    const sorted = transaction.tree;
    parents = recursive
      ? parents.flatMap((parent) => [...children(sorted, parent)].filter((child) => sorted.isContainer(child)))
      : [];
  }
}
