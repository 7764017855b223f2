import type { Result } from '../features/result/result';
import { patternOf } from '../features/search/pattern';
import type { SearchRequest } from '../features/search/request';
import { type Hit, NO_NODE, type Node } from '../tree/kind';
import { type RunStatus, SearchRun } from './search-run';

export interface FindStatus extends RunStatus {
  /** From 1, or 0 where the focus is on no match. */
  current: number;
}

/** The search in a view's find bar, whose matches can be stepped through and are highlighted. */
export class Finder extends SearchRun {
  request: SearchRequest | undefined;
  /** What to call a search that has no text. */
  label: string | undefined;
  from: Node = NO_NODE;
  filter = false;
  /** The match that was last gone to. A query may select one node several times. */
  current = -1;
  /** Finds every occurrence in a row. A user's own expression never runs in this thread. */
  private literal: RegExp | undefined;

  get isFiltering(): boolean {
    return this.filter && this.request !== undefined;
  }

  override start(sourceOf: (() => Result) | undefined, withAncestors: boolean): void {
    const { request } = this;
    this.current = -1;
    this.literal = request?.mode === 'text' && !request.regex ? patternOf(request) : undefined;
    super.start(sourceOf, withAncestors);
  }

  /** The index of the match at a node, or -1. */
  indexAt(node: Node): number {
    return this.current >= 0 && this.matches.at(this.current) === node ? this.current : this.matches.indexOf(node);
  }

  /** Moves on from the focus, wrapping round at the ends, and returns the match's node. */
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

  hitsOf(node: Node): { key: Hit | undefined; value: Hit | undefined } | undefined {
    const index = this.matches.indexOf(node);
    return index < 0 ? undefined : this.matches.hitsAt(index);
  }

  /** What to highlight in some text, which starts `skipped` characters into the text where the search had its hit. */
  highlights(text: string, hit: Hit | undefined, skipped: number): Hit[] {
    if (!hit) return [];
    if (!this.literal) return [{ start: hit.start - skipped, length: hit.length }];
    return this.occurrences(text);
  }

  /** Of a literal search. */
  occurrences(text: string): Hit[] {
    const matches = this.literal ? [...text.matchAll(this.literal)] : [];
    return matches.map((match) => ({ start: match.index, length: match[0].length }));
  }
}
