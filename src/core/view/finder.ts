import type { Result } from '../features/result/result';
import { patternOf } from '../features/search/pattern';
import type { SearchRequest } from '../features/search/request';
import { type Hit, NO_NODE, type Node } from '../tree/kind';
import { type RunStatus, SearchRun } from './search-run';

export interface FindStatus extends RunStatus {
  /** The number of the focused match, from 1, or 0 if the focus is not on a match. */
  current: number;
}

/** The search in a view's find bar, whose matches can be stepped through and are highlighted. */
export class Finder extends SearchRun {
  request: SearchRequest | undefined;
  /** The label for a search that has no text. */
  label: string | undefined;
  /** The node that a relative search (`isRelative`) refers to: the scope of a text search, or the value to equal. */
  from: Node = NO_NODE;
  /** Whether the tree hides what does not match. */
  filter = false;
  /** The index of the match visited last, or -1. The focus cannot tell, as a query may select a node several times. */
  current = -1;
  /**
   * Finds every occurrence in a row, for a literal search only. A user's regular expression never runs in this thread.
   */
  private literal: RegExp | undefined;

  get isFiltering(): boolean {
    return this.filter && this.request !== undefined;
  }

  override start(getResult: (() => Result) | undefined, withAncestors: boolean): void {
    const { request } = this;
    this.current = -1;
    this.literal = request?.mode === 'text' && !request.regex ? patternOf(request) : undefined;
    super.start(getResult, withAncestors);
  }

  /** The index of the match at a node, or -1. */
  indexAt(node: Node): number {
    return this.current >= 0 && this.matches.at(this.current) === node ? this.current : this.matches.indexOf(node);
  }

  /** Steps to the next or previous match from the focus, wrapping at the ends. Returns its node, or NO_NODE. */
  step(focus: Node, by: 1 | -1): Node {
    const { matches } = this;
    if (matches.length === 0) return NO_NODE;
    const here = this.indexAt(focus);
    const following = matches.inDocumentOrder ? Math.max(0, matches.indexFrom(focus)) : this.current + 1;
    const index = here >= 0 ? here + by : by > 0 ? following : following - 1;
    this.current = (index + matches.length) % matches.length;
    return matches.at(this.current);
  }

  statusAt(focus: Node): FindStatus | undefined {
    return this.request && { ...this.status, current: this.indexAt(focus) + 1 };
  }

  /** Where the search matched in a node's key and in its value. Undefined if the node is not a match. */
  hitsOf(node: Node): { key: Hit | undefined; value: Hit | undefined } | undefined {
    const index = this.matches.indexOf(node);
    return index < 0 ? undefined : this.matches.hitsAt(index);
  }

  /** What to highlight in `text`, an excerpt that starts `skipped` characters into the text that `hit` refers to. */
  highlights(text: string, hit: Hit | undefined, skipped: number): Hit[] {
    if (!hit) return [];
    if (!this.literal) return [{ start: hit.start - skipped, length: hit.length }];
    return this.occurrences(text);
  }

  /** Every occurrence of a literal search in `text`. Empty for any other kind of search. */
  occurrences(text: string): Hit[] {
    const matches = this.literal ? [...text.matchAll(this.literal)] : [];
    return matches.map((match) => ({ start: match.index, length: match[0].length }));
  }
}
