import { MessageChannel } from 'node:worker_threads';
import { connect, portOf, type Remote } from '../basics/channel';
import { cancelled, Failure } from '../basics/failure';
import { createCallProxy } from '../basics/call-proxy';
import type { DocumentInput } from '../bytes/document-input';
import type { FeatureCalls } from '../features/register';
import type { Events, Status } from './session';
import { type ThreadLease, attachToThread } from './threads/document-threads';
import type { Service } from './document-worker';
import type { Caller } from './feature-service';

/** The methods of a service as they are seen from another thread, where each returns a promise. */
type Calls<Group> = {
  [Name in keyof Group]: Group[Name] extends (...values: infer Values) => infer Result
    ? (...values: Values) => Promise<Awaited<Result>>
    : never;
};

export interface TaskOptions {
  signal?: AbortSignal;
  /** From 0 to 1. */
  onProgress?(fraction: number): void;
}

interface ItemOptions extends TaskOptions {
  /** The task waits until this resolves. */
  onItems?(items: unknown[]): Promise<void>;
}

type FeatureOptions = ItemOptions & Omit<Caller, 'task'>;

/** How long `close` waits for the thread. One that is stuck in a huge token is then given up on. */
const CLOSE_TIMEOUT_MS = 1_000;

const closed = (): Failure => new Failure('The document is closed.', 'cancelled');

/**
 * A handle on one document for the extension host or a script. Calls on `read`, `view`, `change`, `bulk` and `file` are
 * forwarded to the service of that name in the document's thread (see `Service`), and return promises.
 */
export class DocumentClient {
  private readonly service = createCallProxy<{ [Name in keyof Service]: Calls<Service[Name]> }>((...call) =>
    this.call(...call),
  );
  readonly read = this.service.read;
  readonly view = this.service.view;
  readonly change = this.service.change;
  readonly bulk = this.service.bulk;
  readonly file = this.service.file;
  readonly features = this.featuresFor({});
  onStatus: ((status: Status) => void) | undefined;
  onViewChanged: ((view: number) => void) | undefined;

  private readonly channel = new MessageChannel();
  /** The first file that is opened decides which thread the document lives in. */
  private thread: Promise<ThreadLease> | undefined;
  private readonly remote: Remote<{ call(group: string, name: string, values: unknown[]): unknown }>;
  private readonly tasks = new Map<number, ItemOptions>();
  private latestStatus: Status | undefined;
  private nextTask = 1;
  private pendingCalls = 0;
  private endReason: Error | undefined;
  private closing: Promise<void> | undefined;

  constructor() {
    const events: Events = {
      changed: (status) => {
        this.latestStatus = status;
        this.onStatus?.(status);
      },
      viewChanged: (view) => this.onViewChanged?.(view),
      progressed: (task, fraction) => this.tasks.get(task)?.onProgress?.(fraction),
      found: async (task, items) => this.tasks.get(task)?.onItems?.(items),
    };
    const { port1: port } = this.channel;
    this.remote = connect(portOf(port), events);
    // An idle document does not keep a script from ending.
    port.unref();
  }

  /** False until `file.open` has first resolved. */
  get isOpen(): boolean {
    return this.latestStatus !== undefined;
  }

  get status(): Status {
    if (!this.latestStatus) throw new Failure('No file has been opened.');
    return this.latestStatus;
  }

  /** The calls of all features, bound to a view or to options for progress and cancelling. */
  featuresFor(options: FeatureOptions): FeatureCalls {
    return createCallProxy((feature, name, values) => this.callFeature(options, feature, name, values));
  }

  callFeature(
    { view, isWebview: isPage, ...options }: FeatureOptions,
    feature: string,
    name: string,
    values: unknown[],
  ): Promise<unknown> {
    return this.task(
      (task) => this.service.work.call({ task, view, isWebview: isPage }, feature, name, values),
      options,
    );
  }

