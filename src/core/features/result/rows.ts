import type { Tree } from '../../tree/format';
import { Kind, NO_NODE, type Node } from '../../tree/kind';
import { isAncestor, lineage } from '../../tree/relatives';
import { EVERY_RECORD } from '../query/conditions';
import { compileTest, runQuery } from '../query/evaluate';
import { ChildFilter, type MatchSink, type TakeMany } from '../query/child-filter';
import { type ScanContext, type Scan, scanAlone, scanChildren } from '../scan';
import { holderOfViolations } from '../schema/violations';
import type { BoundSearch } from '../search/request';
import { holderOfText, type OnMatch, runSearch } from '../search/search';
import { readNodes } from './node-list';
import { addNode, emptySet, hasNode, nextNode } from './node-set';
import { filterOf, type Narrowable, type Narrowing, type Result } from './result';
import { followerOf } from './steps';

/** Goes through a result. */

type Test = (row: Node) => boolean;

/** The child of a container that a node is or lies in, or NO_NODE. */
export function childAround(tree: Tree, container: Node, node: Node): Node {
  if (!isAncestor(tree, container, node)) return NO_NODE;
  const level = tree.level(container) + 1;
  let child = node;
  while (tree.level(child) > level) child = tree.parent(child);
  return child;
}

/** Tells whether a search has a match in a row or, for a query, around it. */
function holderOf(reach: ScanContext, searching: BoundSearch): Test {
  const { tree } = reach;
  const { request } = searching;
  const alone = { ...reach, scan: scanAlone };
  if (request.mode === 'violations') return holderOfViolations(reach, searching.violations, request.cause);
  if (request.mode === 'text' && (request.scope ?? 'document') === 'document') return holderOfText(reach, request);
  if (request.mode === 'shape' && request.isInRows) {
    let found = NO_NODE;
    const follow = followerOf(alone, request.steps, request.kind, (node) => (found = node));
    return (row) => {
      found = NO_NODE;
      follow(row);
      return found !== NO_NODE;
    };
  }
  const matches = emptySet(tree.nodeCount);
  runSearch(alone, searching, (node) => addNode(matches, node));
  return (row) => {
    const end = tree.after(row);
    if (nextNode(matches, row, end) < end) return true;
    return request.mode === 'query' && lineage(tree, row).some((node) => hasNode(matches, node));
  };
}

/** Undefined where every row passes. */
function testOf(reach: ScanContext, { tests, outer, having = [], skipsText }: Narrowing): Test | undefined {
  const { tree } = reach;
  const all: Test[] = [];
  if (skipsText) all.push((row) => tree.kind(row) !== Kind.Invalid);
  if (tests) all.push(compileTest(reach, filterOf(tests)));
  if (outer) {
    const passes = compileTest(reach, filterOf(outer.tests));
    all.push((row) => {
      const record = childAround(tree, outer.container, row);
      return passes(record === NO_NODE ? row : record);
    });
  }
  all.push(...having.map((searching) => holderOf(reach, searching)));
  return all.length === 0 ? undefined : (row) => all.every((passes) => passes(row));
}

/** Scans a result. `takeMany` gets the first chance at records that come in batches. */
export function eachIn(reach: ScanContext, result: Result, take: OnMatch, takeMany?: TakeMany): void {
  if (result.type === 'within') return eachWithin(reach, result.searching, result.rows, take);
  if (result.type === 'listed') {
    for (const nodes of readNodes(result.nodes)) nodes.forEach((node) => take(node));
    return;
  }
  // One condition finds the candidates in its own quick way, and each of those is tried on the others.
  const leaving = (rest: Narrowing): [OnMatch, TakeMany?] => {
    const passes = testOf(reach, rest);
    return passes ? [(row, ...rest) => passes(row) && take(row, ...rest)] : [take, takeMany];
  };
  if (result.type === 'matches') return runSearch(reach, result.searching, ...leaving(result));
  if (reach.tree.root === NO_NODE) return;
  const { parent, since, tests, having = [] } = result;
  const leader = having.find(({ request }) => request.mode !== 'query' && !('isInRows' in request));
  if (leader) {
    const [one] = leaving({ ...result, having: having.filter((each) => each !== leader) });
    return eachHaving(reach, parent, { ...leader, since }, one);
  }
  const [one, many] = leaving({ ...result, tests: undefined });
  const sink: MatchSink = (node, place) => {
    one(node, undefined, undefined, place);
    return false;
  };
  if (tests) return runQuery(reach, filterOf(tests), sink, { since, takeMany: many, from: parent });
  sink.takeMany = many;
  const sieve = new ChildFilter(reach.tree, many ? EVERY_RECORD : {}, () => true, sink);
  scanChildren(reach, parent, (first, end) => sieve.sift(parent, first, end), since);
}

function eachHaving(reach: ScanContext, parent: Node, having: BoundSearch, take: OnMatch): void {
  const { tree } = reach;
  const { request, since } = having;
  const end = tree.after(parent);
  // No part may begin inside a record, or two threads could both find it.
  const byRecords: Scan = (first, last, work) =>
    scanChildren(
      reach,
      parent,
      (from, to) => first < to && from < last && work(Math.max(first, from), Math.min(last, to)),
      since,
    );
  const inOrder = request.mode === 'text' ? { ...request, order: undefined } : request;
  const level = tree.level(parent) + 1;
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

/** Tells whether a node is, or lies in, a row. */
function memberTestOf(reach: ScanContext, result: Narrowable): Test {
  const { tree } = reach;
  if (result.type === 'matches') {
    const rows = emptySet(tree.nodeCount);
    eachIn({ ...reach, scan: scanAlone }, result, (row) => addNode(rows, row));
    return (node) => lineage(tree, node).some((each) => hasNode(rows, each));
  }
  const passes = testOf(reach, result);
  let last = { record: NO_NODE, isRow: false };
  return (node) => {
    const record = childAround(tree, result.parent, node);
    if (record !== last.record) last = { record, isRow: record !== NO_NODE && (passes?.(record) ?? true) };
    return last.isRow;
  };
}

function eachWithin(reach: ScanContext, searching: BoundSearch, rows: Narrowable, take: OnMatch): void {
  const { request } = searching;
  if (request.mode === 'shape' && request.isInRows)
    return eachIn(reach, rows, followerOf({ ...reach, scan: scanAlone }, request.steps, request.kind, take));
  const isInRow = memberTestOf(reach, rows);
  runSearch(reach, searching, (node, ...rest) => isInRow(node) && take(node, ...rest));
}
