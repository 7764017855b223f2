import { cancelled, Failure, hasCode } from '../basics/failure';
import { Queue } from '../basics/queue';
import { messageOf } from '../basics/wording';
import { ENCODINGS } from '../bytes/text/encodings';
import { History } from '../document/history';
import type { JobOptions } from '../document/jobs';
import { Model } from '../document/model';
import type { OpenedDocument } from '../document/storage/opening';
import { type Conflict, Storage } from '../document/storage/storage';
import { looksLikeLog } from '../features/logs/recognize';
import { NO_NODE } from '../tree/kind';
import type { Traits } from '../tree/traits';
import { SchemaMarks } from '../view/schema-marks';
import type { View } from '../view/view';
import { JobRunner } from './jobs/runner';
import type { AskPool } from './threads/pool';

/** The state of a document, which is sent to the client as it is indexed and after every queued call. */
export interface Status {
  revision: number;
  format: Traits;
  /** The encoding's id in VS Code. `encodingName` is its name for people. */
  encoding: string;
  encodingName: string;
  size: number;
  /** Why the content is not the file's own bytes, and so is read-only. */
  packing?: string;
  /** The file was refused only because of quoting around its content, which the format can remove. */
  canUnwrap: boolean;
  /** Each line is a record. */
  hasLines: boolean;
  /** The file is a sequence of values, and not one value. */
  hasRecords: boolean;
  /** The records are the entries of logs, or the file is likely a log that could be read as such. */
  log?: 'entries' | 'likely';
  /** The length of a last line that is still being written. */
  pendingBytes: number;
  /** How much of the file is indexed, from 0 to 1. */
  progress: number;
  isIndexed: boolean;
  hasRoot: boolean;
  isDirty: boolean;
  conflict?: Conflict;
  /** When another program was last seen to append to the file. */
  grewAt?: number;
  /** Counts of all problems in the content, beyond those that are listed. */
  errors: number;
  warnings: number;
  /** The content has errors, or an unfinished last line. */
  isDamaged: boolean;
  /** There is text around the content, such as a log's prefixes. */
  hasAsides: boolean;
  /** Why reading stopped. */
  failure?: string;
}

const LOG_SAMPLE_BYTES = 2 ** 12;

/** The events that the document's thread sends to its `DocumentClient`. */
export interface Events {
  changed(status: Status): void;
  viewChanged(view: number): void;
  progressed(task: number, fraction: number): void;
  /** Delivers a batch of a task's items. The task waits until the promise resolves. */
  found(task: number, items: unknown[]): Promise<void>;
}

/**
 * One open document in its thread: the model, storage, history and views that all services share, with the queue that
 * orders edits, loads and saves, and the tasks that can be cancelled.
 */
export class Session {
  readonly views = new Map<number, View>();
  /** The content before the last edit. */
  beforeLastEdit: Pick<Model, 'version' | 'tree'> | undefined;
  private document: { model: Model; storage: Storage; history: History; findings: SchemaMarks } | undefined;
  private readonly tasks = new Map<number, { controller: AbortController; running: Promise<unknown> }>();
  private logVerdict: { base: Model['base']; isLog: boolean } | undefined;
  private readonly queue = new Queue();

  constructor(
    readonly events: Events,
    private readonly askPool: AskPool,
  ) {}

  get model(): Model {
    return this.opened.model;
  }

  get storage(): Storage {
    return this.opened.storage;
  }

  get history(): History {
    return this.opened.history;
  }

  get findings(): SchemaMarks {
    return this.opened.findings;
  }

  private get opened(): NonNullable<Session['document']> {
    if (!this.document) throw new Failure('No file has been opened.');
    return this.document;
  }

  /** Makes opened content the document's, either for the first time or in place of the current content. */
  async load(opened: OpenedDocument): Promise<void> {
    if (this.document) return this.storage.load(opened);
    const model = new Model(opened.loading, new JobRunner(this.askPool));
    model.listeners.add({ didGrow: () => this.reportStatus() });
    const storage = new Storage(model, opened);
    const findings = new SchemaMarks(model, () => this.views.forEach((view) => view.notify()));
    this.document = { model, storage, history: new History(model, () => storage.saved), findings };
  }

