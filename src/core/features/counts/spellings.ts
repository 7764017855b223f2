import type { Figures } from './figures';

const MOST_SPELLINGS = 2 ** 16;
const STORE_BYTES = 2 ** 21;
/** The start, the end and the count of a spelling. */
const ENTRY = 3;
/** The count, units, places, least and most of the numbers that came with it. */
export const FIGURES = 5;
/** So many digits fit a double exactly. */
const EXACT_DIGITS = 15;
const POWERS = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
const [MINUS, DOT, ZERO, LETTER_E] = [0x2d, 0x2e, 0x30, 0x65];

export function unpackFigures(packed: ArrayLike<number>, at: number): Figures {
  return {
    count: packed[at],
    units: packed[at + 1],
    places: packed[at + 2],
    least: packed[at + 3],
    most: packed[at + 4],
  };
}

/** Counts values by their bytes, so that each distinct one becomes a string once, and not once for each record. */
export class Spellings {
  /** By hash: one more than the place of an entry, or 0. */
  private readonly slots = new Int32Array(MOST_SPELLINGS * 4);
  private readonly entries = new Int32Array(MOST_SPELLINGS * ENTRY);
  private readonly figures = new Float64Array(MOST_SPELLINGS * FIGURES);
  private readonly store = Buffer.allocUnsafe(STORE_BYTES);
  private entriesEnd = 0;
  private storeEnd = 0;

  /** `take` finds the spelling's figures at `at`, and must not keep them. */
  constructor(private readonly take: (json: string, count: number, figures: Float64Array, at: number) => void) {}

  /** A spelling is far shorter than the store. */
  readonly add = (bytes: Uint8Array, start: number, end: number, count: number): void => {
    this.entries[this.entryOf(bytes, start, end) + 2] += count;
  };

  /** Counts a spelling once, with the value at `other` if that is a number. False if a double cannot hold that exactly. */
  readonly addWith = (bytes: Uint8Array, start: number, end: number, other: number): boolean => {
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
    const entry = this.entryOf(bytes, start, end);
    if (
      at > first &&
      !this.addNumber((entry / ENTRY) * FIGURES, isNegative ? -units : units, dot < 0 ? 0 : at - dot - 1)
    ) {
      this.handOn();
      return this.addWith(bytes, start, end, other);
    }
    this.entries[entry + 2]++;
    return true;
  };

  /** Gives all that it has counted, in the order in which it met them, and forgets them. */
  handOn(): void {
    const { entries, entriesEnd, store, figures } = this;
    if (entriesEnd === 0) return;
    this.slots.fill(0);
    this.entriesEnd = this.storeEnd = 0;
    for (let entry = 0, at = 0; entry < entriesEnd; entry += ENTRY, at += FIGURES)
      this.take(store.toString('utf8', entries[entry], entries[entry + 1]), entries[entry + 2], figures, at);
  }

  /** False if the sum would no longer be exact. */
  private addNumber(at: number, units: number, places: number): boolean {
    const { figures } = this;
    const value = units / POWERS[places];
    const isFirst = figures[at] === 0;
    const known = isFirst ? places : figures[at + 2];
    const earlier = isFirst ? 0 : places > known ? figures[at + 1] * POWERS[places - known] : figures[at + 1];
    const added = known > places ? units * POWERS[known - places] : units;
    if (Math.abs(earlier) + Math.abs(added) > Number.MAX_SAFE_INTEGER) return false;
    figures[at]++;
    figures[at + 1] = earlier + added;
    figures[at + 2] = Math.max(known, places);
    if (isFirst || value < figures[at + 3]) figures[at + 3] = value;
    if (isFirst || value > figures[at + 4]) figures[at + 4] = value;
    return true;
  }

  private entryOf(bytes: Uint8Array, start: number, end: number): number {
    const { slots, entries, store } = this;
    if (this.entriesEnd === entries.length || this.storeEnd + end - start > STORE_BYTES) this.handOn();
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
    entries[entry + 2] = this.figures[(entry / ENTRY) * FIGURES] = 0;
    this.entriesEnd += ENTRY;
    return entry;
  }
}
