import type { Place } from '../parse/chunk';
import { type Content, hasAt, startsWith, TAIL_BYTES } from './content';

/** An entry that has been written to the spool. */
export interface StoredEntry {
  /** Where it begins in its file. */
  start: number;
  /** The time by which it is merged. See `EntryCursor`. */
  key: number;
  /** Where its JSON lies in the spool. */
  address: number;
  length: number;
}

/** What a file needs to know of an `EntryCursor`. */
interface MergedEntry extends Pick<StoredEntry, 'start' | 'key'> {
  outputStart: number;
  outputEnd: number;
  isOpen: boolean;
  isDisordered: boolean;
}

/** One file of a log, and how far it has been read. It stays the same object when the file is renamed or compressed. */
export class LogFile {
  /** No path is known to hold it any more. */
  isGone = false;
  /** Why the last reading did not reach its end, and why some entry is not whole. Each follows the file's name in a sentence. */
  interruption: string | undefined;
  fault: string | undefined;
  /** The clean offset from which the file is parsed again when it grows. */
  next: Place = { offset: 0, line: 1 };
  /** The last entry before `next`, and the entries from there on, which may still change. */
  settled: StoredEntry | undefined;
  open: StoredEntry[] = [];
  /** The size that the text had when it was last parsed. */
  parsedSize = 0;
  /** How many entries are out of the order of time, and where the last of them begins. */
  disorderedCount = 0;
  private lastDisordered = -1;
  /** The last bytes that have been read, and where they end. */
  private tail = { bytes: Buffer.alloc(0), end: 0 };

  /** Of entries with equal times, those of the file with the lower `id` come first. */
  constructor(
    readonly id: number,
    public content: Content,
  ) {}

  /** Records the next entry, which has been stored at `address`. */
  noteEntry(entry: MergedEntry, address: number): void {
    const { start, key } = entry;
    const length = entry.outputEnd - entry.outputStart;
    if (entry.isOpen) this.open.push({ start, key, address, length });
    else this.settled = { start, key, address, length };
    if (!entry.isDisordered || start <= this.lastDisordered) return;
    this.disorderedCount++;
    this.lastDisordered = start;
  }

  read(target: Uint8Array, position: number): number {
    const count = this.content.text.read(target, position);
    if (position + count > this.tail.end)
      this.tail = {
        bytes: Buffer.from(target.subarray(Math.max(0, count - TAIL_BYTES), count)),
        end: position + count,
      };
    return count;
  }

  /** Whether a content has what has been read of this file, as far as its first and last bytes tell. */
  isContinuedBy({ head, text }: Content): boolean {
    return startsWith(head, this.content.head) && hasAt(text, this.tail.bytes, this.tail.end);
  }
}
