import type { Source } from '../../../bytes/source';
import { numberSpelled } from '../values/number';
import { type Container, JqArray, JqObject, type Value, type ValueSource } from '../values/value';
import { Byte, endOfString, endOfValue, Member, MemberTable, skipPunctuation } from './scan-json';
import { MAX_RAW_BYTES, Windows } from './windows';

/** Receives where a child lies in the document. An entry has no key, so its `keyEnd` is its `start`. */
export type OnChild = (start: number, keyEnd: number, valueStart: number, end: number) => void;

const CACHED_TABLES = 4;
const CACHED_STRINGS = 2 ** 12;
const MAX_CACHED_STRING_BYTES = 24;
const MAX_EXACT_DIGITS = 15;

/**
 * Reads small containers of standard JSON straight from their bytes, without the tree. A container's `start` and `end` are its
 * offsets in the document, so it holds on to no buffer, and millions of them can be kept and sorted.
 */
export class RawSource implements ValueSource {
  readonly windows: Windows;
  /** Hears of each string with escapes, and how the document spells it. */
  onEscaped: ((text: string, spelling: string) => void) | undefined;
  private readonly tables = Array.from({ length: CACHED_TABLES }, () => new MemberTable());
  private lastTable = this.tables[0];
  private nextTable = 0;
  /** Short ASCII strings by a hash of their bytes. Keys and values such as levels recur, and making a string is slow. */
  private readonly strings = new Array<string>(CACHED_STRINGS).fill('');

  constructor(source: Source) {
    this.windows = new Windows(source);
  }

  /** The value between two offsets of the document. */
  valueAt(start: number, end: number): Value {
    const { bytes, start: base } = this.windows.over(start, end);
    const at = (start - base) | 0;
    switch (bytes[at]) {
      case Byte.Quote:
        return this.stringIn(bytes, at, (end - base) | 0);
      case Byte.OpenCurly:
        return new JqObject(this, start, end);
      case Byte.OpenSquare:
        return new JqArray(this, start, end);
      case Byte.T:
        return true;
      case Byte.F:
        return false;
      case Byte.N:
        return null;
      default:
        return numberIn(bytes, at, (end - base) | 0);
    }
  }

  /** Finds the end of the value at `at` in a window's bytes. An object's members are noted on the way, for the lookups to come. */
  scanValue(bytes: Buffer, at: number, limit: number, start: number): number {
    if (bytes[at] !== Byte.OpenCurly) return endOfValue(bytes, at, limit);
    const table = (this.lastTable = this.tables[this.nextTable++ % CACHED_TABLES]);
    const end = table.read(bytes, at, limit);
    table.objectStart = end <= limit ? start : -1;
    return end;
  }

  /** The end of the value at an offset, in a document of `size` bytes. Undefined if the value is too large for a window. */
  endOfValueAt(start: number, size: number): number | undefined {
    for (const wanted of [1, MAX_RAW_BYTES]) {
      const window = this.windows.over(start, Math.min(size, start + wanted));
      const end = window.start + this.scanValue(window.bytes, start - window.start, window.end - window.start, start);
      if (end < window.end + Number(window.end === size) && end - start <= MAX_RAW_BYTES) return end;
    }
    return undefined;
  }

  /** Valid until another object is looked into. */
  membersOf({ start, end }: JqObject): MemberTable {
    if (this.lastTable.objectStart === start) return this.lastTable;
    for (const table of this.tables) if (table.objectStart === start) return (this.lastTable = table);
    const window = this.windows.over(start, end);
    this.scanValue(window.bytes, start - window.start, end - window.start, start);
    return this.lastTable;
  }

  member(object: JqObject, key: string): Value | undefined {
    const table = this.membersOf(object);
    const { start } = object;
    const { offsets } = table;
    // Of repeated keys the last one counts.
    for (let at = table.length - Member.Size; at >= 0; at -= Member.Size)
      if (this.hasKey(object, table, at, key))
        return this.valueAt(start + offsets[at + Member.ValueStart], start + offsets[at + Member.End]);
    return undefined;
  }

