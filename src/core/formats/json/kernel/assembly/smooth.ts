import { below, equalTo, resetEscapeCarry, INPUT, LANES, prefixParity, toMask, unescapedQuotes } from './input';
import { prefixEnd } from './prefix';
import { breaksUtf8 } from './utf8';

/**
 * Rewrites common nonstandard syntax into standard JSON with the same offsets, so that `validate` and `decode` can read
 * it: comments, trailing commas and a log's prefixes become spaces, and NaN and Infinity become numbers. It changes
 * only what the plain scanner is sure to read in the same way, and records each change in NOTES. ../smoothing.ts calls
 * it.
 */

const NOTE_CAPACITY: i32 = 1 << 16;
/** Three numbers each: what was changed, and where that starts and ends. */
export const NOTES: usize = memory.data(NOTE_CAPACITY * 12, 16);

/** Must match `Note` in ../smoothing.ts. */
const enum Note {
  Comment,
  NotANumber,
  Prefix,
  Lines,
}

const SPACE: u8 = 0x20;
const LINE_FEED: u8 = 0x0a;
const SLASH: u8 = 0x2f;
const INFI = 0x69666e49;
const NITY = 0x7974696e;
const NAN = 0x4e614e;
/** Returned in place of an address for input that must be left to the plain scanner. */
const REFUSED: usize = 0;

let notes = 0;
/** The opening brackets minus the closing brackets in the line that `smoothRun` read last. */
let balance = 0;
let startsInContainer = false;

export function noteCount(): i32 {
  return notes;
}

function note(type: Note, start: usize, end: usize): void {
  const at = NOTES + <usize>(notes++ * 12);
  store<i32>(at, type);
  store<i32>(at, <i32>(start - INPUT), 4);
  store<i32>(at, <i32>(end - INPUT), 8);
}

/** Overwrites a range with spaces. Line feeds stay, since lines are counted. */
function blank(start: usize, end: usize): void {
  for (let at = start; at < end; at += 16) {
    const bytes = v128.load(at);
    const isPast = i8x16.ge_u(LANES, i8x16.splat(<i8>min<usize>(end - at, 16)));
    v128.store(at, v128.bitselect(bytes, i8x16.splat(SPACE), v128.or(isPast, i8x16.eq(bytes, i8x16.splat(LINE_FEED)))));
  }
}

/** The last byte before an address that is not white space. It may lie before the input. */
function beforeSpace(from: usize): usize {
  let at = from - 1;
  while (at >= INPUT && load<u8>(at) <= SPACE) at--;
  return at;
}

function smoothComment(start: usize, limit: usize): usize {
  const second = load<u8>(start + 1);
  let end = start + 2;
  let seen: u8 = 0;
  if (end > limit) return REFUSED;
  if (second == SLASH) {
    for (; end < limit && load<u8>(end) != LINE_FEED && load<u8>(end) != 0x0d; end++) seen |= load<u8>(end);
  } else {
    for (; end < limit && load<u16>(end) != 0x2f2a; end++) seen |= load<u8>(end);
    end += 2;
    if (second != 0x2a || end > limit) return REFUSED;
  }
  if (seen & 0x80) for (let at = start; at <= end; at += 64) if (breaksUtf8(at)) return REFUSED;
  blank(start, end);
  note(Note.Comment, start, end);
  return end;
}

/** Turns NaN into 1E1 and Infinity into 1E111111. Returns the end of the word, or REFUSED. */
function smoothWord(start: usize, limit: usize): usize {
  const isInfinity = load<u32>(start) == INFI && load<u32>(start, 4) == NITY;
  const end = start + (isInfinity ? 8 : 3);
  if (end >= limit || !(isInfinity || (load<u32>(start) & 0xffffff) == NAN)) return REFUSED;
  const first = isInfinity && start > INPUT && load<u8>(start - 1) == 0x2d ? start - 1 : start;
  const before = beforeSpace(first);
  const previous = load<u8>(before);
  const isInside = before < INPUT ? startsInContainer : previous == 0x3a || previous == 0x2c || previous == 0x5b;
  const next = load<u8>(end);
  if (!isInside || !(next <= SPACE || next == 0x2c || next == SLASH || (next | 0x20) == 0x7d)) return REFUSED;
  // The exponent keeps the made-up number from being used: the kernel never compares a number that has one.
  for (let at = start; at < end; at++) store<u8>(at, at == start + 1 ? 0x45 : 0x31);
  note(Note.NotANumber, first, end);
  return end;
}

