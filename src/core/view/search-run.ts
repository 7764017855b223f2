import { hasCode, packError } from '../basics/failure';
import type { Model } from '../document/model';
import type { Result } from '../features/result/result';
import { findMatches } from '../features/search/jobs';
import { Matches } from '../features/search/matches';
import type { Node } from '../tree/kind';

export interface RunStatus {
  total: number;
  /** How many of them can be visited. */
  kept: number;
  state: 'running' | 'done' | 'stopped';
  progress: number;
  error?: { message: string; position?: number };
}

/** The matches of a search or the rows of a result. They come from a job while rows are served, and grow with the file. */
export class SearchRun {
  matches = new Matches();
  state: RunStatus['state'] = 'done';
  private sourceOf: (() => Result) | undefined;
  private withAncestors = false;
  private work: Promise<void> | undefined;
  /** Where the search can go on, if it can. */
  private searchedUpTo: Node | undefined;
  /** The first node that an append has touched since the latest run began. */
  private firstChanged = Infinity;
  private progress = 0;
  private error: RunStatus['error'];
  private controller = new AbortController();

  constructor(
    private readonly model: Model,
    private readonly onChange: () => void,
  ) {}

  get status(): RunStatus {
    const { matches, state, progress, error } = this;
    return { total: matches.total, kept: matches.length, state, progress, error };
  }

  /** The source is asked for once the index is complete. Without one there are no matches. */
  start(sourceOf: (() => Result) | undefined, withAncestors: boolean): void {
    this.controller.abort();
    this.controller = new AbortController();
    this.sourceOf = sourceOf;
    this.withAncestors = withAncestors;
    this.matches = new Matches();
    this.progress = 0;
    this.error = this.searchedUpTo = this.work = undefined;
    this.state = sourceOf ? 'running' : 'done';
    if (sourceOf) this.run(sourceOf, this.matches);
  }

  /** Takes in the nodes that have been appended, once it is through the others. */
  goOn(firstChanged: Node): void {
    this.firstChanged = Math.min(this.firstChanged, firstChanged);
    const { sourceOf, searchedUpTo } = this;
    if (!sourceOf || this.work || this.state !== 'done') return;
    // Where earlier matches may change, they stay in sight until the new ones are all there.
    if (searchedUpTo === undefined || this.firstChanged < searchedUpTo) this.run(sourceOf, new Matches());
    else this.run(sourceOf, this.matches, searchedUpTo);
  }

  /** Keeps the matches found so far. */
  stop(): void {
    this.controller.abort();
    if (this.work) this.state = 'stopped';
    this.work = undefined;
  }

  /** Resolves once it covers what the document held when this was called. */
  async whenDone(): Promise<void> {
    while (this.state === 'running') await this.work;
    await this.work;
    await this.work;
  }

  private run(sourceOf: () => Result, matches: Matches, since?: Node): void {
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
      const canGoOn = await this.model.run(findMatches, [sourceOf(), this.withAncestors, since], {
        signal,
        onProgress: (fraction) => update(() => (this.progress = fraction)),
        onItems: (entries) => update(() => matches.add(entries)),
      });
      update(() => {
        this.matches = matches;
        this.state = 'done';
        this.searchedUpTo = canGoOn ? nodeCount : undefined;
        this.work = undefined;
        if (this.firstChanged < Infinity) this.goOn(this.firstChanged);
      });
    };
    this.work = search().catch((error: unknown) => {
      if (signal.aborted) return;
      this.state = 'stopped';
      this.work = undefined;
      const { message, position } = packError(error);
      if (!hasCode(error, 'cancelled')) this.error = { message, position };
      update(() => undefined);
    });
  }
}
