const ignore = (): void => undefined;

/** Makes a script's calls take effect in the order in which it made them, whether or not it awaits each. */
export class CallOrder {
  private lastChange: Promise<void> = Promise.resolve();
  private readonly reads = new Set<Promise<void>>();

  /** Runs after the changes before it, beside other reads. */
  read<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    const running = this.lastChange.then(work);
    const ended: Promise<void> = running.then(ignore, ignore).finally(() => this.reads.delete(ended));
    this.reads.add(ended);
    return running;
  }

  /** Runs after everything before it. */
  change<Result>(work: () => Promise<Result>): Promise<Result> {
    const running = Promise.all([this.lastChange, ...this.reads]).then(work);
    this.lastChange = running.then(ignore, ignore);
    return running;
  }

  whenChanged(): Promise<void> {
    return this.lastChange;
  }
}