/** Blanks the trailing comma before a closing bracket. */
function smoothComma(closer: usize): void {
  const comma = beforeSpace(closer);
  // A comma with no value before it is an error.
  if ((load<u8>(beforeSpace(comma)) | 0x20) == 0x7b) return;
  store<u8>(comma, SPACE);
  note(Note.Comment, comma, comma + 1);
}

/**
 * Smooths from `from`, which is outside any string, up to `limit`. With `isLine` it also stops at a line feed or a
 * slash. Returns where it stopped, or REFUSED.
 */
function smoothRun(from: usize, limit: usize, isLine: bool): usize {
  let inString: u64 = 0;
  resetEscapeCarry();
  let commaCarry: u64 = 0;
  balance = 0;
  for (let at = from; notes < NOTE_CAPACITY - 64;) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    const d = v128.load(at, 48);
    const quotes = inline.always(unescapedQuotes(a, b, c, d));
    const strings = inline.always(prefixParity(quotes)) ^ inString;
    const outside = ~(strings | quotes);
    let stops =
      inline.always(
        toMask(
          inline.always(nonstandardBytes(a)),
          inline.always(nonstandardBytes(b)),
          inline.always(nonstandardBytes(c)),
          inline.always(nonstandardBytes(d)),
        ),
      ) & outside;
    if (isLine) stops |= inline.always(equalTo(a, b, c, d, LINE_FEED));
    const room = limit - at;
    if (room <= 63) stops |= (<u64>1) << (<u64>room);
    const stop = stops & (0 - stops);

    const fold = i8x16.splat(0x20);
    const foldedA = v128.or(a, fold);
    const foldedB = v128.or(b, fold);
    const foldedC = v128.or(c, fold);
    const foldedD = v128.or(d, fold);
    const passed = outside & (stop - 1);
    const closers = inline.always(equalTo(foldedA, foldedB, foldedC, foldedD, 0x7d)) & passed;
    if (isLine) {
      const openers = inline.always(equalTo(foldedA, foldedB, foldedC, foldedD, 0x7b)) & passed;
      balance += <i32>popcnt(openers) - <i32>popcnt(closers);
    }
    const commas = inline.always(equalTo(a, b, c, d, 0x2c)) & passed;
    const spaces = inline.always(below(a, b, c, d, 0x21)) & ~inline.always(toMask(a, b, c, d)) & passed;
    const afterCommas = ((commas << 1) | commaCarry) + spaces;
    for (let left = afterCommas & closers; left != 0; left &= left - 1) smoothComma(at + <usize>ctz(left));
    if (stop == 0) {
      inString = <u64>((<i64>strings) >> 63);
      commaCarry = (commas >> 63) | (<u64>(afterCommas < spaces));
      at += 64;
      continue;
    }

    at += <usize>ctz(stop);
    const byte = load<u8>(at);
    if (at == limit) return at;
    if (isLine && (byte == LINE_FEED || byte == SLASH)) return strings & stop ? REFUSED : at;
    commaCarry = <u64>(byte == SLASH && (afterCommas & stop) != 0);
    inString = 0;
    resetEscapeCarry();
    at = byte == SLASH ? smoothComment(at, limit) : smoothWord(at, limit);
    if (at == REFUSED) break;
  }
  return REFUSED;
}

/**
 * Marks the bytes that `smoothRun` must stop at: a slash, N, I, and `)`. The end of a tuple is included because it
 * reports no problem of its own.
 */