  /**
   * Runs a call whose first argument is a task id, and connects that id to the progress and cancelling in `options`.
   */
  async task<Result>(start: (task: number) => Promise<Result>, options: ItemOptions = {}): Promise<Result> {
    if (options.signal?.aborted) throw cancelled();
    const task = this.nextTask++;
    const cancel = (): void => void this.service.work.cancel(task).catch(() => undefined);
    options.signal?.addEventListener('abort', cancel);
    this.tasks.set(task, options);
    try {
      return await start(task);
    } finally {
      this.tasks.delete(task);
      options.signal?.removeEventListener('abort', cancel);
    }
  }

  /**
   * Yields a task's items in batches, as they are found. The task waits while the consumer has a batch, and is
   * cancelled when the consumer stops.
   */
  async *stream<Item>(start: (features: FeatureCalls) => Promise<void>, signal?: AbortSignal): AsyncGenerator<Item[]> {
    if (signal?.aborted) throw cancelled();
    const controller = new AbortController();
    let batch: { items: Item[]; onConsumed(): void } | undefined;
    const stop = (): void => {
      controller.abort();
      batch?.onConsumed();
    };
    signal?.addEventListener('abort', stop);
    let isOver = false;
    let isPaused = false;
    let wake = (): void => undefined;
    // While the consumer has a batch, the waiting task must not keep a script from ending.
    const pause = (wanted: boolean): void => {
      if (wanted !== isPaused) this.keepAlive(wanted ? -1 : 1);
      isPaused = wanted;
    };
    const onItems = (items: unknown[]): Promise<void> =>
      new Promise((onConsumed) => {
        batch = { items: items as Item[], onConsumed };
        wake();
      });
    const begin = async (): Promise<void> => start(this.featuresFor({ signal: controller.signal, onItems }));
    const running = begin().finally(() => {
      isOver = true;
      pause(false);
      wake();
    });
    running.catch(() => undefined);
    try {
      while (!isOver || batch) {
        if (!batch) await new Promise<void>((resolve) => (wake = resolve));
        const current = batch;
        if (!current) continue;
        pause(!isOver);
        yield current.items;
        pause(false);
        batch = undefined;
        current.onConsumed();
      }
      await running;
    } finally {
      pause(false);
      signal?.removeEventListener('abort', stop);
      stop();
    }
  }

  /** Stops all work and frees the file. */
  close(): Promise<void> {
    this.closing ??= this.shutDown();
    return this.closing;
  }

  private async shutDown(): Promise<void> {
    if (!this.thread) return this.end(closed());
    let timer: NodeJS.Timeout | undefined;
    // Work that writes a file is waited for, so that it can finish or remove its temporary file.
    const timeout = new Promise(
      (resolve) => (timer = setInterval(() => this.tasks.size === 0 && resolve(undefined), CLOSE_TIMEOUT_MS)),
    );
    await Promise.race([this.file.close().catch(() => undefined), timeout]);
    clearInterval(timer);
    this.end(closed());
    await (await this.thread).release();
  }

  /** Counts the calls in flight. The port keeps the process alive only while there are some. */
  private keepAlive(change: 1 | -1): void {
    this.pendingCalls += change;
    if (this.pendingCalls > 0) this.channel.port1.ref();
    else this.channel.port1.unref();
  }

  private end(reason: Error): void {
    this.endReason ??= reason;
    this.remote.$close(reason);
    this.channel.port1.close();
  }

  private async call(group: string, name: string, values: unknown[]): Promise<unknown> {
    if (this.endReason) throw this.endReason;
    if (group === 'file' && name === 'open')
      this.thread ??= attachToThread(values[0] as DocumentInput, this.channel.port2, (error) => this.end(error));
    if (!this.thread) throw new Failure('No file has been opened.');
    this.keepAlive(1);
    try {
      return await this.remote.call(group, name, values);
    } finally {
      this.keepAlive(-1);
    }
  }
}
