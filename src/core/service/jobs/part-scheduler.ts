import { cancelled } from '../../basics/failure';
import { JobSignal } from './messages';

/** A thread that is this far ahead of the output waits. */
const MAX_HELD_BYTES = 2 ** 24;
/** The least that a held action counts as, which bounds how many steps a thread can get ahead. */
const MIN_HELD_BYTES = 2 ** 16;
const WAIT_MS = 50;

/**
 * Divides one job among its threads and keeps their output in order. Each thread has its own scheduler.
 *
 * Every thread runs all of the job's code, which is a sequence of steps: the parts of its scans, and the code between
 * scans. A step belongs to the thread that claims it first. Only that thread does a part's work, and only its output
 * counts. For example, if thread A claims steps 1 and 3 and thread B claims step 2, A holds the output of step 3 until
 * B has finished step 2.
 */
export class PartScheduler {
  /** Callbacks that flush buffered output. They run in this order at the end of every step. */
  readonly beforeStepEnds: (() => void)[] = [];
  private step = 0;
  private isInPart = false;
  private readonly held: { step: number; bytes: number; act(): void }[] = [];
  private heldBytes = 0;

  /**
   * `ownsStep` says whether the current step is this thread's. `onManyParts` is called when helpers would be useful.
   */
  constructor(
    private readonly signals: Int32Array,
    private ownsStep: boolean,
    private readonly onManyParts: () => void,
  ) {}

  /** Runs `work` on each of `count` parts that no other thread has claimed. Inside a part, it runs all of them. */
  share(count: number, work: (part: number) => void): void {
    if (this.isInPart || count < 2) {
      for (let part = 0; part < count; part++) work(part);
      return;
    }
    this.onManyParts();
    this.isInPart = true;
    for (let part = 0; part < count; part++) if (this.claimNextStep()) work(part);
    this.isInPart = false;
    this.claimNextStep();
  }

  /** Whether output would go out at once, and so need not be copied. */
  get isDue(): boolean {
    return this.ownsStep && this.held.length === 0 && Atomics.load(this.signals, JobSignal.DueStep) === this.step;
  }

  /**
   * Runs `act` once the output of all earlier steps is out, or never if the current step is another thread's. `size` is
   * the number of bytes that `act` holds on to meanwhile.
   */
  runInOrder(act: () => void, size = 0): void {
    if (!this.ownsStep) return;
    const bytes = Math.max(size, MIN_HELD_BYTES);
    this.held.push({ step: this.step, bytes, act });
    this.heldBytes += bytes;
    this.waitFor(JobSignal.DueStep, () => this.flushDue() || this.heldBytes <= MAX_HELD_BYTES);
  }

  /** Runs the held actions that are due. Returns true if none remain. */
  flushDue(): boolean {
    while (this.held.length > 0 && this.held[0].step === Atomics.load(this.signals, JobSignal.DueStep)) {
      const [{ act, bytes }] = this.held.splice(0, 1);
      this.heldBytes -= bytes;
      act();
    }
    return this.held.length === 0;
  }

  /** Waits until this thread's output is out or, with `forAll`, that of every thread. */
  finish(forAll: boolean): void {
    this.endStep();
    this.waitFor(
      JobSignal.DueStep,
      () => this.flushDue() && (!forAll || Atomics.load(this.signals, JobSignal.DueStep) > this.step),
    );
  }

  checkCancelled(): void {
    if (Atomics.load(this.signals, JobSignal.Cancelled)) throw cancelled();
  }

  /** Sleeps until a condition holds, which may change only when the given signal does. Throws on cancellation. */
  waitFor(signal: JobSignal, holds: () => boolean): void {
    for (let value = Atomics.load(this.signals, signal); !holds(); value = Atomics.load(this.signals, signal)) {
      this.checkCancelled();
      Atomics.wait(this.signals, signal, value, WAIT_MS);
    }
  }

  private claimNextStep(): boolean {
    this.endStep();
    this.checkCancelled();
    this.ownsStep =
      Atomics.compareExchange(this.signals, JobSignal.ClaimedStep, this.step, this.step + 1) === this.step;
    this.step++;
    return this.ownsStep;
  }

  private endStep(): void {
    for (const flush of this.beforeStepEnds) flush();
    this.runInOrder(() => {
      Atomics.add(this.signals, JobSignal.DueStep, 1);
      Atomics.notify(this.signals, JobSignal.DueStep);
    });
  }
}
