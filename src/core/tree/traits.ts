import type { KindName } from './kind';
import type { Notation } from './paths/notations';

/** What a text search compares: keys, values or both, names with their namespaces, pathnames, or payloads as text or hex. */
export const SEARCH_PARTS = ['all', 'keys', 'values', 'names', 'pathnames', 'payloads', 'hex'] as const;
export type SearchPart = (typeof SEARCH_PARTS)[number];

/** What a format offers, as plain data for the interface. */
export interface Traits {
  name: string;
  /** As the subject of a sentence. */
  title: string;
  /** Its nodes are spelled as lines of text. Any other format gets a listing in their place. */
  isText: boolean;
  /** It holds what JSON can hold, so it has schemas, patches and pasting. */
  isData: boolean;
  /** The notation in which paths are shown, and those that are offered beside it. */
  shownNotation: Notation;
  notations: Notation[];
  /** The find bar's choices, with their labels. */
  searchParts: Partial<Record<SearchPart, string>>;
  kinds: Partial<Record<KindName, string>>;
}
