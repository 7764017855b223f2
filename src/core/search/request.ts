import type { KindName } from '../tree/kind';

export interface TextSearch {
  text: string;
  matchCase?: boolean;
  wholeWord?: boolean;
  regex?: boolean;
  /**
   * What is compared with the text. The default is keys and values. The last four are for NLF: `namespace|identifier`,
   * the pathname, payloads as text, and payloads as bytes that the text gives in hexadecimal.
   */
  within?: 'all' | 'keys' | 'values' | 'names' | 'pathnames' | 'payloads' | 'hex';
  /** Only nodes of this kind. With it, empty text matches every such node. */
  kind?: KindName;
  /** Relative to the search's `from` node. The default is the whole document. */
  scope?: 'document' | 'subtree' | 'ancestors' | 'node';
  order?: 'preorder' | 'postorder' | 'breadth-first';
}

/** `equal` finds the nodes that are deeply equal to the search's `from` node, and `holders` those that have a key. */
export type SearchRequest =
  | ({ mode: 'text' } & TextSearch)
  | { mode: 'query'; text: string }
  | { mode: 'equal' }
  | { mode: 'holders'; key: string }
  | { mode: 'shape'; steps: ShapeStep[]; kind?: KindName };

/** One step of a path in a shape: to a member, to every child, or to just the objects that have some tag. */
export type ShapeStep = { key: string } | { every: 'entry' | 'member' } | { tag: string; value: string | undefined };

/** Where in a key or a value the text was found. */
export interface Hit {
  start: number;
  length: number;
}
