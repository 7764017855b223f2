import { setTimeout as sleep } from 'node:timers/promises';
import { cancelled, Failure, hasCode } from '../../basics/failure';
import { checkTextSize } from '../../basics/limits';
import { Queue } from '../../basics/queue';
import { messageOf } from '../../basics/wording';
import type { Report } from '../../bytes/file-list';
import type { ReadOptions } from '../../bytes/read-options';
import { explainFullDisk } from '../../bytes/scratch';
import {
  closeSpool,
  createSpool,
  endSpool,
  hasEnded,
  type Spool,
  SpoolCount,
  SpoolSignal,
} from '../../bytes/unpacking/spool';
import { isSameFile } from '../../bytes/writing/file-paths';
import type { Address } from '../../tree/kind';
import type { DocumentClient, TaskOptions } from '../client';
import { keepThreadWarm } from '../threads/document-threads';

/** Where a record of a combined document is in its file: at a line, from 1, or at an address in the file's tree. */
export type PlaceInFile = { path: string } & ({ line: number } | { address: Address });

/** One run of a producer, which fills a spool from several files. */
export interface Production {
  /** Resolves when the spool has all. Rejects soon after the spool's `MustStop` signal is set. */
  finished: Promise<Report>;
  /** Brings the document up to date with the files. Undefined if only another run can do that. */
  follow(client: DocumentClient): Promise<Report | undefined>;
  placeOf(client: DocumentClient, record: number): Promise<PlaceInFile>;
  /** Keeps a file that is about to be written from being read as one of a folder's. */
  exclude(path: string): Promise<void>;
  close(): Promise<void>;
}

/** The document is opened once the spool has this much, so that its thread does not wait for the first rows. */
const FIRST_BYTES = 2 ** 17;
const POLL_MS = 5;
const STOPPED = 'Reading was stopped, so the later records are missing.';

/**
 * Keeps a client's document filled with the content of several files. The document shows its first rows while the producer
 * still writes, in the same way as one that is being unpacked.
 */
export class Combined<Run extends Production = Production> {
  report: Report = { files: [], notices: [], notes: [] };
  /** Called when `report` has changed. */
  onReport: (() => void) | undefined;
  /** Keeps the content as it is between the steps of one piece of work. */
  protected readonly queue = new Queue();
  private current: { run: Run; spool: Spool; isWhole: Promise<boolean> } | undefined;
  private starting: Spool | undefined;
  private readonly excluded = new Set<string>();

  constructor(
    protected readonly client: DocumentClient,
    private readonly start: (spool: Spool, excluded: string[]) => Run,
    private readonly options: ReadOptions,
  ) {}

  get isReading(): boolean {
    const spool = this.starting ?? this.current?.spool;
    return spool !== undefined && !hasEnded(spool);
  }

  protected get run(): Run {
    if (!this.current) throw new Failure('No file has been read.');
    return this.current.run;
  }

  /** Reads the files from their start. Resolves once the first rows can be read. */
  read(options: TaskOptions = {}): Promise<void> {
    this.stop();
    return this.queue.run(() => this.readNow(options));
  }

  /** Takes in what has changed in the files. A reading that was stopped or has failed is not continued. */
  refresh(): Promise<void> {
    return this.queue.run(async () => {
      const { current } = this;
      if (!current || !(await current.isWhole)) return;
      await this.client.read.whenIndexed();
      const report = await current.run.follow(this.client).catch(async (error: unknown) => {
        current.isWhole = Promise.resolve(false);
        const message = `The files are no longer followed. ${messageOf(explainFullDisk(error))}`;
        await this.client.file.updateDerived([], [...this.report.notices, { code: 'unreadable-file', message }]);
        throw error;
      });
      if (report) this.setReport(report);
      else await this.readNow({});
    });
  }

  /** The whole content, for those who cannot read it in parts. */
  async readWhole(): Promise<Uint8Array> {
    await this.read();
    await this.client.read.whenIndexed();
    checkTextSize(this.client.status.size);
    const error = (await this.client.read.problems()).find(({ severity }) => severity === 'error');
    if (error) throw new Failure(error.message);
    return this.client.file.storedBytes();
  }

  placeOf(record: number): Promise<PlaceInFile> {
    return this.queue.run(async () => {
      await this.current?.isWhole;
      return this.run.placeOf(this.client, record);
    });
  }

  /** Must precede the writing of a file from this document. */
  async prepareExport(path: string): Promise<void> {
    await this.current?.isWhole;
    if (this.report.files.some((file) => isSameFile(file, path)))
      throw new Failure('An export cannot replace a file that it is made from.');
    this.excluded.add(path);
    await this.run.exclude(path);
  }

  /** The records that have been read stay, under an error that says that more are missing. */
  stop(): void {
    const spool = this.starting ?? this.current?.spool;
    if (spool && !hasEnded(spool)) Atomics.store(spool.signals, SpoolSignal.MustStop, 1);
  }

  /** Closes the client too. */
  async close(): Promise<void> {
    this.stop();
    if (this.current) Atomics.store(this.current.spool.signals, SpoolSignal.MustStop, 1);
    await this.client.close();
    await this.queue.run(() => this.replace(undefined));
  }

  private async readNow({ signal, onProgress }: TaskOptions): Promise<void> {
    await this.current?.isWhole;
    const spool = (this.starting = createSpool());
    const run = this.start(spool, [...this.excluded]);
    // The document's thread starts while the first records are written.
    if (!this.client.isOpen) keepThreadWarm();
    let failure: unknown;
    const isWhole = run.finished.then(
      (report) => {
        endSpool(spool, report.notices);
        this.setReport(report);
        return true;
      },
      (error: unknown) => {
        failure = explainFullDisk(error);
        const message = hasCode(error, 'cancelled') ? STOPPED : `The later records are missing. ${messageOf(failure)}`;
        endSpool(spool, [{ code: 'unreadable-file', message }]);
        this.onReport?.();
        return false;
      },
    );
    try {
      while (!hasEnded(spool) && spool.counts[SpoolCount.Written] < FIRST_BYTES) {
        if (signal?.aborted) this.stop();
        onProgress?.(spool.counts[SpoolCount.Progress]);
        await Promise.race([isWhole, sleep(POLL_MS)]);
      }
      if (failure && spool.counts[SpoolCount.Written] === 0)
        throw hasCode(failure, 'cancelled') ? cancelled() : failure;
      await this.client.file.open({ name: 'combined.jsonl', spool }, { ...this.options, encoding: 'utf8' });
    } catch (error) {
      this.stop();
      await isWhole;
      await run.close();
      closeSpool(spool);
      throw error;
    } finally {
      this.starting = undefined;
    }
    await this.replace({ run, spool, isWhole });
  }

  private async replace(next: Combined<Run>['current']): Promise<void> {
    const { current } = this;
    this.current = next;
    if (!current) return;
    await current.isWhole;
    await current.run.close();
    closeSpool(current.spool);
  }

  private setReport(report: Report): void {
    if (JSON.stringify(report) === JSON.stringify(this.report)) return;
    this.report = report;
    this.onReport?.();
  }
}
