import { MessageChannel } from 'node:worker_threads';
import { Failure, unpackError } from '../../basics/failure';
import { REGEX_TIMEOUT_MS } from '../../basics/limits';
import type { JobOptions } from '../../document/jobs';
import { type AskPool, POOL_SIZE } from '../threads/pool';
import { sharedCells } from '../threads/start';
import { errorPositionIn, type JobRequest, type JobReply, ThreadSignal, JobSignal } from './messages';

const POLL_MS = 100;
/** A thread that has not noticed a cancellation after this many polls is terminated. */
const MAX_POLLS_AFTER_STOP = 2;

interface JobWorker {
  workerId: string;
  threadSignals: Int32Array;
  /** The value of `ThreadSignal.RegexCounter` at the last poll, and when that value was first seen. */
  regex: { counter: number; since: number };
}

let nextWorkerId = 1;

/**
 * One run of a job, seen from the document's thread. It asks the pool for workers, delivers their batches of items in
 * order, and polls shared memory for progress and for a regular expression that hangs.
 */
export class JobRun {
  /** The job's result. A failure is held back until no worker reads the document any more. */
  readonly outcome: Promise<unknown>;
  /** Resolves when the last worker has left, which after a success may be a little later than `outcome`. */
  readonly gone: Promise<void>;
  private readonly signals = sharedCells(JobSignal.Count);
  private readonly workers = new Set<JobWorker>();
  /** Batches that have arrived but are not yet delivered, by their numbers. */
  private readonly arrived = new Map<number, unknown[]>();
  private readonly pollTimer = setInterval(() => this.poll(), POLL_MS);
  private pollsSinceStop = 0;
  private isDelivering = false;
  private finalReply: { result: unknown; batches: number } | undefined;
  private fail: (error: unknown) => void = () => undefined;
  private succeed: (result: unknown) => void = () => undefined;
  private resolveGone: () => void = () => undefined;

  constructor(
    private readonly askPool: AskPool,
    private readonly request: Pick<JobRequest, 'job' | 'values' | 'snapshot'>,
    private readonly options: JobOptions<unknown>,
  ) {
    this.gone = new Promise((resolve) => (this.resolveGone = resolve));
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
    Atomics.store(this.signals, JobSignal.Cancelled, 1);
    for (const signal of [JobSignal.Received, JobSignal.DueStep]) Atomics.notify(this.signals, signal);
    this.fail(error);
  }

  private get isStopped(): boolean {
    return this.signals[JobSignal.Cancelled] === 1;
  }

  private addWorker(isHelper: boolean): void {
    const { port1: port, port2 } = new MessageChannel();
    const worker: JobWorker = {
      workerId: String(nextWorkerId++),
      threadSignals: sharedCells(ThreadSignal.Count),
      regex: { counter: 0, since: 0 },
    };
    port.postMessage({
      ...this.request,
      signals: this.signals,
      threadSignals: worker.threadSignals,
      isHelper,
    } satisfies JobRequest);
    this.workers.add(worker);
    port.on('message', (reply: JobReply) => this.receive(reply));
    port.on('close', () => {
      if (isHelper ? worker.threadSignals[ThreadSignal.Busy] : !this.finalReply)
        this.stop(new Failure('The work was stopped, most likely because it ran out of memory.'));
      this.workers.delete(worker);
      if (this.hasThreads) return;
      clearInterval(this.pollTimer);
      this.resolveGone();
    });
    this.askPool({ workerId: worker.workerId, port: port2, isHelper });
  }

  private receive(reply: JobReply): void {
    if (this.isStopped) return;
    if ('error' in reply) return this.stop(unpackError(reply.error));
    if ('items' in reply) this.arrived.set(reply.batch, reply.items);
    else if ('result' in reply) this.finalReply = reply;
    else for (let count = 1 + (this.options.spareCores ?? 0); count < POOL_SIZE; count++) this.addWorker(true);
    this.deliver().catch((error: unknown) => this.stop(error));
  }

  /** Passes the batches to `onItems` in order, joining consecutive ones that have already arrived. */
  private async deliver(): Promise<void> {
    const { signals, arrived } = this;
    if (this.isDelivering) return;
    this.isDelivering = true;
    while (!this.isStopped && arrived.has(signals[JobSignal.Received])) {
      const batches: unknown[][] = [];
      for (let batch = signals[JobSignal.Received]; arrived.has(batch); arrived.delete(batch++))
        batches.push(arrived.get(batch) ?? []);
      await this.options.onItems?.(([] as unknown[]).concat(...batches));
      Atomics.add(signals, JobSignal.Received, batches.length);
      Atomics.notify(signals, JobSignal.Received);
    }
    this.isDelivering = false;
    if (this.isStopped || this.finalReply?.batches !== signals[JobSignal.Received]) return;
    this.succeed(this.finalReply.result);
    // Stops any helpers that have only just started.
    this.stop(undefined);
  }

  private poll(): void {
    if (this.isStopped) {
      if (++this.pollsSinceStop === MAX_POLLS_AFTER_STOP + 1)
        for (const { workerId } of this.workers) this.askPool({ workerId });
      return;
    }
    this.options.onProgress?.(this.signals[JobSignal.Progress] / 1e6);
    for (const worker of this.workers) {
      const counter = Atomics.load(worker.threadSignals, ThreadSignal.RegexCounter);
      if (counter !== worker.regex.counter) worker.regex = { counter, since: performance.now() };
      if (counter % 2 === 0 || performance.now() - worker.regex.since <= REGEX_TIMEOUT_MS) continue;
      const cause = 'Nested repeats such as (a+)+ can take for ever.';
      const message = `The regular expression was stopped after ${REGEX_TIMEOUT_MS / 1000} s on one value. ${cause}`;
      const [position] = errorPositionIn(worker.threadSignals);
      this.stop(new Failure(message, 'bad-query', position < 0 ? undefined : position));
    }
  }
}
