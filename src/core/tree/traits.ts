import type { KindName } from './kind';
import type { Notation } from './paths/notations';

/** What a text search compares: keys, values or both, names with namespaces, pathnames, or payloads as text or hex. */
export const SEARCH_PARTS = ['all', 'keys', 'values', 'names', 'pathnames', 'payloads', 'hex'] as const;
export type SearchPart = (typeof SEARCH_PARTS)[number];

/** A format's name and capabilities, as plain data. The host and the webview use them to decide what to offer. */
export interface Traits {
  name: string;
  /** The format's name for messages, worded as the subject of a sentence. */
  title: string;
  /** Whether the file is lines of text. Any other format shows a listing in place of its source text. */
  isText: boolean;
  /** Whether the format holds what JSON can hold, and so supports schemas, patches and pasting. */
  isData: boolean;
  /** The notation in which paths are shown. `notations` lists the ones on offer. */
  shownNotation: Notation;
  notations: Notation[];
  /** The find bar's choices, with their labels. */
  searchParts: Partial<Record<SearchPart, string>>;
  kinds: Partial<Record<KindName, string>>;
}
