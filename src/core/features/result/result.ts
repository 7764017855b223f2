import type { Tree } from '../../tree/format';
import type { Node } from '../../tree/kind';
import { isByRecord } from '../query/evaluate';
import { siblingsOfQuery } from '../query/siblings';
import type { BoundSearch } from '../search/request';
import { goesByRecord } from '../search/search';
import { asksForLack, testOf, type ValueCondition } from './condition';
import type { StoredNodes } from './node-list';

/** What a row must meet. */
export interface Narrowing {
  /** Expressions of JSONPath filters. */
  tests?: string[];
  /** The same, for the child of `container` that the row lies in. */
  outer?: { container: Node; tests: string[] };
  /** Searches that each have a match in the row. */
  having?: BoundSearch[];
  /** A line of text in a log is no record that lacks a member. */
  skipsText?: boolean;
}

export type Narrowable =
  /** A container's children from `since` on. */
  | ({ type: 'records'; parent: Node; since?: Node } & Narrowing)
  | ({ type: 'matches'; searching: BoundSearch } & Narrowing);

/**
 * An ordered set of nodes, its rows, as plain data. The tree, the table, counts, the shape, exports and edits of all matches
 * take one, and choose no nodes by themselves.
 */
export type Result =
  | Narrowable
  /** The matches of a search that lie in some rows. */
  | { type: 'within'; searching: BoundSearch; rows: Narrowable }
  | { type: 'listed'; nodes: StoredNodes };

export function listed(nodes: readonly Node[]): Result {
  return { type: 'listed', nodes: { spilled: 0, held: Float64Array.from(nodes) } };
}

export function matchesOf(query: string): Result {
  return { type: 'matches', searching: { request: { mode: 'query', text: query }, from: 0 } };
}

/** The children of a container that meet some conditions. The last query among those chooses the rows in their place. */
export function resultOf(
  tree: Tree,
  container: Node,
  conditions: readonly (ValueCondition | BoundSearch)[],
): Narrowable {
  const searches = conditions.filter((each) => 'request' in each);
  const siblingsOf = ({ request }: BoundSearch): ReturnType<typeof siblingsOfQuery> =>
    request.mode === 'query' ? siblingsOfQuery(tree, request.text) : undefined;
  const source = searches.findLast(({ request }) => request.mode === 'query');
  const parent = source ? siblingsOf(source)?.parent : container;
  const result: Narrowable =
    source && parent === undefined ? { type: 'matches', searching: source } : { type: 'records', parent: parent ?? 0 };
  for (const search of searches) {
    const siblings = siblingsOf(search);
    if (!siblings || siblings.parent !== parent) {
      if (search !== source) (result.having ??= []).push(search);
    } else if (siblings.test !== undefined) (result.tests ??= []).push(siblings.test);
  }
  for (const condition of conditions.filter((each) => 'steps' in each)) {
    if (parent === container || condition.isOfMatch) (result.tests ??= []).push(testOf(condition));
    else (result.outer ??= { container, tests: [] }).tests.push(testOf(condition));
    if (asksForLack(condition) && !condition.excludes) result.skipsText = true;
  }
  return result;
}

/** Whether the rows are simply all children of a container. */
export function isWhole(result: Result): result is Narrowable & { type: 'records' } {
  return result.type === 'records' && !(result.tests || result.outer || result.having);
}

/** The query of a filter with all of some tests. */
export function filterOf(tests: readonly string[]): string {
  return `$[?${tests.map((test) => (tests.length > 1 ? `(${test})` : test)).join(' && ')}]`;
}

/** Whether the rows among a file's later records can be found without its earlier ones. */
export function growsByRecord(tree: Tree, result: Result): boolean {
  if (tree.root !== 0 || result.type === 'listed') return false;
  if (result.type === 'within') return goesByRecord(result.searching.request) && growsByRecord(tree, result.rows);
  const { tests, having = [] } = result;
  return (
    (result.type === 'records' ? result.parent === 0 : goesByRecord(result.searching.request)) &&
    (!tests || isByRecord(filterOf(tests))) &&
    having.every(({ request }) => goesByRecord(request))
  );
}

/** The rows from a record on, of a result that grows by record. */
export function rowsSince(result: Result, since: Node): Result {
  if (result.type === 'listed') return result;
  if (result.type === 'within')
    return { ...result, searching: { ...result.searching, since }, rows: rowsSince(result.rows, since) as Narrowable };
  const having = result.having?.map((searching) => ({ ...searching, since }));
  return result.type === 'records'
    ? { ...result, having, since }
    : { ...result, having, searching: { ...result.searching, since } };
}
