import type { NumberStats } from './number-stats';

const MAX_SPELLINGS = 2 ** 16;
const STORE_BYTES = 2 ** 21;
/** The fields of an entry: the start and end of its spelling in the store, and its count. */
const ENTRY_FIELDS = 3;
/** The fields of packed `NumberStats`: count, units, places, min and max. */
export const STATS_FIELDS = 5;
/** A double holds this many digits exactly. */
const EXACT_DIGITS = 15;
const POWERS = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
const [MINUS, DOT, ZERO, LETTER_E] = [0x2d, 0x2e, 0x30, 0x65];

export function unpackStats(packed: ArrayLike<number>, at: number): NumberStats {
  return {
    count: packed[at],
    units: packed[at + 1],
    places: packed[at + 2],
    min: packed[at + 3],
    max: packed[at + 4],
  };
}

/**
 * The fast path of counting: a hash table keyed by the raw bytes of values, fed from record batches. Each distinct
 * value becomes a string once per flush, and not once per record.
 */
export class SpellingCounter {
  /** The hash table. A slot holds an entry's position in `entries` plus 1, or 0 if it is empty. */
  private readonly slots = new Int32Array(MAX_SPELLINGS * 4);
  private readonly entries = new Int32Array(MAX_SPELLINGS * ENTRY_FIELDS);
  private readonly stats = new Float64Array(MAX_SPELLINGS * STATS_FIELDS);
  private readonly store = Buffer.allocUnsafe(STORE_BYTES);
  private entriesEnd = 0;
  private storeEnd = 0;

  /** `onValue` finds the value's packed statistics in `stats` at `at`. It must not keep that array, which is reused. */
  constructor(private readonly onValue: (json: string, count: number, stats: Float64Array, at: number) => void) {}

  /** Counts the spelling from `start` to `end`, which must be far shorter than the store, `count` times. */
  readonly add = (bytes: Uint8Array, start: number, end: number, count: number): void => {
    this.entries[this.findOrAddEntry(bytes, start, end) + 2] += count;
  };

  /**
   * Counts a spelling once, and adds the value at offset `other` to its statistics if that value is a number. False,
   * with nothing counted, if a double cannot hold the number exactly.
   */
  readonly addWithNumber = (bytes: Uint8Array, start: number, end: number, other: number): boolean => {
    const isNegative = other >= 0 && bytes[other] === MINUS;
    const first = isNegative ? other + 1 : other;
    let [at, units, dot] = [first, 0, -1];
    for (; other >= 0; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) units = units * 10 + digit;
      else if (bytes[at] === DOT) dot = at;
      else break;
    }
    if (at - first > EXACT_DIGITS || (at > first && (bytes[at] | 0x20) === LETTER_E)) return false;
    const entry = this.findOrAddEntry(bytes, start, end);
    if (
      at > first &&
      !this.addNumber((entry / ENTRY_FIELDS) * STATS_FIELDS, isNegative ? -units : units, dot < 0 ? 0 : at - dot - 1)
    ) {
      this.flush();
      return this.addWithNumber(bytes, start, end, other);
    }
    this.entries[entry + 2]++;
    return true;
  };

  /** Passes every counted value to `onValue`, in order of first appearance, and empties the table. */
  flush(): void {
    const { entries, entriesEnd, store, stats } = this;
    if (entriesEnd === 0) return;
    this.slots.fill(0);
    this.entriesEnd = this.storeEnd = 0;
    for (let entry = 0, at = 0; entry < entriesEnd; entry += ENTRY_FIELDS, at += STATS_FIELDS)
      this.onValue(store.toString('utf8', entries[entry], entries[entry + 1]), entries[entry + 2], stats, at);
  }

  /** False if the sum would no longer be exact. */
  private addNumber(at: number, units: number, places: number): boolean {
    const { stats } = this;
    const value = units / POWERS[places];
    const isFirst = stats[at] === 0;
    const known = isFirst ? places : stats[at + 2];
    const earlier = isFirst ? 0 : places > known ? stats[at + 1] * POWERS[places - known] : stats[at + 1];
    const added = known > places ? units * POWERS[known - places] : units;
    if (Math.abs(earlier) + Math.abs(added) > Number.MAX_SAFE_INTEGER) return false;
    stats[at]++;
    stats[at + 1] = earlier + added;
    stats[at + 2] = Math.max(known, places);
    if (isFirst || value < stats[at + 3]) stats[at + 3] = value;
    if (isFirst || value > stats[at + 4]) stats[at + 4] = value;
    return true;
  }

  private findOrAddEntry(bytes: Uint8Array, start: number, end: number): number {
    const { slots, entries, store } = this;
    if (this.entriesEnd === entries.length || this.storeEnd + end - start > STORE_BYTES) this.flush();
    let hash = 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x9e3779b1);
    let slot = hash >>> 14;
    for (; slots[slot] !== 0; slot = (slot + 1) % slots.length) {
      const entry = slots[slot] - 1;
      const shift = entries[entry] - start;
      let at = entries[entry + 1] - shift === end ? start : end + 1;
      while (at < end && bytes[at] === store[at + shift]) at++;
      if (at === end) return entry;
    }
    const entry = this.entriesEnd;
    slots[slot] = entry + 1;
    entries[entry] = this.storeEnd;
    for (let at = start; at < end; at++) store[this.storeEnd++] = bytes[at];
    entries[entry + 1] = this.storeEnd;
    entries[entry + 2] = this.stats[(entry / ENTRY_FIELDS) * STATS_FIELDS] = 0;
    this.entriesEnd += ENTRY_FIELDS;
    return entry;
  }
}
