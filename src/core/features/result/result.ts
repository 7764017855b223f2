import type { Tree } from '../../tree/format';
import { Kind, NO_NODE, type Node } from '../../tree/kind';
import { EVERY_RECORD } from '../query/conditions';
import { Sieve, type Sink, type TakeMany } from '../query/sieve';
import { nodeOfSingularQuery } from '../query/singular';
import { type Reach, type Scan, scanAlone, scanChildren } from '../scan';
import type { Searching } from '../search/request';
import { runSearch } from '../search/search';
import { readNodes, type StoredNodes } from './node-list';

/** An ordered set of nodes, as plain data. The table, counts and every export take one, and choose no nodes by themselves. */
export type Result =
  /** A container's children from `since` on. With a search, only those that have a match in them. */
  | { type: 'records'; parent: Node; having?: Searching; since?: Node }
  | { type: 'matches'; searching: Searching }
  | { type: 'listed'; nodes: StoredNodes };

/** What a tab shows of some records under its search. A query chooses nodes of its own: of just one array, the entries. */
export function resultIn(tree: Tree, parent: Node, narrowing: Searching | undefined): Result {
  if (narrowing?.request.mode !== 'query') return { type: 'records', parent, having: narrowing };
  const only = narrowing.request.holding ? NO_NODE : nodeOfSingularQuery(tree, narrowing.request.text);
  if (only !== NO_NODE && tree.kind(only) === Kind.Array) return { type: 'records', parent: only };
  return { type: 'matches', searching: narrowing };
}

/** Scans a result. `takeMany` gets the first chance at records that come in batches. */
export function eachIn(reach: Reach, result: Result, take: (node: Node) => void, takeMany?: TakeMany): void {
  if (result.type === 'matches') return runSearch(reach, result.searching, (node) => take(node), takeMany);
  if (result.type === 'listed') {
    for (const nodes of readNodes(result.nodes)) nodes.forEach((node) => take(node));
    return;
  }
  const { parent, having, since } = result;
  if (having) return eachHaving(reach, parent, { ...having, since }, take);
  const sink: Sink = (node) => {
    take(node);
    return false;
  };
  sink.takeMany = takeMany;
  const sieve = new Sieve(reach.tree, takeMany ? EVERY_RECORD : {}, () => true, sink);
  scanChildren(reach, parent, (first, end) => sieve.sift(parent, first, end), since);
}

function eachHaving(reach: Reach, parent: Node, having: Searching, take: (node: Node) => void): void {
  const { tree } = reach;
  const { request, since } = having;
  const [level, end] = [tree.level(parent) + 1, tree.after(parent)];
  // No part may begin inside a record, or two threads could both find it.
  const byRecords: Scan = (first, last, work) =>
    scanChildren(
      reach,
      parent,
      (from, to) => first < to && from < last && work(Math.max(first, from), Math.min(last, to)),
      since,
    );
  const inOrder = request.mode === 'text' ? { ...request, order: undefined } : request;
  let passed = parent + 1;
  const searching = { ...having, request: inOrder };
  runSearch({ ...reach, scan: request.mode === 'shape' ? scanAlone : byRecords }, searching, (match) => {
    if (match < passed || match >= end) return;
    let record = match;
    while (tree.level(record) > level) record = tree.parent(record);
    passed = tree.after(record);
    take(record);
  });
}
