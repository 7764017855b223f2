import { cancelled } from '../../basics/failure';
import type { Base, Version } from '../../document/base';
import type { DocumentJob, JobOptions, Jobs } from '../../document/jobs';
import type { Lender } from '../threads/pool';
import { numberOfJob } from './catalog';
import { JobRun } from './job-run';

/** So many jobs keep their threads while they wait for a receiver. An older one runs again when that is back. */
const MAX_WAITING = 4;
const SET_ASIDE = Symbol('set aside');

/** Of all documents in this thread, longest waiting first. */
const waiting = new Set<JobRun>();

/** Runs a document's jobs in the pool, where they cannot hold up rows and can always be ended. */
export class JobRunner implements Jobs {
  private readonly running = new Set<{ stop(): void; gone(): Promise<void> }>();

  constructor(private readonly lend: Lender) {}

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
    for (const idler of [...waiting].filter((each) => each.hasThreads).slice(0, 1 - MAX_WAITING)) idler.stop(SET_ASIDE);

    const order = { job: numberOfJob(job), values, snapshot: { base: base.data, pieces, groups: index.groups } };
    let [given, seen] = [0, 0];
    let taking: void | Promise<void> = undefined;
    const onItems = async (items: unknown[]): Promise<void> => {
      const fresh = seen < given ? items.slice(given - seen) : items;
      seen += items.length;
      given += fresh.length;
      if (fresh.length === 0) return;
      const waiter = crew;
      waiting.add(waiter);
      taking = options.onItems?.(fresh as Item[]);
      await taking;
      waiting.delete(waiter);
    };
    let crew = new JobRun(this.lend, order, { ...options, onItems });

    let wake = (): void => undefined;
    const stopping = new Promise<'stopped'>((resolve) => (wake = () => resolve('stopped')));
    const stop = (): void => {
      crew.stop(cancelled());
      wake();
    };
    const handle = { stop, gone: () => crew.gone };
    this.running.add(handle);
    signal?.addEventListener('abort', stop);
    try {
      for (;;) {
        try {
          return (await crew.outcome) as Result;
        } catch (error) {
          if (error !== SET_ASIDE) throw error;
        }
        if ((await Promise.race([stopping, taking])) === 'stopped') throw cancelled();
        seen = 0;
        crew = new JobRun(this.lend, order, { ...options, onItems });
      }
    } finally {
      signal?.removeEventListener('abort', stop);
      waiting.delete(crew);
      void crew.gone.then(() => this.running.delete(handle));
    }
  }

  async stopAll(): Promise<void> {
    const handles = [...this.running];
    for (const { stop } of handles) stop();
    await Promise.all(handles.map(({ gone }) => gone()));
  }
}
