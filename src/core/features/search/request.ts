import type { KindName, Node } from '../../tree/kind';
import type { SearchPart } from '../../tree/traits';
import type { KnownViolations } from '../schema/violations';
import type { ShapeStep } from '../shape/steps';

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

export type Holding = ({ mode: 'text' } & TextSearch) | ViolationSearch;

/** `equal` finds the nodes that are deeply equal to the search's `from` node, and `holders` those that have a key. */
export type SearchRequest =
  | ({ mode: 'text' } & TextSearch)
  /** With `holding`, only the nodes that have a match of that search somewhere in them. */
  | { mode: 'query'; text: string; holding?: Holding }
  | ViolationSearch
  | { mode: 'equal' }
  | { mode: 'holders'; key: string }
  | { mode: 'shape'; steps: ShapeStep[]; kind?: KindName };

/** A search, and the node that its scope or its equality refers to. */
export interface Searching {
  request: SearchRequest;
  from: Node;
  /** A record before which nothing is tried. Only for a search that `goesByRecord`. */
  since?: Node;
  /** For a search of violations. Without a schema there are none. */
  violations?: KnownViolations;
}

export function violationSearchIn(request: SearchRequest): ViolationSearch | undefined {
  const inner = request.mode === 'query' ? request.holding : request;
  return inner?.mode === 'violations' ? inner : undefined;
}

/** The same for two searches with the same matches in one version. */
export function keyOfSearch(searching: Searching | undefined): string {
  if (!searching) return '';
  const { request, from, violations } = searching;
  const isRelative =
    request.mode === 'text'
      ? (request.scope ?? 'document') !== 'document'
      : request.mode !== 'query' && request.mode !== 'violations';
  return JSON.stringify([request, isRelative && from, violations?.schema.id]);
}
