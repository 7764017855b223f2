const ignore = (): void => undefined;

/**
 * Runs asynchronous work in the order in which it was added. A failure rejects only that work's promise, and the queue
 * continues.
 */
export class Queue {
  private lastExclusive: Promise<void> = Promise.resolve();
  private readonly shared = new Set<Promise<void>>();
  private pending = 0;

  get isIdle(): boolean {
    return this.pending === 0;
  }

  /** Runs `work` alone, after everything that was added before it. */
  run<Result>(work: () => Result | PromiseLike<Result>): Promise<Result> {
    const earlier = this.shared.size > 0 ? Promise.all([this.lastExclusive, ...this.shared]) : this.lastExclusive;
    const running = this.start(earlier, work);
    this.lastExclusive = running.then(ignore, ignore);
    return running;
  }

  /**
   * Runs `work` after all earlier `run` calls, but concurrently with other shared work. Meant for work that only reads.
   */
  runShared<Result>(work: () => Result | PromiseLike<Result>): Promise<Result> {
    const running = this.start(this.lastExclusive, work);
    const ended: Promise<void> = running.then(ignore, ignore).finally(() => this.shared.delete(ended));
    this.shared.add(ended);
    return running;
  }

  /** Resolves when the work of all earlier `run` calls has ended. */
  settled(): Promise<void> {
    return this.lastExclusive;
  }

  private start<Result>(earlier: Promise<unknown>, work: () => Result | PromiseLike<Result>): Promise<Result> {
    this.pending++;
    return earlier.then(work).finally(() => this.pending--);
  }
}
