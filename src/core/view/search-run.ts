import { hasCode, packError } from '../basics/failure';
import type { Model } from '../document/model';
import type { Result } from '../features/result/result';
import { findMatches } from '../features/search/jobs';
import { Matches } from '../features/search/matches';
import type { Node } from '../tree/kind';

export interface RunStatus {
  total: number;
  /** How many of the `total` matches are stored and can be visited. */
  kept: number;
  state: 'running' | 'done' | 'stopped';
  progress: number;
  error?: { message: string; position?: number };
}

/**
 * Runs the job `findMatches` in the background and collects what it finds: the matches of a search, or the rows of a
 * result. When the file grows, the run extends to the appended nodes.
 */
export class SearchRun {
  matches = new Matches();
  state: RunStatus['state'] = 'done';
  private getResult: (() => Result) | undefined;
  private withAncestors = false;
  private work: Promise<void> | undefined;
  /** The node at which the search can resume after an append, or undefined if it must start over. */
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

  /** Starts over. `getResult` is called once the index is complete. Without `getResult` there are no matches. */
  start(getResult: (() => Result) | undefined, withAncestors: boolean): void {
    this.controller.abort();
    this.controller = new AbortController();
    this.getResult = getResult;
    this.withAncestors = withAncestors;
    this.matches = new Matches();
    this.progress = 0;
    this.error = this.searchedUpTo = this.work = undefined;
    this.state = getResult ? 'running' : 'done';
    if (getResult) this.run(getResult, this.matches);
  }

  /** Extends the search to appended nodes, after any job that is still running has ended. */
  extend(firstChanged: Node): void {
    this.firstChanged = Math.min(this.firstChanged, firstChanged);
    const { getResult, searchedUpTo } = this;
    if (!getResult || this.work || this.state !== 'done') return;
    // If earlier matches may change, they stay visible until the new list is complete.
    if (searchedUpTo === undefined || this.firstChanged < searchedUpTo) this.run(getResult, new Matches());
    else this.run(getResult, this.matches, searchedUpTo);
  }

  /** Stops the job, and keeps the matches found so far. */
  stop(): void {
    this.controller.abort();
    if (this.work) this.state = 'stopped';
    this.work = undefined;
  }

  /** Resolves once the matches cover everything that the document held at the time of the call. */
  async whenDone(): Promise<void> {
    while (this.state === 'running') await this.work;
    await this.work;
    await this.work;
  }

  private run(getResult: () => Result, matches: Matches, since?: Node): void {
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
      const canResume = await this.model.run(findMatches, [getResult(), this.withAncestors, since], {
        signal,
        onProgress: (fraction) => update(() => (this.progress = fraction)),
        onItems: (entries) => update(() => matches.add(entries)),
      });
      update(() => {
        this.matches = matches;
        this.state = 'done';
        this.searchedUpTo = canResume ? nodeCount : undefined;
        this.work = undefined;
        if (this.firstChanged < Infinity) this.extend(this.firstChanged);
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