  get status(): Status {
    const { model, storage } = this;
    const { index, root } = model.tree;
    const { encoding } = model.base.data;
    const { refusal } = model.tree.dialect;
    const errors = index.errors + model.base.data.notices.filter(({ severity }) => severity === 'error').length;
    const unfinished = Number(model.endsUnfinished);
    return {
      revision: model.revision,
      format: model.tree.format.traits,
      encoding,
      encodingName: ENCODINGS[encoding],
      size: model.base.transcoded || !model.version.pieces ? model.base.sizeSoFar : model.tree.bytes.size,
      packing: model.base.data.packing,
      canUnwrap: refusal !== undefined && model.tree.format.unwrap?.(refusal, () => '') !== undefined,
      hasLines: model.tree.dialect.lines === true,
      hasRecords: root === 0,
      log: model.holdsEntries ? 'entries' : this.isLikelyLog ? 'likely' : undefined,
      pendingBytes: storage.pendingBytes,
      progress: model.progress,
      isIndexed: index.complete,
      hasRoot: root !== NO_NODE,
      isDirty: storage.isDirty,
      conflict: storage.conflict,
      grewAt: storage.grewAt,
      errors: errors - unfinished,
      isDamaged: errors > 0,
      warnings: index.warnings + unfinished,
      hasAsides: index.asides > 0,
      failure: model.failure ? messageOf(model.failure) : undefined,
    };
  }

  private get isLikelyLog(): boolean {
    const { base, tree } = this.model;
    if (tree.root !== 0 || !tree.format.traits.isText) return false;
    try {
      if (this.logVerdict?.base !== base)
        this.logVerdict = { base, isLog: looksLikeLog(tree.bytes.text(0, LOG_SAMPLE_BYTES)) };
    } catch (error) {
      if (!hasCode(error, 'file-changed')) throw error;
    }
    return this.logVerdict?.isLog ?? false;
  }

  /** Must precede every edit. */
  async prepareEdit(): Promise<void> {
    await this.storage.prepareEdit();
    const { version, tree } = this.model;
    this.beforeLastEdit = { version, tree };
  }

  reportStatus(): void {
    this.events.changed(this.status);
  }

  view(id: number): View {
    const view = this.views.get(id);
    if (!view) throw new Failure('The tab was closed.', 'cancelled');
    return view;
  }

  /** Runs work that changes the document or its file after all work queued before it, then reports the status. */
  enqueue<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    return this.queue.run(async () => {
      try {
        return await work();
      } finally {
        if (this.document) this.reportStatus();
      }
    });
  }

  /** Runs long work as a task, which the client can watch and cancel by an id of its choosing. */
  async task<Result, Item = never>(id: number, work: (options: JobOptions<Item>) => Promise<Result>): Promise<Result> {
    const controller = new AbortController();
    const running = work({
      signal: controller.signal,
      onProgress: (fraction) => this.events.progressed(id, fraction),
      onItems: (items) => this.events.found(id, items),
    });
    this.tasks.set(id, { controller, running });
    try {
      return await running;
    } finally {
      this.tasks.delete(id);
    }
  }

  /**
   * Queues a task that changes the document or its file. It keeps its place in the queue while it waits for the index.
   */
  enqueueTask<Result>(id: number, work: (options: JobOptions) => Promise<Result>): Promise<Result> {
    return this.task(id, (options) =>
      this.enqueue(async () => {
        await this.whenIndexed(options.signal);
        return work(options);
      }),
    );
  }

  whenIndexed(signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      const cancel = (): void => reject(cancelled());
      if (signal?.aborted) cancel();
      signal?.addEventListener('abort', cancel);
      void this.model
        .whenIndexed()
        .then(resolve, reject)
        .finally(() => signal?.removeEventListener('abort', cancel));
    });
  }

  cancel(id: number): void {
    this.tasks.get(id)?.controller.abort();
  }

  /** A save that is under way finishes first. Other work is stopped, and has cleaned up when this resolves. */
  async close(): Promise<void> {
    for (const view of this.views.values()) view.close();
    if (!this.document) return;
    this.findings.validation?.stop();
    if (this.model.tree.index.complete) await this.queue.settled();
    const tasks = [...this.tasks.values()];
    for (const { controller } of tasks) controller.abort();
    await Promise.allSettled([this.model.stop(), ...tasks.map(({ running }) => running)]);
    await this.model.jobs.stopAll();
    await this.storage.close();
  }
}
