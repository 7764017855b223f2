const MOST_SPELLINGS = 2 ** 16;
const STORE_BYTES = 2 ** 21;
/** The start, the end and the count of a spelling. */
const ENTRY = 3;

/** Counts values by their bytes, so that each distinct one becomes a string once, and not once for each record. */
export class Spellings {
  /** By hash: one more than the place of an entry, or 0. */
  private readonly slots = new Int32Array(MOST_SPELLINGS * 4);
  private readonly entries = new Int32Array(MOST_SPELLINGS * ENTRY);
  private readonly store = Buffer.allocUnsafe(STORE_BYTES);
  private entriesEnd = 0;
  private storeEnd = 0;

  constructor(private readonly take: (json: string, count: number) => void) {}

  /** A spelling is far shorter than the store. */
  add(bytes: Uint8Array, start: number, end: number, count: number): void {
    const { slots, entries, store } = this;
    if (this.entriesEnd === entries.length || this.storeEnd + end - start > STORE_BYTES) this.handOn();
    let hash = 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x9e3779b1);
    let slot = hash >>> 14;
    for (; slots[slot] !== 0; slot = (slot + 1) % slots.length) {
      const entry = slots[slot] - 1;
      const shift = entries[entry] - start;
      let at = entries[entry + 1] - shift === end ? start : Infinity;
      while (at < end && bytes[at] === store[at + shift]) at++;
      if (at !== end) continue;
      entries[entry + 2] += count;
      return;
    }
    slots[slot] = this.entriesEnd + 1;
    entries[this.entriesEnd++] = this.storeEnd;
    for (let at = start; at < end; at++) store[this.storeEnd++] = bytes[at];
    entries[this.entriesEnd++] = this.storeEnd;
    entries[this.entriesEnd++] = count;
  }

  /** Gives all that it has counted, in the order in which it met them, and forgets them. */
  handOn(): void {
    const { entries, entriesEnd, store } = this;
    if (entriesEnd === 0) return;
    this.slots.fill(0);
    this.entriesEnd = this.storeEnd = 0;
    for (let entry = 0; entry < entriesEnd; entry += ENTRY)
      this.take(store.toString('utf8', entries[entry], entries[entry + 1]), entries[entry + 2]);
  }
}
