/**
 * Finds the ends of values in bytes that the index has found to be standard JSON, so nothing is checked here. A buffer
 * must have two quotes after its last byte, which stop a string that runs past the end. A result at or past `limit` may
 * mean that the value goes on.
 */

export const enum Byte {
  Space = 0x20,
  Quote = 0x22,
  Comma = 0x2c,
  Minus = 0x2d,
  Zero = 0x30,
  Colon = 0x3a,
  OpenSquare = 0x5b,
  Backslash = 0x5c,
  CloseSquare = 0x5d,
  F = 0x66,
  N = 0x6e,
  T = 0x74,
  OpenCurly = 0x7b,
  CloseCurly = 0x7d,
}

export const SENTINEL = '""';
/** With this bit set, a square bracket is a curly one. */
const CURLY_BIT = 0x20;

/** `at` is the opening quote. */
export function endOfString(bytes: Uint8Array, at: number): number {
  for (let next = at + 1; ;) {
    const byte = bytes[next++];
    if (byte === Byte.Quote) return next;
    if (byte === Byte.Backslash) next++;
  }
}

/** Set by the functions of this file whenever they pass white space outside a string. */
let hasPassedSpace = false;

export function endOfValue(bytes: Uint8Array, at: number, limit: number): number {
  const first = bytes[at];
  if (first === Byte.Quote) return endOfString(bytes, at);
  let next = at + 1;
  if ((first | CURLY_BIT) !== Byte.OpenCurly) {
    // A number or a word ends before white space, a comma, a bracket or a quote.
    for (let byte; (byte = bytes[next]) > Byte.Quote && byte !== Byte.Comma && (byte | CURLY_BIT) < Byte.OpenCurly;)
      next++;
    return next;
  }
  for (let depth = 1; next < limit;) {
    const byte = bytes[next];
    if (byte === Byte.Quote) {
      next = endOfString(bytes, next);
      continue;
    }
    next++;
    if (byte <= Byte.Space) hasPassedSpace = true;
    else if ((byte | CURLY_BIT) === Byte.OpenCurly) depth++;
    else if ((byte | CURLY_BIT) === Byte.CloseCurly && --depth === 0) return next;
  }
  return limit + 1;
}

/** Passes white space, commas and colons. */
export function skipPunctuation(bytes: Uint8Array, at: number): number {
  let next = at;
  for (let byte; (byte = bytes[next]) <= Byte.Space || byte === Byte.Comma || byte === Byte.Colon; next++)
    if (byte <= Byte.Space) hasPassedSpace = true;
  return next;
}

/** The places of a member's parts in `MemberTable.offsets`, from the member's own index on. */
export const enum Member {
  Start,
  KeyEnd,
  ValueStart,
  End,
  Size,
}

/** Where the members of one object lie, as offsets from its opening brace. */
export class MemberTable {
  /** The object's offset in the document. */
  objectStart = -1;
  offsets = new Int32Array(64 * Member.Size);
  /** How much of `offsets` is filled. */
  length = 0;
  /** Every key is ASCII without an escape, so its bytes can be compared with a string's code units. */
  hasPlainKeys = true;
  /** The object has no white space outside its strings. */
  isCompact = true;

  /** Returns the object's end. */
  read(bytes: Uint8Array, at: number, limit: number): number {
    let { offsets } = this;
    let length = 0;
    let keyBits = 0;
    hasPassedSpace = false;
    let next = skipPunctuation(bytes, at + 1);
    for (; next < limit && bytes[next] === Byte.Quote; length += Member.Size) {
      if (length === offsets.length) offsets = this.grow();
      offsets[length + Member.Start] = next++ - at;
      for (let byte; (byte = bytes[next++]) !== Byte.Quote;) {
        keyBits |= byte;
        if (byte !== Byte.Backslash) continue;
        keyBits = 0x80;
        next++;
      }
      offsets[length + Member.KeyEnd] = next - at;
      if (next >= limit || (next = skipPunctuation(bytes, next)) >= limit) return limit + 1;
      offsets[length + Member.ValueStart] = next - at;
      next = endOfValue(bytes, next, limit);
      offsets[length + Member.End] = next - at;
      if (next >= limit) return limit + 1;
      next = skipPunctuation(bytes, next);
    }
    this.length = length;
    this.hasPlainKeys = keyBits < 0x80;
    this.isCompact = !hasPassedSpace;
    return next + 1;
  }

  private grow(): Int32Array<ArrayBuffer> {
    const grown = new Int32Array(this.offsets.length * 2);
    grown.set(this.offsets);
    return (this.offsets = grown);
  }
}
