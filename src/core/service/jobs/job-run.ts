import { MessageChannel } from 'node:worker_threads';
import { Failure, unpackError } from '../../basics/failure';
import { REGEX_PATIENCE_MS } from '../../basics/limits';
import type { JobOptions } from '../../document/jobs';
import { type Lender, POOL_SIZE } from '../threads/pool';
import { sharedCells } from '../threads/start';
import { blameIn, type JobOrder, type JobReply, OwnSignal, Signal } from './messages';

const WATCH_MS = 100;
/** A thread that has not noticed a cancellation after this many looks is ended. */
const PATIENT_LOOKS = 2;

interface JobWorker {
  loan: string;
  own: Int32Array;
  regex: { turn: number; since: number };
}

let nextLoan = 1;

/** The threads of one run of a job. */
export class JobRun {
  /** It fails only when no thread reads the document any more. */
  readonly outcome: Promise<unknown>;
  /** Resolves when the last thread has left, which after a success may be a little later. */
  readonly gone: Promise<void>;
  private readonly signals = sharedCells(Signal.Count);
  private readonly workers = new Set<JobWorker>();
  private readonly arrived = new Map<number, unknown[]>();
  private readonly watch = setInterval(() => this.look(), WATCH_MS);
  private looksSinceStop = 0;
  private isDelivering = false;
  private ending: { result: unknown; batches: number } | undefined;
  private fail: (error: unknown) => void = () => undefined;
  private succeed: (result: unknown) => void = () => undefined;
  private leave: () => void = () => undefined;

  constructor(
    private readonly lend: Lender,
    private readonly order: Pick<JobOrder, 'job' | 'values' | 'snapshot'>,
    private readonly options: JobOptions<unknown>,
  ) {
    this.gone = new Promise((resolve) => (this.leave = resolve));
    this.outcome = new Promise((resolve, reject) => {
      this.succeed = resolve;
      this.fail = (error) => void this.gone.then(() => reject(error));
    });
    this.addWorker(false);
  }

  get hasThreads(): boolean {
    return this.workers.size > 0;
  }

  stop(error: unknown): void {
    if (this.isStopped) return;
    Atomics.store(this.signals, Signal.Cancelled, 1);
    for (const signal of [Signal.Received, Signal.Due]) Atomics.notify(this.signals, signal);
    this.fail(error);
  }

  private get isStopped(): boolean {
    return this.signals[Signal.Cancelled] === 1;
  }

  private addWorker(isHelper: boolean): void {
    const { port1: port, port2 } = new MessageChannel();
    const hand: JobWorker = {
      loan: String(nextLoan++),
      own: sharedCells(OwnSignal.Count),
      regex: { turn: 0, since: 0 },
    };
    port.postMessage({ ...this.order, signals: this.signals, own: hand.own, isHelper } satisfies JobOrder);
    this.workers.add(hand);
    port.on('message', (reply: JobReply) => this.receive(reply));
    port.on('close', () => {
      if (isHelper ? hand.own[OwnSignal.AtWork] : !this.ending)
        this.stop(new Failure('The work was stopped, most likely because it ran out of memory.'));
      this.workers.delete(hand);
      if (this.hasThreads) return;
      clearInterval(this.watch);
      this.leave();
    });
    this.lend({ loan: hand.loan, port: port2, isHelper });
  }

  private receive(reply: JobReply): void {
    if (this.isStopped) return;
    if ('error' in reply) return this.stop(unpackError(reply.error));
    if ('items' in reply) this.arrived.set(reply.batch, reply.items);
    else if ('result' in reply) this.ending = reply;
    else for (let count = 1 + (this.options.spareCores ?? 0); count < POOL_SIZE; count++) this.addWorker(true);
    this.deliver().catch((error: unknown) => this.stop(error));
  }

  /** Hands on the batches in order, as one where several are there. */
  private async deliver(): Promise<void> {
    const { signals, arrived } = this;
    if (this.isDelivering) return;
    this.isDelivering = true;
    while (!this.isStopped && arrived.has(signals[Signal.Received])) {
      const batches: unknown[][] = [];
      for (let batch = signals[Signal.Received]; arrived.has(batch); arrived.delete(batch++))
        batches.push(arrived.get(batch) ?? []);
      await this.options.onItems?.(([] as unknown[]).concat(...batches));
      Atomics.add(signals, Signal.Received, batches.length);
      Atomics.notify(signals, Signal.Received);
    }
    this.isDelivering = false;
    if (this.isStopped || this.ending?.batches !== signals[Signal.Received]) return;
    this.succeed(this.ending.result);
    // This is for helpers that have only just started.
    this.stop(undefined);
  }

  private look(): void {
    if (this.isStopped) {
      if (++this.looksSinceStop === PATIENT_LOOKS + 1) for (const { loan } of this.workers) this.lend({ loan });
      return;
    }
    this.options.onProgress?.(this.signals[Signal.Progress] / 1e6);
    for (const hand of this.workers) {
      const turn = Atomics.load(hand.own, OwnSignal.RegexTurns);
      if (turn !== hand.regex.turn) hand.regex = { turn, since: performance.now() };
      if (turn % 2 === 0 || performance.now() - hand.regex.since <= REGEX_PATIENCE_MS) continue;
      const cause = 'Nested repeats such as (a+)+ can take for ever.';
      const message = `The regular expression was stopped after ${REGEX_PATIENCE_MS / 1000} s on one value. ${cause}`;
      const [blame] = blameIn(hand.own);
      this.stop(new Failure(message, 'bad-query', blame < 0 ? undefined : blame));
    }
  }
}
