import type { Tree } from '../../tree/format';
import { Kind, NO_NODE, type Node } from '../../tree/kind';
import { isAncestor, lineage } from '../../tree/relatives';
import { batchPredicateOf, compileSelection } from '../jq/run/selection';
import { EVERY_RECORD } from '../query/batch-predicate';
import { compileTest, runQuery } from '../query/evaluate';
import { ChildFilter, type MatchSink, type OnBatch } from '../query/child-filter';
import { type ScanContext, type Scan, scanInOneThread, scanChildren } from '../scan';
import { createViolationPredicate } from '../schema/known-violations';
import { type BoundSearch, selectsRows } from '../search/request';
import { compileHasTextMatch, type OnMatch, runSearch } from '../search/search';
import { readNodes } from './node-list';
import { addNode, emptySet, hasNode, nextNode } from './node-set';
import { filterQueryOf, type Narrowable, type Narrowing, type Result } from './result';
import { compileSteps } from './steps';

/** Finds the rows of a `Result`. Every consumer of a result, such as the table, counts or an export, calls `eachIn`. */

type RowPredicate = (row: Node) => boolean;

/** The child of a container that a node is or lies in, or NO_NODE. */
export function childContaining(tree: Tree, container: Node, node: Node): Node {
  if (!isAncestor(tree, container, node)) return NO_NODE;
  const level = tree.level(container) + 1;
  let child = node;
  while (tree.level(child) > level) child = tree.parent(child);
  return child;
}

/** Makes a predicate for whether a search has a match in a row. For a query, a matching ancestor counts too. */
function compileHasMatch(context: ScanContext, search: BoundSearch): RowPredicate {
  const { tree } = context;
  const { request } = search;
  const singleThreaded = { ...context, scan: scanInOneThread };
  if (request.mode === 'violations') return createViolationPredicate(context, search.violations, request.cause);
  if (request.mode === 'jq') {
    const keeps = compileSelection(context, request);
    return (row) => {
      const record = search.from === NO_NODE ? row : childContaining(tree, search.from, row);
      return record !== NO_NODE && keeps(record);
    };
  }
  if (request.mode === 'text' && (request.scope ?? 'document') === 'document')
    return compileHasTextMatch(context, request);
  if (request.mode === 'shape' && request.isInRows) {
    let found = NO_NODE;
    const follow = compileSteps(singleThreaded, request.steps, request.kind, (node) => (found = node));
    return (row) => {
      found = NO_NODE;
      follow(row);
      return found !== NO_NODE;
    };
  }
  const matches = emptySet(tree.nodeCount);
  runSearch(singleThreaded, search, (node) => addNode(matches, node));
  return (row) => {
    const end = tree.after(row);
    if (nextNode(matches, row, end) < end) return true;
    return request.mode === 'query' && lineage(tree, row).some((node) => hasNode(matches, node));
  };
}

/** Combines all filters of a result into one predicate. Undefined if there are no filters. */
function compileFilters(
  context: ScanContext,
  { tests, outer, having = [], skipsText }: Narrowing,
): RowPredicate | undefined {
  const { tree } = context;
  const all: RowPredicate[] = [];
  if (skipsText) all.push((row) => tree.kind(row) !== Kind.Invalid);
  if (tests) all.push(compileTest(context, filterQueryOf(tests)));
  if (outer) {
    const passes = compileTest(context, filterQueryOf(outer.tests));
    all.push((row) => {
      const record = childContaining(tree, outer.container, row);
      return passes(record === NO_NODE ? row : record);
    });
  }
  all.push(...having.map((search) => compileHasMatch(context, search)));
  return all.length === 0 ? undefined : (row) => all.every((passes) => passes(row));
}

/**
 * Calls `onRow` for each row of a result that falls in this thread's parts. Where records come in batches, `onBatch`
 * may consume them first, and `onRow` gets the rest.
 */
