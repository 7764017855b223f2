import type { KindName, Node } from '../../tree/kind';
import type { SearchPart } from '../../tree/traits';
import type { TabProgram } from '../jq/run/tab-program';
import type { ShapeStep } from '../result/steps';
import type { KnownViolations } from '../schema/known-violations';

/** The kinds of search, as plain data. `search.ts` runs them. */

export interface TextSearch {
  text: string;
  matchCase?: boolean;
  wholeWord?: boolean;
  regex?: boolean;
  /** The default is keys and values. */
  within?: SearchPart;
  /** Only nodes of this kind. With it, empty text matches every such node. */
  kind?: KindName;
  /** Relative to the search's `from` node. The default is the whole document. */
  scope?: 'document' | 'subtree' | 'ancestors' | 'node';
  order?: 'preorder' | 'postorder' | 'breadth-first';
}

/** Finds the nodes that violate the document's schema or, with `cause`, those with that one kind of violation. */
export interface ViolationSearch {
  mode: 'violations';
  cause?: string;
}

/** `equal` finds the nodes that are deeply equal to the search's `from` node, and `holders` those that have a key. */
export type SearchRequest =
  | ({ mode: 'text' } & TextSearch)
  | { mode: 'query'; text: string }
  /** A jq program that only selects records. */
  | ({ mode: 'jq' } & TabProgram)
  | ViolationSearch
  | { mode: 'equal' }
  | { mode: 'holders'; key: string }
  /** The steps start at the search's `from` node, or with `isInRows` at each row of the tab's result. */
  | { mode: 'shape'; steps: ShapeStep[]; kind?: KindName; isInRows?: true };

/** A request bound to a document. `from` is the node that its scope, steps or equality refer to, or the container
 * of the records that a jq program tests. */
export interface BoundSearch {
  request: SearchRequest;
  from: Node;
  /** Records before this node are skipped. Only for a request that `isResumableSearch` accepts. */
  since?: Node;
  /** What validation has found, for a search of violations. Undefined without a schema, and then nothing matches. */
  violations?: KnownViolations;
}

/** Whether a search is in a language that selects whole rows. Such a search always narrows the result. */
export function selectsRows({ mode }: SearchRequest): boolean {
  return mode === 'query' || mode === 'jq';
}

/** Whether a search refers to its `from` node. */
export function isRelative(request: SearchRequest): boolean {
  if (request.mode === 'text') return (request.scope ?? 'document') !== 'document';
  return request.mode === 'equal' || (request.mode === 'shape' && !request.isInRows);
}

/** A cache key. Two searches with the same key have the same matches in one version. */
export function keyOfSearch({ request, from, violations }: BoundSearch): string {
  return JSON.stringify([request, isRelative(request) && from, violations?.schema.id]);
}
