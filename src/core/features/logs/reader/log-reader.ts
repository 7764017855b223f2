import * as fs from 'node:fs';
import { cancelled, Failure } from '../../../basics/failure';
import { formatCount, plural } from '../../../basics/wording';
import { nameSome, noticesOf, type Report } from '../../../bytes/file-list';
import { Output, writeFully } from '../../../bytes/output';
import { type AddressSplice, singleRunTree, spliceAddresses } from '../../../bytes/piece-tree';
import { ENCODINGS } from '../../../bytes/text/encodings';
import { type Spool, SpoolCount, SpoolSignal, wakeReaders } from '../../../bytes/unpacking/spool';
import type { ChunkRequest, ParsedChunk, ParseOptions } from '../parse/chunk';
import { Assumed } from '../parse/times';
import { BufferPool } from './buffer-pool';
import { ChunkReader, type Reading } from './chunk-reader';
import { Contents } from './content';
import { EntryStore } from './entry-store';
import type { LogFile } from './log-file';
import { LogFiles } from './log-files';
import { type EntryCursor, mergeByTime } from './merge';
import { OriginalLines } from './original-lines';
import { Placement } from './placement';

/**
 * The producer of the document of log entries. `log-files.ts` finds the files, `chunk-reader.ts` has them parsed, `merge.ts`
 * orders the entries and `entry-store.ts` writes them. When files have grown, `placement.ts` says where the new entries go.
 */

export interface LogRequest extends ParseOptions {
  /** Absolute paths of files and folders. */
  paths: string[];
  spool: Spool;
  excluded: string[];
  /** Tests make it tiny, to put the border of a chunk everywhere. */
  chunkSize?: number;
}

/** Parses chunks, on other threads if that pays. */
export interface Parsers {
  threads: number;
  parse(request: ChunkRequest): Promise<ParsedChunk>;
  close(): void;
}

const MIN_SPAN = 2 ** 14;
const MAX_SPAN = 2 ** 20;
/** The share of the progress that a packed byte has in unpacking, beside 1 for parsing it. */
const UNPACKING_SHARE = 0.5;

export class LogReader {
  private readonly contents = new Contents((path, consumed) =>
    this.noteProgress(`unpack ${path}`, UNPACKING_SHARE * consumed),
  );
  private readonly files: LogFiles;
  private readonly store: EntryStore;
  private assumed = Assumed.Nothing;
  private hasUsedFallback = false;
  private hasLateEntries = false;
  private readonly work = { total: 1, done: 0, byStep: new Map<string, number>() };

  /** `startParsers` is told how many bytes there are to parse. */
  constructor(
    private readonly request: LogRequest,
    private readonly startParsers: (bytes: number) => Parsers,
  ) {
    this.files = new LogFiles(request.paths, this.contents);
    request.excluded.forEach((path) => this.exclude(path));
    this.store = new EntryStore(request.spool);
  }

  /** Writes all entries to the spool. The caller ends the spool. */
  async read(): Promise<Report> {
    const { files, store } = this;
    const paths = files.list();
    const weightOf = (path: string): number =>
      (fs.statSync(path, { throwIfNoEntry: false })?.size ?? 0) * (/\.(gz|zst)$/.test(path) ? 1 + UNPACKING_SHARE : 1);
    this.work.total = paths.filter((path) => fs.existsSync(path)).reduce((total, path) => total + weightOf(path), 1);
    await files.open(paths);
    if (files.all.length === 0 && files.unreadable.size > 0) throw new Failure(this.report.notices[0].message);
    try {
      await this.merge(files.all, (entry) => store.append(entry));
    } finally {
      store.flush();
      store.pieces = singleRunTree(store.length);
    }
    return this.report;
  }

  /** Reads what the files have gained, and returns how that changes the document. */
  async follow(): Promise<{ splices: AddressSplice[]; report: Report }> {
    const { files, store } = this;
    await files.refresh();
    const grown = files.all.filter(({ isGone, content, parsedSize }) => !isGone && content.text.size > parsedSize);
    if (grown.length === 0) return { splices: [], report: this.report };
    const placement = new Placement(store, grown);
    await this.merge(grown, (entry) => placement.place(entry));
    store.flush();
    const splices = placement.finish();
    store.pieces = spliceAddresses(store.pieces, splices).pieces;
    this.hasLateEntries ||= placement.hasGivenUp;
    return { splices, report: this.report };
  }

  /** The path that the file of an entry has now. An entry is given by the offset after its line feed. */
  async pathOfEntry(end: number): Promise<string> {
    const file = this.files.all[this.store.originOfEntryBefore(end).fileId];
    if (await this.files.locate(file)) return file.content.path;
    throw new Failure(
      `This entry was in ${this.files.labelOf(file.content.path)}, which has since been deleted or truncated.`,
    );
  }