function nonstandardBytes(bytes: v128): v128 {
  const isLetter = v128.or(i8x16.eq(bytes, i8x16.splat(0x4e)), i8x16.eq(bytes, i8x16.splat(0x49)));
  return v128.or(isLetter, v128.or(i8x16.eq(bytes, i8x16.splat(SLASH)), i8x16.eq(bytes, i8x16.splat(0x29))));
}

/** Smooths input that begins at a node, in a file read by values. False if it stopped at unknown syntax. */
export function smoothValues(length: i32, depth: i32): bool {
  notes = 0;
  startsInContainer = depth > 1;
  return smoothRun(INPUT, INPUT + <usize>length, false) != REFUSED;
}

/** Whether a byte is printable ASCII that begins no comment. As a line's first text, it always starts a node. */
function startsNode(byte: u8): bool {
  return byte > SPACE && byte < 0x7f && byte != SLASH;
}

function isBlank(byte: u8): bool {
  return byte == SPACE || byte == 0x09 || byte == 0x0d;
}

/** The first text of a later line that is sure to start a node, or the limit. */
function nextLineNode(from: usize, limit: usize): usize {
  for (let at = from; at < limit;) {
    const feeds = i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(LINE_FEED)));
    at += feeds ? <usize>ctz(feeds) + 1 : 16;
    if (feeds == 0) continue;
    while (at < limit && isBlank(load<u8>(at))) at++;
    if (at < limit && startsNode(load<u8>(at))) return at;
  }
  return limit;
}

/** `nextLineNode` for TypeScript, with offsets in the input in place of addresses. */
export function nextLine(from: i32, length: i32): i32 {
  return <i32>(nextLineNode(INPUT + <usize>from, INPUT + <usize>length) - INPUT);
}

/**
 * Smooths a line with one container, and the blank lines and line comments after it. Returns the start of the next
 * node, or REFUSED.
 */
function smoothLine(start: usize, limit: usize): usize {
  if (!startsNode(load<u8>(start))) return REFUSED;
  const record = prefixEnd(start, limit);
  if ((load<u8>(record) | 0x20) != 0x7b) return REFUSED;
  if (record > start) note(Note.Prefix, start, record);
  const end = smoothRun(record, limit, true);
  if (end == REFUSED || balance != 0 || load<u8>(beforeSpace(end)) != load<u8>(record) + 2) return REFUSED;
  let isOnNewLine = false;
  let at = end;
  while (at < limit) {
    const byte = load<u8>(at);
    // At the start of a line, two slashes before a word may begin a URL.
    const isComment = load<u16>(at) == 0x2f2f && !(isOnNewLine && load<u8>(at + 2) > SPACE);
    if (isComment && notes < NOTE_CAPACITY - 64) at = smoothComment(at, limit);
    else if (byte == LINE_FEED || isBlank(byte)) at++;
    else break;
    if (at == REFUSED) return REFUSED;
    if (byte == LINE_FEED) isOnNewLine = true;
  }
  if (!isOnNewLine || (at < limit && !startsNode(load<u8>(at)))) return REFUSED;
  blank(start, record);
  return at;
}

/**
 * Smooths whole lines, from the start of one line's node to the start of another's. Lines that `smoothLine` refuses are
 * blanked and get a `Note.Lines`. False if NOTES is full.
 */
export function smoothLines(length: i32): bool {
  const limit = INPUT + <usize>length;
  let refusedUpTo: usize = 0;
  notes = 0;
  startsInContainer = false;
  for (let at = INPUT; at < limit;) {
    const before = notes;
    const next = smoothLine(at, limit);
    if (next != REFUSED) {
      at = next;
      continue;
    }
    notes = before;
    if (notes >= NOTE_CAPACITY - 64) return false;
    const end = nextLineNode(at, limit);
    blank(at, end);
    if (refusedUpTo == at) store<i32>(NOTES + <usize>(notes * 12 - 4), <i32>(end - INPUT));
    else note(Note.Lines, at, end);
    refusedUpTo = at = end;
  }
  return true;
}
