import { checkEntryCount, collect } from './memory';
import { JqObject, type LazyEntries, type Value, type ValueSource } from './value';

/** A growing list of numbers, outside the heap. */
export class NumberList {
  items = new Float64Array(16);
  length = 0;

  push(number: number): void {
    if (this.length === this.items.length) {
      checkEntryCount(this.length + 1);
      const grown = new Float64Array(this.length * 2);
      grown.set(this.items);
      this.items = grown;
    }
    this.items[this.length++] = number;
  }
}

/** Stands in `EntryList.ends` for a value that is held as it is. */
const HELD = -1;
/** Reading ahead begins after this many entries in a row, and takes up to so many bytes, with its own lists. */
const [MIN_SEQUENCE, READ_AHEAD_BYTES, BYTES_PER_ENTRY] = [2 ** 14, 2 ** 27, 32];

/** Holds many values cheaply: an unchanged object of the document takes just two numbers, and is made anew when it is read. */
export class EntryList implements LazyEntries {
  private source: ValueSource | undefined;
  /** A stored object's `start`, or else the index in `held`. */
  private readonly starts = new NumberList();
  private readonly ends = new NumberList();
  private readonly held: Value[] = [];

  get length(): number {
    return this.starts.length;
  }

  push(value: Value): void {
    const isStored = value instanceof JqObject && !value.isChanged && value.source === (this.source ??= value.source);
    this.starts.push(isStored ? value.start : this.held.length);
    this.ends.push(isStored ? value.end : HELD);
    if (!isStored) collect(this.held, value);
  }

  at(index: number): Value {
    const [start, end] = [this.starts.items[index], this.ends.items[index]];
    return end === HELD ? this.held[start] : new JqObject(this.source, start, end);
  }

  /** The entries in another order. Once they are being read one after another, they are read ahead from the document. */
  reordered(order: Uint32Array): LazyEntries {
    let [next, inSequence] = [0, 0];
    let ahead: { from: number; to: number; use(index: number): void } | undefined;
    return {
      length: order.length,
      at: (position) => {
        inSequence = position === next ? inSequence + 1 : 0;
        next = position + 1;
        const isAhead = (): boolean => ahead !== undefined && position >= ahead.from && position < ahead.to;
        if (inSequence > MIN_SEQUENCE && !isAhead()) ahead = this.readAhead(order, position);
        if (isAhead()) ahead?.use(position - ahead.from);
        return this.at(order[position]);
      },
    };
  }

  private readAhead(
    order: Uint32Array,
    from: number,
  ): { from: number; to: number; use(index: number): void } | undefined {
    if (!this.source?.readAhead) return undefined;
    const [starts, ends] = [new NumberList(), new NumberList()];
    for (let at = from, bytes = 0; at < order.length && bytes < READ_AHEAD_BYTES; at++) {
      const end = Math.max(0, this.ends.items[order[at]]);
      const start = end > 0 ? this.starts.items[order[at]] : 0;
      starts.push(start);
      ends.push(end);
      bytes += end - start + BYTES_PER_ENTRY;
    }
    const use = this.source.readAhead(starts.items.subarray(0, starts.length), ends.items);
    return { from, to: from + starts.length, use };
  }
}
