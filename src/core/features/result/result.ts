import type { Tree } from '../../tree/format';
import { NO_NODE, type Node } from '../../tree/kind';
import { containerOfSelection } from '../jq/run/selection';
import { isResumableQuery } from '../query/evaluate';
import { siblingsOfQuery } from '../query/siblings';
import type { BoundSearch } from '../search/request';
import { isResumableSearch } from '../search/search';
import { testsForAbsence, filterExpressionOf, type ValueCondition } from './condition';
import type { StoredNodes } from './node-list';

/**
 * Defines `Result`, the description of which nodes are a tab's rows, and builds one from a container and conditions.
 * `eachIn` finds the rows that a result describes.
 */

/** The filters that every row of a result must pass. */
export interface Narrowing {
  /** Expressions of JSONPath filters. */
  tests?: string[];
  /** Filter expressions that apply not to the row but to the child of `container` that contains the row. */
  outer?: { container: Node; tests: string[] };
  /** Searches that must each have a match in the row. */
  having?: BoundSearch[];
  /** Leaves out a log's lines of text, which would otherwise pass as records that lack a member. */
  skipsText?: boolean;
}

/** The kinds of result that can have filters. */
export type Narrowable =
  /** A container's children from `since` on. */
  | ({ type: 'records'; parent: Node; since?: Node } & Narrowing)
  | ({ type: 'matches'; searching: BoundSearch } & Narrowing);

/**
 * An ordered set of nodes, called its rows, as plain data. The tree, the table, counts, the shape, exports and Edit All
 * each take a result, and never select nodes by themselves.
 */
export type Result =
  | Narrowable
  /** The matches of a search that lie inside the rows of another result. */
  | { type: 'within'; searching: BoundSearch; rows: Narrowable }
  | { type: 'listed'; nodes: StoredNodes };

export function resultOfNodes(nodes: readonly Node[]): Result {
  return { type: 'listed', nodes: { spilled: 0, held: Float64Array.from(nodes) } };
}

export function resultOfQuery(query: string): Result {
  return { type: 'matches', searching: { request: { mode: 'query', text: query }, from: 0 } };
}

/**
 * The children of a container that meet some conditions. If there are queries among the conditions, the last query's
 * matches are the rows instead. A jq program that names its own container counts as such a query.
 */
export function resultOf(
  tree: Tree,
  container: Node,
  conditions: readonly (ValueCondition | BoundSearch)[],
): Narrowable {
  const searches = conditions.filter((each) => 'request' in each);
  const siblingsOf = ({ request }: BoundSearch): ReturnType<typeof siblingsOfQuery> => {
    if (request.mode !== 'jq') return request.mode === 'query' ? siblingsOfQuery(tree, request.text) : undefined;
    const own = containerOfSelection(tree, request);
    return own === undefined || own === NO_NODE ? undefined : { parent: own };
  };
  const sourceAt = searches.findLastIndex(
    ({ request }) =>
      request.mode === 'query' || (request.mode === 'jq' && containerOfSelection(tree, request) !== undefined),
  );
  const source = searches[sourceAt] as BoundSearch | undefined;
  const parent = source ? siblingsOf(source)?.parent : container;
  const result: Narrowable =
    source && parent === undefined ? { type: 'matches', searching: source } : { type: 'records', parent: parent ?? 0 };
  /** The container of the records that the searches so far have left. NO_NODE where those are a query's matches. */
  let recordsSoFar = container;
  for (const [index, search] of searches.entries()) {
    const siblings = siblingsOf(search);
    if (siblings || search.request.mode === 'query') recordsSoFar = siblings?.parent ?? NO_NODE;
    if (search.request.mode === 'jq')
      (result.having ??= []).push({ ...search, from: index < sourceAt ? recordsSoFar : NO_NODE });
    else if (!siblings || siblings.parent !== parent) {
      if (search !== source) (result.having ??= []).push(search);
    } else if (siblings.test !== undefined) (result.tests ??= []).push(siblings.test);
  }
  for (const condition of conditions.filter((each) => 'steps' in each)) {
    if (parent === container || condition.isOfMatch) (result.tests ??= []).push(filterExpressionOf(condition));
    else (result.outer ??= { container, tests: [] }).tests.push(filterExpressionOf(condition));
    if (testsForAbsence(condition) && !condition.excludes) result.skipsText = true;
  }
  return result;
}

/** Whether the rows are simply all children of a container. */
export function isUnfiltered(result: Result): result is Narrowable & { type: 'records' } {
  return result.type === 'records' && !(result.tests || result.outer || result.having);
}

/** Joins filter expressions with `&&` into one query. */
export function filterQueryOf(tests: readonly string[]): string {
  return `$[?${tests.map((test) => (tests.length > 1 ? `(${test})` : test)).join(' && ')}]`;
}

/** Whether the rows among a file's later records can be found without its earlier ones. */
export function growsByRecord(tree: Tree, result: Result): boolean {
  if (tree.root !== 0 || result.type === 'listed') return false;
  if (result.type === 'within') return isResumableSearch(result.searching.request) && growsByRecord(tree, result.rows);
  const { tests, having = [] } = result;
  return (
    (result.type === 'records' ? result.parent === 0 : isResumableSearch(result.searching.request)) &&
    (!tests || isResumableQuery(filterQueryOf(tests))) &&
    having.every(({ request }) => isResumableSearch(request))
  );
}

/** Restricts a result to the record `since` and later ones. Only for a result that `growsByRecord`. */
export function rowsSince(result: Result, since: Node): Result {
  if (result.type === 'listed') return result;
  if (result.type === 'within')
    return { ...result, searching: { ...result.searching, since }, rows: rowsSince(result.rows, since) as Narrowable };
  const having = result.having?.map((search) => ({ ...search, since }));
  return result.type === 'records'
    ? { ...result, having, since }
    : { ...result, having, searching: { ...result.searching, since } };
}
