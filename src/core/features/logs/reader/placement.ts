import { MAX_LATE_ENTRIES } from '../../../basics/limits';
import { type AddressSplice, sizeOf } from '../../../bytes/piece-tree';
import type { EntryStore } from './entry-store';
import type { LogFile, StoredEntry } from './log-file';
import type { EntryCursor } from './merge';

/**
 * Works out how the document changes when its files have grown. Each file is parsed again from its open entries on. One of
 * those that comes out the same stays, and one that has gained lines is replaced. A new entry goes to its place in time.
 */

interface FileProgress {
  /** The open entries of the last reading that have not been met again yet. */
  earlier: StoredEntry[];
  /** The file's next entry must not go before this offset or, until that is looked up, before this entry's end. */
  floor: number | StoredEntry;
  /** From then on the earlier entries are moved too, so that they stay behind the inserted one. */
  hasInserted?: boolean;
}

export class Placement {
  /** There were too many late entries, and the rest have been put at the end. */
  hasGivenUp = false;
  private readonly splices: AddressSplice[] = [];
  private readonly appended: AddressSplice;
  private readonly size: number;
  private readonly lastKey: number;
  private readonly progress: Map<LogFile, FileProgress>;

  constructor(
    private readonly store: EntryStore,
    files: readonly LogFile[],
  ) {
    this.size = sizeOf(store.pieces);
    this.lastKey = this.size > 0 ? store.originOfEntryBefore(this.size).key : -Infinity;
    this.appended = { start: this.size, end: this.size, addresses: [] };
    this.progress = new Map(files.map((file) => [file, { earlier: file.open, floor: file.settled ?? 0 }]));
  }

  /** Returns the entry's address. */
  place(entry: EntryCursor): number {
    const { store } = this;
    const { start, key, outputStart, outputEnd } = entry;
    const progress = this.progress.get(entry.file) as FileProgress;
    const { earlier } = progress;
    while (earlier.length > 0 && earlier[0].start < start) this.remove(earlier.shift() as StoredEntry);
    const same = earlier.at(0)?.start === start ? earlier.shift() : undefined;
    const json = entry.chunk.output.subarray(outputStart, outputEnd);
    const before = same?.key === key && !progress.hasInserted ? store.jsonOf(same) : undefined;
    if (same && before?.equals(json)) {
      progress.floor = same;
      return same.address;
    }
    const address = store.append(entry);
    if (same && before) {
      // The bytes that stay keep their addresses, by which the views know that this is still the same entry.
      const kept = before.findIndex((byte, index) => byte !== json[index]);
      const end = (progress.floor = store.endOf(same));
      this.splices.push({
        start: end - same.length + kept,
        end,
        addresses: [{ start: address + kept, end: address + json.length }],
      });
    } else {
      if (same) this.remove(same);
      progress.hasInserted = true;
      progress.floor = this.offsetFor(key, progress.floor);
      this.insert(progress.floor, address, address + json.length);
    }
    return address;
  }

  /** The splices in the order of their offsets. */
  finish(): AddressSplice[] {
    for (const { earlier } of this.progress.values()) earlier.forEach((entry) => this.remove(entry));
    const splices = this.splices.sort((a, b) => a.start - b.start || a.end - b.end);
    return this.appended.addresses.length > 0 ? [...splices, this.appended] : splices;
  }

  private remove(entry: StoredEntry): void {
    const end = this.store.endOf(entry);
    this.splices.push({ start: end - entry.length, end, addresses: [] });
  }

  private insert(offset: number, start: number, end: number): void {
    const latest = this.splices.at(-1);
    let splice =
      offset === this.size ? this.appended : latest?.start === offset && latest.end === offset ? latest : undefined;
    if (!splice) this.splices.push((splice = { start: offset, end: offset, addresses: [] }));
    const last = splice.addresses.at(-1);
    if (last?.end === start) last.end = end;
    else splice.addresses.push({ start, end });
  }

  /** The start of the first entry from `floor` on that has a later key. */
  private offsetFor(key: number, floor: FileProgress['floor']): number {
    if (key >= this.lastKey) return this.size;
    this.hasGivenUp ||= this.splices.length >= MAX_LATE_ENTRIES;
    if (this.hasGivenUp) return this.size;
    let [low, high] = [typeof floor === 'number' ? floor : this.store.endOf(floor), this.size];
    // The entries of one file often belong at the same place.
    for (let middle = low; low < high; middle = Math.floor((low + high) / 2)) {
      const { origin, start } = this.store.entryAt(middle);
      if (origin.key > key) high = start;
      else low = middle + 1;
    }
    return high;
  }
}
