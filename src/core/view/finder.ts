import { hasCode, packError } from '../basics/failure';
import type { Model } from '../document/model';
import { findMatches } from '../features/search/jobs';
import { Matches } from '../features/search/matches';
import { patternOf } from '../features/search/pattern';
import { type Searching, type SearchRequest, violationSearchIn } from '../features/search/request';
import { type Hit, NO_NODE, type Node } from '../tree/kind';
import type { Findings } from './findings';

export interface FindStatus {
  total: number;
  /** How many of them can be stepped through. */
  kept: number;
  /** From 1, or 0 where the focus is on no match. */
  current: number;
  state: 'running' | 'done' | 'stopped';
  progress: number;
  error?: { message: string; position?: number };
}

/** A view's search: it runs as a job, and its matches come in while rows are being served. */
export class Finder {
  request: SearchRequest | undefined;
  from: Node = NO_NODE;
  filter = false;
  matches = new Matches();
  state: FindStatus['state'] = 'done';
  /** The match that was last gone to. A query may select one node several times. */
  current = -1;
  private isAtWork = false;
  /** Where the search can go on, if it can. */
  private searchedUpTo: Node | undefined;
  /** The first node that an append has touched since the latest run began. */
  private firstChanged = Infinity;
  private progress = 0;
  private error: FindStatus['error'];
  private controller = new AbortController();
  /** Finds every occurrence in a row. A user's own expression never runs in this thread. */
  private literal: RegExp | undefined;

  constructor(
    private readonly model: Model,
    private readonly findings: Findings,
    private readonly onChange: () => void,
  ) {}

  get searching(): Searching | undefined {
    const { request, from } = this;
    const search = request && violationSearchIn(request);
    return request && { request, from, violations: search && this.findings.validation?.known(search.cause) };
  }

  get isFiltering(): boolean {
    return this.filter && this.request !== undefined;
  }

  start(request: SearchRequest | undefined, from: Node, filter: boolean): void {
    this.controller.abort();
    this.controller = new AbortController();
    this.request = request;
    this.from = from;
    this.filter = filter;
    this.matches = new Matches();
    this.current = -1;
    this.progress = 0;
    this.error = undefined;
    this.state = request ? 'running' : 'done';
    this.literal = request?.mode === 'text' && !request.regex ? patternOf(request) : undefined;
    this.searchedUpTo = undefined;
    this.isAtWork = false;
    if (request) this.run(request, this.matches);
  }

  /** The search takes in the nodes that have been appended, once it is through the others. */
  goOn(firstChanged: Node): void {
    this.firstChanged = Math.min(this.firstChanged, firstChanged);
    const { request, searchedUpTo } = this;
    if (!request || this.isAtWork || this.state !== 'done') return;
    // Where earlier matches may change, they stay in sight until the new ones are all there.
    if (searchedUpTo === undefined || this.firstChanged < searchedUpTo) this.run(request, new Matches());
    else this.run(request, this.matches, searchedUpTo);
  }

  private run(request: SearchRequest, matches: Matches, since?: Node): void {
    const { signal } = this.controller;
    const update = (change: () => void): void => {
      if (signal.aborted) return;
      change();
      this.onChange();
    };
    const search = async (): Promise<void> => {
      await this.model.whenIndexed();
      if (signal.aborted) return;
      this.firstChanged = Infinity;
      const { nodeCount } = this.model.tree;
      const canGoOn = await this.model.run(
        findMatches,
        [{ ...this.searching, request, from: this.from, since }, this.filter],
        {
          signal,
          onProgress: (fraction) => update(() => (this.progress = fraction)),
          onItems: (entries) => update(() => matches.add(entries)),
        },
      );
      update(() => {
        this.matches = matches;
        this.state = 'done';
        this.searchedUpTo = canGoOn ? nodeCount : undefined;
        this.isAtWork = false;
        if (this.firstChanged < Infinity) this.goOn(this.firstChanged);
      });
    };
    this.isAtWork = true;
    search().catch((error: unknown) =>
      update(() => {
        this.state = 'stopped';
        const { message, position } = packError(error);
        if (!hasCode(error, 'cancelled')) this.error = { message, position };
      }),
    );
  }

  /** Keeps the matches found so far. */
  stop(): void {
    this.controller.abort();
    if (this.state === 'running') this.state = 'stopped';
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

  status(focus: Node): FindStatus | undefined {
    const { matches, state, progress, error } = this;
    return (
      this.request && {
        total: matches.total,
        kept: matches.length,
        current: this.indexAt(focus) + 1,
        state,
        progress,
        error,
      }
    );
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