  /** Appends the lines of some entries to an open file. */
  async writeLines(ends: Iterable<number>, descriptor: number): Promise<void> {
    const lines = new OriginalLines(this.files);
    const output = new Output((bytes) => writeFully(descriptor, bytes));
    for (const end of ends) await lines.write(this.store.originOfEntryBefore(end), output);
    output.flush();
  }

  exclude(path: string): void {
    this.files.excluded.add(path);
  }

  close(): void {
    this.contents.close();
    this.store.close();
  }

  /** `put` stores an entry and returns its address. */
  private async merge(files: readonly LogFile[], put: (entry: EntryCursor) => number): Promise<void> {
    const { chunkSize } = this.request;
    const parsers = this.startParsers(
      files.reduce((total, { content, next }) => total + content.text.size - next.offset, 0),
    );
    const reading: Reading = {
      files: this.files,
      buffers: new BufferPool(),
      parse: (request) => parsers.parse(request),
      threads: parsers.threads,
      minSpan: chunkSize ?? MIN_SPAN,
      maxSpan: chunkSize ?? MAX_SPAN,
      active: 0,
    };
    for (const file of files) file.open = [];
    const readers = files.map((file) => new ChunkReader(file, reading));
    try {
      await mergeByTime(readers, {
        take: (entry) => entry.file.noteEntry(entry, put(entry)),
        leave: (chunk, { file, size }) => {
          this.store.copyRun();
          reading.buffers.give(chunk.output);
          file.next = chunk.next;
          file.parsedSize = chunk.isLast ? size : chunk.next.offset;
          this.assumed |= chunk.assumed;
          this.hasUsedFallback ||= chunk.hasUsedFallback;
          this.noteProgress(`parse ${file.id}`, (file.content.stamp.size * file.parsedSize) / Math.max(1, size));
        },
      });
    } finally {
      parsers.close();
    }
  }

  /** Throws if the reading is to stop. */
  private noteProgress(step: string, done: number): void {
    const { work } = this;
    const { spool } = this.request;
    if (Atomics.load(spool.signals, SpoolSignal.MustStop)) throw cancelled();
    work.done += done - (work.byStep.get(step) ?? 0);
    work.byStep.set(step, done);
    spool.counts[SpoolCount.Progress] = Math.min(1, work.done / work.total);
    wakeReaders(spool);
  }

  private get report(): Report {
    const { files, assumed } = this;
    const labelOf = ({ content }: LogFile): string => files.labelOf(content.path);
    const faults = [
      ...[...files.unreadable].map(([path, cause]) => [files.labelOf(path), `cannot be read. ${cause}`] as const),
      ...files.all.flatMap((file) => {
        const fault = file.interruption ?? file.fault ?? (file.content.damage && `is damaged. ${file.content.damage}`);
        return fault ? [[labelOf(file), fault] as const] : [];
      }),
    ];
    const disordered = files.all.filter((file) => file.disorderedCount > 0);
    const count = disordered.reduce((total, file) => total + file.disorderedCount, 0);
    const gone = files.all.filter(({ isGone, parsedSize }) => isGone && parsedSize > 0);
    const notes = [
      this.hasLateEntries &&
        'Many entries have come late, and are at the end instead of in the order of time. Read Again sorts them in.',
      files.leftOut.length > 0 && `Left out: ${nameSome(files.leftOut.map((path) => files.labelOf(path)))}.`,
      files.copies.length > 0 &&
        `Left out as copies of other files: ${nameSome(files.copies.map((path) => files.labelOf(path)))}.`,
      assumed & Assumed.Zone && 'Times without a zone count as UTC.',
      assumed & Assumed.Year && 'Times without a year get that of their file’s last change.',
      this.hasUsedFallback &&
        `Lines that are not UTF-8 are read as ${ENCODINGS[this.request.fallbackEncoding]}, which is a guess.`,
      count > 0 &&
        `Entries keep their order within a file, and in ${nameSome(disordered.map(labelOf))} time goes back ${count === 1 ? 'once' : `${formatCount(count)} times`}.`,
      files.rotated.size > 0 &&
        `${plural(files.rotated.size, 'log has', 'logs have')} been rotated. An entry names the file that it was read from at the time.`,
      gone.length > 0 &&
        `Deleted or written anew since: ${nameSome(gone.map(labelOf))}. The entries that were read stay until Read Again, and any lines added just before are missing.`,
    ];
    return {
      files: files.all.filter(({ isGone }) => !isGone).map(({ content }) => content.path),
      notices: noticesOf(faults),
      notes: notes.filter((note) => typeof note === 'string'),
    };
  }
}