export function eachIn(context: ScanContext, result: Result, onRow: OnMatch, onBatch?: OnBatch): void {
  if (result.type === 'within') return eachMatchInRows(context, result.searching, result.rows, onRow);
  if (result.type === 'listed') {
    for (const nodes of readNodes(result.nodes)) nodes.forEach((node) => onRow(node));
    return;
  }
  // One condition finds the candidates by its own fast path. This wraps the callbacks to test the other conditions.
  const filteredBy = (rest: Narrowing): [OnMatch, OnBatch?] => {
    const passes = compileFilters(context, rest);
    return passes ? [(row, ...rest) => passes(row) && onRow(row, ...rest)] : [onRow, onBatch];
  };
  if (result.type === 'matches') return runSearch(context, result.searching, ...filteredBy(result));
  if (context.tree.root === NO_NODE) return;
  const { parent, since, tests, having = [] } = result;
  const driver = having.find(({ request }) => !selectsRows(request) && !('isInRows' in request));
  if (driver) {
    const [onCandidate] = filteredBy({ ...result, having: having.filter((each) => each !== driver) });
    return eachChildWithMatch(context, parent, { ...driver, since }, onCandidate);
  }
  const [onCandidate, onCandidateBatch] = filteredBy({ ...result, tests: undefined });
  const sink: MatchSink = (node, place) => {
    onCandidate(node, undefined, undefined, place);
    return false;
  };
  if (tests) return runQuery(context, filterQueryOf(tests), sink, { since, onBatch: onCandidateBatch, from: parent });
  sink.onBatch = onCandidateBatch;
  const program = having.find(({ request, from }) => request.mode === 'jq' && from === NO_NODE)?.request;
  const predicate = program?.mode === 'jq' ? batchPredicateOf(program) : onCandidateBatch && EVERY_RECORD;
  const childFilter = new ChildFilter(context.tree, predicate ?? {}, () => true, sink);
  scanChildren(context, parent, (first, end) => childFilter.filterRange(parent, first, end), since);
}

/** Reports each child of `parent` that contains a match of a search, once. */
function eachChildWithMatch(context: ScanContext, parent: Node, having: BoundSearch, onRow: OnMatch): void {
  const { tree } = context;
  const { request, since } = having;
  const end = tree.after(parent);
  // No part may begin inside a record, or two threads could both find it.
  const byRecords: Scan = (first, last, work) =>
    scanChildren(
      context,
      parent,
      (from, to) => first < to && from < last && work(Math.max(first, from), Math.min(last, to)),
      since,
    );
  const inOrder = request.mode === 'text' ? { ...request, order: undefined } : request;
  const level = tree.level(parent) + 1;
  let resumeAt = parent + 1;
  const search = { ...having, request: inOrder };
  runSearch({ ...context, scan: request.mode === 'shape' ? scanInOneThread : byRecords }, search, (match) => {
    if (match < resumeAt || match >= end) return;
    let record = match;
    while (tree.level(record) > level) record = tree.parent(record);
    resumeAt = tree.after(record);
    onRow(record);
  });
}

/** Makes a predicate for whether a node is a row or lies inside one. */
function compileIsInRow(context: ScanContext, result: Narrowable): RowPredicate {
  const { tree } = context;
  if (result.type === 'matches') {
    const rows = emptySet(tree.nodeCount);
    eachIn({ ...context, scan: scanInOneThread }, result, (row) => addNode(rows, row));
    return (node) => lineage(tree, node).some((each) => hasNode(rows, each));
  }
  const passes = compileFilters(context, result);
  let last = { record: NO_NODE, isRow: false };
  return (node) => {
    const record = childContaining(tree, result.parent, node);
    if (record !== last.record) last = { record, isRow: record !== NO_NODE && (passes?.(record) ?? true) };
    return last.isRow;
  };
}

function eachMatchInRows(context: ScanContext, search: BoundSearch, rows: Narrowable, onRow: OnMatch): void {
  const { request } = search;
  if (request.mode === 'shape' && request.isInRows)
    return eachIn(
      context,
      rows,
      compileSteps({ ...context, scan: scanInOneThread }, request.steps, request.kind, onRow),
    );
  const isInRow = compileIsInRow(context, rows);
  runSearch(context, search, (node, ...rest) => isInRow(node) && onRow(node, ...rest));
}
