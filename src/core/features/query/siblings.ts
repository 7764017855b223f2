import { hasCode } from '../../basics/failure';
import { libraries } from '../../basics/libraries';
import type { Tree } from '../../tree/format';
import { isIndexed, Kind, NO_NODE, type Node } from '../../tree/kind';
import { childAt } from '../../tree/paths/resolve';
import { childrenWithKey } from '../../tree/relatives';
import { memberPathOf } from './batch-predicate';
import { parseQuery, type ParsedQuery } from './parse';

/**
 * Recognizes queries that select children of one container, such as `$.items[?@.price > 10]`. A result can then treat
 * the matches as that container's records.
 */

function tryParse(text: string): ParsedQuery | undefined {
  try {
    return parseQuery(text);
  } catch (error) {
    if (hasCode(error, 'bad-query')) return undefined;
    throw error;
  }
}

/** Whether a query is no more than the path of one node. */
export function isPath(text: string): boolean {
  return tryParse(text)?.singularQuery() ?? false;
}

/** NO_NODE unless the query is a path that leads to exactly one node. */
function nodeAtPath(tree: Tree, text: string): Node {
  const step = (node: Node, key: string | number): Node => {
    if (node === NO_NODE || isIndexed(tree.kind(node)) !== (typeof key === 'number')) return NO_NODE;
    if (typeof key === 'number') return childAt(tree, node, key);
    const [first = NO_NODE, second] = childrenWithKey(tree, node, key);
    return second === undefined ? first : NO_NODE;
  };
  const query = tryParse(text);
  return (query && memberPathOf(text, query)?.reduce(step, tree.root)) ?? NO_NODE;
}

/**
 * The container whose children a query selects, with the filter expression that they must pass, if any. The path of an
 * array stands for its entries. Undefined for any other query.
 */
export function siblingsOfQuery(tree: Tree, text: string): { parent: Node; test?: string } | undefined {
  const query = tryParse(text);
  if (!query || tree.root === NO_NODE) return undefined;
  if (query.singularQuery()) {
    const parent = nodeAtPath(tree, text);
    return parent !== NO_NODE && tree.kind(parent) === Kind.Array ? { parent } : undefined;
  }
  const { selectors, TokenKind } = libraries().jsonpath;
  const last = query.segments[query.segments.length - 1];
  const [selector, second] = last.selectors;
  const isFilter = selector instanceof selectors.FilterSelector;
  if (second || last.token.kind === TokenKind.DDOT || !(isFilter || selector instanceof selectors.WildcardSelector))
    return undefined;
  const at = selector.token.index;
  const parent = nodeAtPath(tree, text.slice(0, at).replace(/\s*[.[]\s*$/, ''));
  if (parent === NO_NODE) return undefined;
  return { parent, test: isFilter ? text.slice(at + 1, text.lastIndexOf(']')) : undefined };
}
