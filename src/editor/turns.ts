/** Runs pieces of work one after another, each whether or not the one before has failed. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();
  private waiting = 0;

  get isIdle(): boolean {
    return this.waiting === 0;
  }

  take<Result>(work: () => Promise<Result>): Promise<Result> {
    this.waiting++;
    const turn = this.last.then(work).finally(() => this.waiting--);
    // The pause lets VS Code hear that a save has ended before it hears of anything later.
    this.last = turn.catch(() => undefined).then(() => new Promise((resolve) => setTimeout(resolve)));
    return turn;
  }
}
