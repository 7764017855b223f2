import { readFully } from '../../../bytes/open-file';
import { Output, writeFullyAt } from '../../../bytes/output';
import { type PieceTree, runsOf, singleRunTree, sizeOf } from '../../../bytes/piece-tree';
import { spareDiskCheck } from '../../../bytes/scratch';
import { hasEnded, type Spool, SpoolCount, wakeReaders } from '../../../bytes/unpacking/spool';
import { Column } from '../parse/chunk';
import type { StoredEntry } from './log-file';
import type { EntryCursor } from './merge';
import { type EntryOrigin, Origins } from './origins';

/** How far from the end an entry is first looked for. */
const FIRST_WINDOW_BYTES = 2 ** 16;

/**
 * Appends entries to the spool, and remembers where each comes from. The spool only grows, and a position in it is an
 * *address*. `pieces` says which addresses make up the document, in which a position is an *offset*.
 */
export class EntryStore {
  pieces: PieceTree = singleRunTree(0);
  /** The address of the next entry. */
  length = 0;
  private readonly origins = new Origins();
  private readonly output = new Output((bytes) => this.write(bytes));
  private readonly checkDisk = spareDiskCheck();
  private written = 0;
  /** Consecutive entries of one chunk, which are copied together. */
  private run: { bytes: Uint8Array; start: number; end: number } = { bytes: new Uint8Array(), start: 0, end: 0 };

  constructor(private readonly spool: Spool) {}

  /** Returns the entry's address. The chunk's output is needed until the next call of `copyRun`. */
  append({ chunk, row, rowEnd, key, file, outputStart, outputEnd }: EntryCursor): number {
    const { length: address, run } = this;
    const { rows, output } = chunk;
    for (let at = row; at < rowEnd; at += Column.Count)
      this.origins.add(address, key, file.id, rows[at + Column.Start], rows[at + Column.End]);
    if (run.bytes !== output || run.end !== outputStart) {
      this.copyRun();
      run.bytes = output;
      run.start = outputStart;
    }
    run.end = outputEnd;
    this.length += outputEnd - outputStart;
    return address;
  }

  copyRun(): void {
    const { run } = this;
    this.output.bytes(run.bytes, run.start, run.end);
    run.start = run.end;
  }

  flush(): void {
    this.copyRun();
    this.output.flush();
  }

  /** The JSON of an entry that has been flushed. */
  jsonOf({ address, length }: StoredEntry): Buffer {
    const bytes = Buffer.alloc(length);
    readFully(this.spool.descriptor, bytes, address);
    return bytes;
  }

  /** The origin of the entry that has a byte at an offset, and the offset at which that entry begins. */
  entryAt(offset: number): { origin: EntryOrigin; start: number } {
    const [{ start: address }] = runsOf(this.pieces, offset, offset + 1);
    const origin = this.origins.at(address);
    return { origin, start: offset - (address - origin.address) };
  }

  /** An entry that has changed keeps the addresses of its first bytes, so only its last byte has the present origin. */
  originOfEntryBefore(end: number): EntryOrigin {
    return this.entryAt(end - 1).origin;
  }

  /** The offset at which an entry of the document ends. Most that are asked for lie near the document's end. */
  endOf({ address, length }: StoredEntry): number {
    const last = address + length - 1;
    for (let to = sizeOf(this.pieces), window = FIRST_WINDOW_BYTES; to > 0; to -= window, window *= 4) {
      let offset = Math.max(0, to - window);
      for (const { start, end } of runsOf(this.pieces, offset, to)) {
        if (start <= last && last < end) return offset + (last - start) + 1;
        offset += end - start;
      }
    }
    throw new RangeError('The entry is not in the document.');
  }

  close(): void {
    this.origins.close();
  }

  private write(bytes: Uint8Array): void {
    const { spool } = this;
    this.checkDisk(this.written);
    writeFullyAt(spool.descriptor, bytes, this.written);
    this.written += bytes.length;
    if (hasEnded(spool)) return;
    spool.counts[SpoolCount.Written] = this.written;
    wakeReaders(spool);
  }
}
