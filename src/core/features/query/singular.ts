import { hasCode } from '../../basics/failure';
import type { Tree } from '../../tree/format';
import { isIndexed, NO_NODE, type Node } from '../../tree/kind';
import { childAt } from '../../tree/paths/resolve';
import { memberPathOf } from './conditions';
import { parseQuery } from './parse';

/** The node of a query that is no more than a path, or else NO_NODE. */
export function nodeOfSingularQuery(tree: Tree, text: string): Node {
  try {
    const step = (node: Node, key: string | number): Node =>
      node !== NO_NODE && isIndexed(tree.kind(node)) === (typeof key === 'number') ? childAt(tree, node, key) : NO_NODE;
    return memberPathOf(text, parseQuery(text))?.reduce(step, tree.root) ?? NO_NODE;
  } catch (error) {
    if (hasCode(error, 'bad-query')) return NO_NODE;
    throw error;
  }
}
