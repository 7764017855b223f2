import * as path from 'node:path';
import { Worker } from 'node:worker_threads';
import { Failure, unpackError } from '../../basics/failure';
import { REGEX_PATIENCE_MS } from '../../basics/limits';
import type { Base, Version } from '../../document/base';
import type { DocumentJob, JobOptions, Jobs } from '../../document/jobs';
import { numberOfJob } from './catalog';
import { type JobOrder, type JobReply, Signal } from './messages';

interface Thread {
  worker: Worker;
  /** Of the version that it has. */
  index?: Version['index'];
}

const WATCH_MS = 100;
const IDLE_MS = 20_000;

/** Runs each job in a thread of its own, where it cannot hold up rows and can always be ended. */
export class JobRunner implements Jobs {
  private idle: { thread: Thread; timer: NodeJS.Timeout } | undefined;
  private readonly running = new Map<Promise<unknown>, AbortController>();

  get isBusy(): boolean {
    return this.running.size > 0;
  }

  run<Values extends unknown[], Result, Item>(
    base: Base,
    version: Version,
    job: DocumentJob<Values, Result, Item>,
    values: Values,
    options: JobOptions<Item>,
  ): Promise<Result> {
    const own = new AbortController();
    const isCancelled = (): boolean => own.signal.aborted || options.signal?.aborted === true;
    const thread = this.takeThread();
    const isKnown = thread.index === version.index;
    thread.index = version.index;
    const order: JobOrder = {
      job: numberOfJob(job),
      values,
      snapshot: isKnown ? undefined : { base: base.data, pieces: version.pieces, groups: version.index.groups },
      signals: new Int32Array(new SharedArrayBuffer(Signal.Count * Int32Array.BYTES_PER_ELEMENT)),
    };
    const cancel = (): void => void Atomics.store(order.signals, Signal.Cancelled, 1);
    for (const signal of [own.signal, options.signal]) signal?.addEventListener('abort', cancel);
    if (isCancelled()) cancel();
    const running = this.attend(thread, order, options as JobOptions<unknown>).finally(() => {
      options.signal?.removeEventListener('abort', cancel);
      this.running.delete(running);
    });
    this.running.set(running, own);
    return running as Promise<Result>;
  }

  async stopAll(): Promise<void> {
    for (const controller of this.running.values()) controller.abort();
    await Promise.allSettled(this.running.keys());
    if (this.idle) await this.takeThread().worker.terminate();
  }

  private async attend(thread: Thread, order: JobOrder, options: JobOptions<unknown>): Promise<unknown> {
    const { worker } = thread;
    const { signals } = order;
    const cancelled = new Failure('Cancelled.', 'cancelled');
    let delivered: Promise<void> = Promise.resolve();
    let isReusable = false;
    let watch: NodeJS.Timeout | undefined;
    try {
      return await new Promise((resolve, reject) => {
        let regexTurn = { turn: 0, since: 0 };
        let overdue = 0;
        watch = setInterval(() => {
          options.onProgress?.(signals[Signal.Progress] / 1e6);
          const turn = Atomics.load(signals, Signal.RegexTurns);
          if (turn !== regexTurn.turn) regexTurn = { turn, since: performance.now() };
          if (signals[Signal.Cancelled] && ++overdue > 2) reject(cancelled);
          if (turn & 1 && performance.now() - regexTurn.since > REGEX_PATIENCE_MS) {
            const cause = 'Nested repeats such as (a+)+ can take for ever.';
            reject(
              new Failure(
                `The regular expression was stopped after ${REGEX_PATIENCE_MS / 1000} s on one value. ${cause}`,
                'bad-query',
              ),
            );
          }
        }, WATCH_MS);
        worker.on('error', reject).on('message', (reply: JobReply) => {
          if ('items' in reply) {
            delivered = delivered.then(async () => {
              if (!signals[Signal.Cancelled]) await options.onItems?.(reply.items);
              Atomics.sub(signals, Signal.Unreceived, 1);
              Atomics.notify(signals, Signal.Unreceived);
            });
            delivered.catch(reject);
            return;
          }
          isReusable = true;
          if ('error' in reply) reject(unpackError(reply.error));
          else delivered.then(() => (signals[Signal.Cancelled] ? reject(cancelled) : resolve(reply.result)), reject);
        });
        worker.postMessage(order);
      });
    } finally {
      clearInterval(watch);
      worker.removeAllListeners('message').removeAllListeners('error');
      if (isReusable && !this.idle)
        this.idle = { thread, timer: setTimeout(() => void this.takeThread().worker.terminate(), IDLE_MS) };
      else await worker.terminate();
    }
  }

  private takeThread(): Thread {
    const { idle } = this;
    this.idle = undefined;
    clearTimeout(idle?.timer);
    return (
      idle?.thread ?? {
        worker: new Worker(path.join(__dirname, 'job-worker.js'), {
          execArgv: [],
          resourceLimits: { maxYoungGenerationSizeMb: 8 },
        }),
      }
    );
  }
}
