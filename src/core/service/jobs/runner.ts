import { cancelled } from '../../basics/failure';
import type { Base, Version } from '../../document/base';
import type { DocumentJob, JobOptions, Jobs } from '../../document/jobs';
import type { AskPool } from '../threads/pool';
import { numberOfJob } from './catalog';
import { JobRun } from './job-run';

/**
 * At most this many jobs keep their threads while they wait for a slow consumer. An older one is suspended: it is
 * stopped, and runs again from the start when its consumer is ready.
 */
const MAX_WAITING = 4;
const SUSPENDED = Symbol('set aside');

/** The runs that wait for their consumers, for all documents in this thread, longest waiting first. */
const waiting = new Set<JobRun>();

/**
 * Runs a document's jobs in the pool, where they cannot hold up rows and can always be stopped. A job that runs again
 * after being suspended skips the items that it has already delivered.
 */
export class JobRunner implements Jobs {
  private readonly running = new Set<{ stop(): void; gone(): Promise<void> }>();

  constructor(private readonly askPool: AskPool) {}

  get isBusy(): boolean {
    return this.running.size > 0;
  }

  async run<Values extends unknown[], Result, Item>(
    base: Base,
    { pieces, index }: Version,
    job: DocumentJob<Values, Result, Item>,
    values: Values,
    options: JobOptions<Item>,
  ): Promise<Result> {
    const { signal } = options;
    if (signal?.aborted) throw cancelled();
    for (const oldest of [...waiting].filter((each) => each.hasThreads).slice(0, 1 - MAX_WAITING))
      oldest.stop(SUSPENDED);

    const request = { job: numberOfJob(job), values, snapshot: { base: base.data, pieces, groups: index.groups } };
    let [delivered, seen] = [0, 0];
    let consuming: void | Promise<void> = undefined;
    const onItems = async (items: unknown[]): Promise<void> => {
      const undelivered = seen < delivered ? items.slice(delivered - seen) : items;
      seen += items.length;
      delivered += undelivered.length;
      if (undelivered.length === 0) return;
      const waiter = jobRun;
      waiting.add(waiter);
      consuming = options.onItems?.(undelivered as Item[]);
      await consuming;
      waiting.delete(waiter);
    };
    let jobRun = new JobRun(this.askPool, request, { ...options, onItems });

    let wake = (): void => undefined;
    const stopping = new Promise<'stopped'>((resolve) => (wake = () => resolve('stopped')));
    const stop = (): void => {
      jobRun.stop(cancelled());
      wake();
    };
    const handle = { stop, gone: () => jobRun.gone };
    this.running.add(handle);
    signal?.addEventListener('abort', stop);
    try {
      for (;;) {
        try {
          return (await jobRun.outcome) as Result;
        } catch (error) {
          if (error !== SUSPENDED) throw error;
        }
        if ((await Promise.race([stopping, consuming])) === 'stopped') throw cancelled();
        seen = 0;
        jobRun = new JobRun(this.askPool, request, { ...options, onItems });
      }
    } finally {
      signal?.removeEventListener('abort', stop);
      waiting.delete(jobRun);
      void jobRun.gone.then(() => this.running.delete(handle));
    }
  }

  async stopAll(): Promise<void> {
    const handles = [...this.running];
    for (const { stop } of handles) stop();
    await Promise.all(handles.map(({ gone }) => gone()));
  }
}
