import type { Worker } from 'node:worker_threads';
import { connect, portOf, type Remote } from '../../basics/channel';
import { Failure } from '../../basics/failure';
import type { Report } from '../../bytes/file-list';
import type { ReadOptions } from '../../bytes/read-options';
import { codePageToGuess } from '../../bytes/text/encodings';
import { replaceFile } from '../../bytes/writing/replace-file';
import type { ExportOutcome, ExportScope } from '../../features/export/feature';
import type { ChosenMembers } from '../../features/logs/entry';
import type { LogReader, LogRequest } from '../../features/logs/reader/log-reader';
import type { DocumentClient, TaskOptions } from '../client';
import { startThread } from '../threads/start';
import { Combined, type PlaceInFile, type Production } from './combined';
import type { LogThreadData } from './log-worker';

/** The calling side of the thread that reads logs (`log-worker.ts`). */
class LogProduction implements Production {
  readonly finished: Promise<Report>;
  private readonly worker: Worker;
  private readonly reader: Remote<LogReader>;
  private pendingCalls = 0;
  private notices = '';

  constructor(reads: LogRequest) {
    const worker = (this.worker = startThread('log-worker.js', { reads } satisfies LogThreadData));
    this.reader = connect(portOf(worker), {});
    worker.on('error', (error) => this.reader.$close(error));
    this.finished = this.call((reader) => reader.read());
  }

  async follow(client: DocumentClient): Promise<Report> {
    this.notices ||= JSON.stringify((await this.finished).notices);
    const { splices, report } = await this.call((reader) => reader.follow());
    const notices = JSON.stringify(report.notices);
    if (splices.length > 0 || notices !== this.notices) await client.file.updateDerived(splices, report.notices);
    this.notices = notices;
    return report;
  }

  async placeOf(client: DocumentClient, record: number): Promise<PlaceInFile> {
    const { end, line } = await client.features.logs.placeOf([record]);
    return { path: await this.call((reader) => reader.pathOfEntry(end)), line };
  }

  writeLines(ends: number[], descriptor: number): Promise<void> {
    return this.call((reader) => reader.writeLines(ends, descriptor));
  }

  exclude(path: string): Promise<void> {
    return this.call((reader) => reader.exclude(path));
  }

  async close(): Promise<void> {
    await this.call((reader) => reader.close()).catch(() => undefined);
    this.reader.$close(new Failure('The document is closed.', 'cancelled'));
    await this.worker.terminate();
  }

  /** The thread keeps a script alive only during a call. */
  private async call<Result>(start: (reader: Remote<LogReader>) => Promise<Result>): Promise<Result> {
    if (this.pendingCalls++ === 0) this.worker.ref();
    try {
      return await start(this.reader);
    } finally {
      if (--this.pendingCalls === 0) this.worker.unref();
    }
  }
}

/** The entries of several logs, merged by time. */
export class CombinedLogs extends Combined<LogProduction> {
  constructor(client: DocumentClient, paths: string[], members: ChosenMembers, options: ReadOptions) {
    const fallbackEncoding = codePageToGuess(options.encoding ?? options.fallbackEncoding);
    const chunkSize = options.partSize && 2 ** Math.max(5, Math.ceil(Math.log2(options.partSize)));
    const request = { paths, members, fallbackEncoding, chunkSize };
    super(client, (spool, excluded) => new LogProduction({ ...request, spool, excluded }), {
      ...options,
      holdsEntries: true,
    });
  }

  /** Writes the lines that the entries in a scope were read from. `view` is the tab whose result the scope may name. */
  async exportLines(
    scope: ExportScope,
    file: string,
    options: TaskOptions & { view?: number },
  ): Promise<ExportOutcome> {
    await this.prepareExport(file);
    let count = 0;
    const write = (descriptor: number): Promise<void> => {
      const onItems = (batches: unknown[]): Promise<void> => {
        const ends = (batches as number[][]).flat();
        count += ends.length;
        return this.run.writeLines(ends, descriptor);
      };
      return this.client.featuresFor({ ...options, onItems }).export.recordEnds(scope);
    };
    await this.queue.run(() => replaceFile(file, write));
    return { text: '', warnings: [], count };
  }
}
