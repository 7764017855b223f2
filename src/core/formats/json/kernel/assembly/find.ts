import { hexUnit, INPUT_CAPACITY, MARGIN, toMask } from './input';

/**
 * Searches raw bytes for a short pattern, or for an escape that could be part of a match. ../literal-finder.ts calls
 * it.
 */

/** The bytes to search. They are not in INPUT, because blocks are decoded there between two calls of `find`. */
export const SEARCHED: usize = memory.data(INPUT_CAPACITY + MARGIN, 64);

export const PATTERN_CAPACITY: i32 = 64;
/** A byte matches position i of the pattern if `(byte | PATTERN_BITS[i]) == PATTERN_VALUES[i]`. */
export const PATTERN_BITS: usize = memory.data(PATTERN_CAPACITY);
export const PATTERN_VALUES: usize = memory.data(PATTERN_CAPACITY);
/** One bit for each UTF-16 code unit: whether an escape that spells it could be part of a match. */
export const WANTED_UNITS: usize = memory.data(8192);

function matchesAt(at: usize, length: i32): bool {
  for (let index: usize = 0; index < <usize>length; index++) {
    if ((load<u8>(at + index) | load<u8>(PATTERN_BITS + index)) != load<u8>(PATTERN_VALUES + index)) return false;
  }
  return true;
}

function isWantedEscape(at: usize): bool {
  if (load<u8>(at) != 0x5c) return false;
  let unit = <i32>load<u8>(at + 1);
  if (unit == 0x75) unit = hexUnit(at + 2);
  else if (unit == 0x6e) unit = 0x0a;
  else if (unit == 0x72) unit = 0x0d;
  else if (unit == 0x74) unit = 0x09;
  else if (unit == 0x62) unit = 0x08;
  else if (unit == 0x66) unit = 0x0c;
  // Other languages have more escapes, and any of those may spell what is wanted.
  else if (unit != 0x22 && unit != 0x27 && unit != 0x2f && unit != 0x5c) return true;
  return unit >= 0 && ((load<u8>(WANTED_UNITS + <usize>(unit >> 3)) >> ((<u8>unit) & 7)) & 1) != 0;
}

function candidatesAt(at: usize, last: usize, firstBits: v128, first: v128, finalBits: v128, final: v128): v128 {
  const bytes = v128.load(at);
  const starts = i8x16.eq(v128.or(bytes, firstBits), first);
  const ends = i8x16.eq(v128.or(v128.load(at + last), finalBits), final);
  return v128.or(v128.and(starts, ends), i8x16.eq(bytes, i8x16.splat(0x5c)));
}

/**
 * The first index from `from` up to `to` at which the pattern or a wanted escape begins, or -1. It compares 64 places
 * at a time with the pattern's first and last byte, and looks closer only where both agree or a backslash stands.
 */
export function find(from: i32, to: i32, length: i32): i32 {
  const last = <usize>(length - 1);
  const firstBits = v128.load8_splat(PATTERN_BITS);
  const first = v128.load8_splat(PATTERN_VALUES);
  const finalBits = v128.load8_splat(PATTERN_BITS + last);
  const final = v128.load8_splat(PATTERN_VALUES + last);
  const end = SEARCHED + <usize>to;
  for (let at = SEARCHED + <usize>from; at < end; at += 64) {
    const a = inline.always(candidatesAt(at, last, firstBits, first, finalBits, final));
    const b = inline.always(candidatesAt(at + 16, last, firstBits, first, finalBits, final));
    const c = inline.always(candidatesAt(at + 32, last, firstBits, first, finalBits, final));
    const d = inline.always(candidatesAt(at + 48, last, firstBits, first, finalBits, final));
    for (let left = inline.always(toMask(a, b, c, d)); left != 0; left &= left - 1) {
      const place = at + <usize>ctz(left);
      if (place >= end) return -1;
      if (inline.always(matchesAt(place, length)) || inline.always(isWantedEscape(place)))
        return <i32>(place - SEARCHED);
    }
  }
  return -1;
}
