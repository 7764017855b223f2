/**
 * Finds the end of a log line's prefix for smooth.ts, but only where there is no doubt about where the record begins.
 * Other lines are left to the general `findRecord` in ../../record-start.ts, with which this must agree.
 */

const OPEN_ARRAY: u8 = 0x5b;
const CLOSE_ARRAY: u8 = 0x5d;
const COLON: u8 = 0x3a;

function isQuote(byte: u8): bool {
  return byte == 0x22 || byte == 0x27;
}

/** Whether a bracket opens a timestamp, as in `[2026-` and `[10:`. No JSON array begins that way. */
function opensTime(opener: usize): bool {
  let at = opener + 1;
  while (<u32>load<u8>(at) - 0x30 < 10) at++;
  return at > opener + 1 && (load<u8>(at) == 0x2d || load<u8>(at) == COLON);
}

/** Whether a quoted key and a colon follow the brace. Otherwise the line may be text, such as a set of strings. */
function startsMember(opener: usize, limit: usize): bool {
  if (load<u8>(opener + 1) != 0x22) return false;
  for (let at = opener + 2; at < limit && load<u8>(at) >= 0x20; at++) {
    if (load<u8>(at) == 0x22) return load<u8>(at + 1) == COLON;
    if (load<u8>(at) == 0x5c && load<u8>(at + 1) >= 0x20) at++;
  }
  return false;
}

/** Whether a prefix may end with a member's key, or with the entry of an array. */
function mayFollowJson(start: usize, opener: usize): bool {
  let at = opener - 1;
  while (at > start && load<u8>(at) <= 0x20) at--;
  const last = load<u8>(at);
  if (at == start || (last != COLON && last != 0x2c)) return false;
  const before = load<u8>(at - (load<u8>(at - 1) == 0x20 ? 2 : 1));
  return before == (last == COLON ? 0x22 : CLOSE_ARRAY);
}

/** The address of the next bracket, quote, slash or control character, or else `from + 16`. */
function nextSpecialByte(from: usize): usize {
  const bytes = v128.load(from);
  const isBracket = i8x16.gt_s(v128.or(bytes, i8x16.splat(0x20)), i8x16.splat(0x7a));
  const isQuoteOrSlash = v128.or(
    i8x16.eq(bytes, i8x16.splat(0x22)),
    i8x16.eq(v128.or(bytes, i8x16.splat(8)), i8x16.splat(0x2f)),
  );
  const special = v128.or(v128.or(isBracket, isQuoteOrSlash), i8x16.lt_u(bytes, i8x16.splat(0x20)));
  return from + <usize>ctz(i8x16.bitmask(special) | 0x10000);
}

/** The start of the object that follows a line's prefix, or `start` if there is no prefix or there is doubt. */
export function prefixEnd(start: usize, limit: usize): usize {
  if (load<u8>(start) == 0x7b) return start;
  // A bracketed group at the start of the line may be a record if a comma or two more groups follow it.
  let isInChain = load<u8>(start) == OPEN_ARRAY && !opensTime(start);
  let chained = 0;
  let inBracket = false;
  for (let at = start; at < limit; at++) {
    at = inline.always(nextSpecialByte(at));
    if (at >= limit) break;
    const byte = load<u8>(at);
    if (byte == 0x7b) return !inBracket && !mayFollowJson(start, at) && startsMember(at, limit) ? at : start;
    if (byte == OPEN_ARRAY || byte == CLOSE_ARRAY) {
      if (inBracket && byte == OPEN_ARRAY) break;
      inBracket = byte == OPEN_ARRAY;
      if (inBracket || !isInChain) continue;
      const next = load<u8>(at + 1);
      if (next == 0x2c || (next == OPEN_ARRAY && ++chained == 2)) break;
      isInChain = next == OPEN_ARRAY;
    } else if (isQuote(byte)) {
      if (inBracket || at < start + 3) break;
    } else if (byte == 0x2f) {
      // Two slashes may begin a comment, except after the colon of a URL.
      const next = load<u8>(at + 1);
      if ((next == 0x2f || next == 0x2a) && load<u8>(at - 1) != COLON) break;
    } else if (byte == 0x7d || (byte < 0x20 && byte != 0x09)) {
      break;
    }
  }
  return start;
}
