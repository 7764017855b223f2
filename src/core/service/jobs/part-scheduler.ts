import { cancelled } from '../../basics/failure';
import { Signal } from './messages';

/** A thread that is this far ahead of the output waits. */
const MAX_HELD_BYTES = 2 ** 24;
/** What a held action counts as at least, which bounds how many turns a thread gets ahead. */
const LEAST_BYTES = 2 ** 16;
const WAIT_MS = 50;

/**
 * How several threads run one job. Each runs all of its code, which is a sequence of turns: the parts of its scans and
 * what lies between those. A turn belongs to the thread that reaches it first. Only that thread does a part's work, and
 * only its output counts, which goes out in the order of the turns.
 */
export class PartScheduler {
  /** Whoever buffers output hands it over in one of these, which run in their order. */
  readonly beforeTurnEnds: (() => void)[] = [];
  private turn = 0;
  private isInPart = false;
  private readonly held: { turn: number; bytes: number; act(): void }[] = [];
  private heldBytes = 0;

  constructor(
    private readonly signals: Int32Array,
    private isOwn: boolean,
    private readonly onManyParts: () => void,
  ) {}

  /** Does those of some parts that no other thread has taken. Within a part it does them all. */
  share(count: number, work: (part: number) => void): void {
    if (this.isInPart || count < 2) {
      for (let part = 0; part < count; part++) work(part);
      return;
    }
    this.onManyParts();
    this.isInPart = true;
    for (let part = 0; part < count; part++) if (this.takeNext()) work(part);
    this.isInPart = false;
    this.takeNext();
  }

  /** Whether output would go out at once, and so need not be copied. */
  get isDue(): boolean {
    return this.isOwn && this.held.length === 0 && Atomics.load(this.signals, Signal.Due) === this.turn;
  }

  /** Acts when the output of all earlier turns is out, and not at all in another thread's turn. */
  inOrder(act: () => void, size = 0): void {
    if (!this.isOwn) return;
    const bytes = Math.max(size, LEAST_BYTES);
    this.held.push({ turn: this.turn, bytes, act });
    this.heldBytes += bytes;
    this.waitFor(Signal.Due, () => this.catchUp() || this.heldBytes <= MAX_HELD_BYTES);
  }

  /** Lets out what is due. True if nothing is left. */
  catchUp(): boolean {
    while (this.held.length > 0 && this.held[0].turn === Atomics.load(this.signals, Signal.Due)) {
      const [{ act, bytes }] = this.held.splice(0, 1);
      this.heldBytes -= bytes;
      act();
    }
    return this.held.length === 0;
  }

  /** Waits until this thread's output is out or, with `forAll`, that of every thread. */
  finish(forAll: boolean): void {
    this.endTurn();
    this.waitFor(Signal.Due, () => this.catchUp() && (!forAll || Atomics.load(this.signals, Signal.Due) > this.turn));
  }

  checkCancelled(): void {
    if (Atomics.load(this.signals, Signal.Cancelled)) throw cancelled();
  }

  /** Sleeps until a condition holds that changes with one signal. */
  waitFor(signal: Signal, holds: () => boolean): void {
    for (let value = Atomics.load(this.signals, signal); !holds(); value = Atomics.load(this.signals, signal)) {
      this.checkCancelled();
      Atomics.wait(this.signals, signal, value, WAIT_MS);
    }
  }

  private takeNext(): boolean {
    this.endTurn();
    this.checkCancelled();
    this.isOwn = Atomics.compareExchange(this.signals, Signal.Taken, this.turn, this.turn + 1) === this.turn;
    this.turn++;
    return this.isOwn;
  }

  private endTurn(): void {
    for (const flush of this.beforeTurnEnds) flush();
    this.inOrder(() => {
      Atomics.add(this.signals, Signal.Due, 1);
      Atomics.notify(this.signals, Signal.Due);
    });
  }
}
