import type { KindName, Node } from '../../tree/kind';
import type { SearchPart } from '../../tree/traits';
import type { ShapeStep } from '../result/steps';
import type { KnownViolations } from '../schema/violations';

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

/** The nodes that break the document's schema, or that break it in one way. */
export interface ViolationSearch {
  mode: 'violations';
  cause?: string;
}

/** `equal` finds the nodes that are deeply equal to the search's `from` node, and `holders` those that have a key. */
export type SearchRequest =
  | ({ mode: 'text' } & TextSearch)
  | { mode: 'query'; text: string }
  | ViolationSearch
  | { mode: 'equal' }
  | { mode: 'holders'; key: string }
  /** The steps start at the search's `from` node, or with `isInRows` at each row of the tab's result. */
  | { mode: 'shape'; steps: ShapeStep[]; kind?: KindName; isInRows?: true };

/** A search, and the node that its scope or its equality refers to. */
export interface BoundSearch {
  request: SearchRequest;
  from: Node;
  /** A record before which nothing is tried. Only for a search that `goesByRecord`. */
  since?: Node;
  /** For a search of violations. Without a schema there are none. */
  violations?: KnownViolations;
}

/** Whether a search refers to its `from` node. */
export function isRelative(request: SearchRequest): boolean {
  if (request.mode === 'text') return (request.scope ?? 'document') !== 'document';
  return request.mode === 'equal' || (request.mode === 'shape' && !request.isInRows);
}

/** The same for two searches with the same matches in one version. */
export function keyOfSearch({ request, from, violations }: BoundSearch): string {
  return JSON.stringify([request, isRelative(request) && from, violations?.schema.id]);
}