  /** Whether the member at an index of an object's table has a key. */
  hasKey({ start, end }: JqObject, { offsets, hasPlainKeys }: MemberTable, at: number, key: string): boolean {
    const keyStart = offsets[at + Member.Start];
    const keyEnd = offsets[at + Member.KeyEnd];
    if (!hasPlainKeys) return this.valueAt(start + keyStart, start + keyEnd) === key;
    if (keyEnd - keyStart !== key.length + 2) return false;
    const { bytes, start: base } = this.windows.over(start, end);
    return spells(bytes, (start - base + keyStart + 1) | 0, key);
  }

  readAhead(starts: Float64Array, ends: Float64Array): (index: number) => void {
    const { windows } = this;
    const places = new Uint32Array(starts.length + 1);
    starts.forEach((start, index) => (places[index + 1] = places[index] + ends[index] - start));
    const copies = Buffer.allocUnsafe(places[starts.length]);
    for (const index of Uint32Array.from(starts.keys()).sort((a, b) => starts[a] - starts[b])) {
      const { bytes, start: base } = windows.over(starts[index], ends[index]);
      bytes.copy(copies, places[index], starts[index] - base, ends[index] - base);
    }
    return (index) => windows.supply(starts[index], copies, places[index], places[index + 1]);
  }

  forEach(container: Container, visit: (value: Value, key: string | undefined) => void): void {
    this.forEachPlace(container, (start, keyEnd, valueStart, end) =>
      visit(this.valueAt(valueStart, end), keyEnd > start ? (this.valueAt(start, keyEnd) as string) : undefined),
    );
  }

  forEachPlace(container: Container, visit: OnChild): void {
    const isKeyed = container instanceof JqObject;
    for (let offset = container.start + 1; ;) {
      // `visit` may have moved the windows.
      const { bytes, start: base } = this.windows.over(container.start, container.end);
      const closer = container.end - 1 - base;
      const start = skipPunctuation(bytes, offset - base);
      if (start >= closer) return;
      const keyEnd = isKeyed ? endOfString(bytes, start) : start;
      const valueStart = skipPunctuation(bytes, keyEnd);
      offset = base + endOfValue(bytes, valueStart, closer);
      visit(base + start, base + keyEnd, base + valueStart, offset);
    }
  }

  /** `from` and `to` take in the quotes. */
  private stringIn(bytes: Buffer, from: number, to: number): string {
    let hash = 0;
    let bits = 0;
    if (to - from <= MAX_CACHED_STRING_BYTES) {
      for (let at = from + 1; at < to - 1; at++) {
        hash = (hash * 31 + bytes[at]) | 0;
        bits |= bytes[at] === Byte.Backslash ? 0x80 : bytes[at];
      }
      const slot = hash & (CACHED_STRINGS - 1);
      const known = this.strings[slot];
      if (bits < 0x80)
        return known.length === to - from - 2 && spells(bytes, from + 1, known)
          ? known
          : (this.strings[slot] = bytes.toString('latin1', from + 1, to - 1));
    }
    const inner = bytes.toString(undefined, from + 1, to - 1);
    if (!inner.includes('\\')) return inner;
    const text = JSON.parse(`"${inner}"`) as string;
    this.onEscaped?.(text, `"${inner}"`);
    return text;
  }
}

function spells(bytes: Uint8Array, at: number, text: string): boolean {
  for (let index = 0; index < text.length; index++) if (bytes[at + index] !== text.charCodeAt(index)) return false;
  return true;
}

function numberIn(bytes: Buffer, from: number, to: number): Value {
  let whole = 0;
  let at = from;
  for (let digit; at < to && (digit = bytes[at] - Byte.Zero) >>> 0 <= 9; at++) whole = whole * 10 + digit;
  return at === to && to - from <= MAX_EXACT_DIGITS ? whole : numberSpelled(bytes.toString('latin1', from, to));
}
