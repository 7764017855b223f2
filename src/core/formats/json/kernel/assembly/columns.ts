import { Kind } from './decode';
import { hexUnit, INPUT, nextToken, toMask } from './input';
import { BRACKETS, MAX_RECORDS, RECORD_STARTS, records, skimEnd, skimStart, STRINGS } from './skim';

/**
 * Extracts one member of each record that `skim` found into a column, and compares the column with a value. For
 * example, `a.b > 1` takes `resetColumn`, `descendByKey` twice, and `compare`. `RecordBatch` in src/core/tree defines
 * the results.
 */

/** For each record: the offset of its value in the input, or MISSING or UNSURE. */
export const COLUMN: usize = memory.data(MAX_RECORDS * 4, 16);
const PARENTS: usize = memory.data(MAX_RECORDS * 4, 16);
/** For each record: the `Order` that `compare` found. `group` uses the same buffer for verdicts. */
export const ORDERS: usize = memory.data(MAX_RECORDS, 16);
export const OPERAND_CAPACITY: i32 = 128;
/** The bytes of the key to find, or of the value to compare with. */
export const OPERAND: usize = memory.data(OPERAND_CAPACITY, 16);

const MISSING = -1;
const UNSURE = -2;
const QUOTE: u8 = 0x22;
const BACKSLASH: u8 = 0x5c;

const enum Order {
  Less,
  Equal,
  Greater,
  Other,
  Missing,
  Unsure,
}

/** Different numbers of at most this many digits have different doubles. */
const EXACT_DIGITS: usize = 15;
const MAX_DIGITS: usize = 40;

/** Points each entry of the column at its whole record. */
export function resetColumn(): void {
  memory.copy(COLUMN, RECORD_STARTS, records << 2);
}

function isInString(at: usize): bool {
  const index = at - skimStart;
  return (((<u32>load<u8>(STRINGS + (index >> 3))) >> ((<u32>index) & 7)) & 1) != 0;
}

function startsWithOperand(at: usize, length: usize): bool {
  for (let index: usize = 0; index < length; index++)
    if (load<u8>(at + index) != load<u8>(OPERAND + index)) return false;
  return true;
}

/** Whether an escape could spell a character of the key. */
function mayBeInKey(backslash: usize, length: usize): bool {
  const letter = load<u8>(backslash + 1);
  if (letter != 0x75 && letter != 0x2f) return false;
  const unit = min(letter == 0x75 ? hexUnit(backslash + 2) : 0x2f, 0x80);
  for (let index: usize = 0; index < length; index++)
    if (min(<i32>load<u8>(OPERAND + index), 0x80) == unit) return true;
  return false;
}

/** Marks, among 16 bytes, each backslash and each quote that may open a key of this length and first byte. */
function keysOrEscapes(at: usize, length: usize, first: v128): v128 {
  const bytes = v128.load(at);
  const quote = i8x16.splat(QUOTE);
  const isKey = v128.and(i8x16.eq(v128.load(at, 1), first), i8x16.eq(v128.load(at + length, 1), quote));
  return v128.or(v128.and(isKey, i8x16.eq(bytes, quote)), i8x16.eq(bytes, i8x16.splat(BACKSLASH)));
}

/** Moves each entry of the column to its member with the key in OPERAND. The key must need no escapes. */
export function descendByKey(keyLength: i32): void {
  const length = <usize>keyLength;
  for (let at: usize = 0; at < records << 2; at += 4) {
    const parent = load<i32>(COLUMN + at);
    store<i32>(PARENTS + at, parent);
    store<i32>(COLUMN + at, min(parent, MISSING));
  }
  const first = v128.load8_splat(OPERAND);
  const end = skimEnd;
  let bracket = BRACKETS;
  for (let at = skimStart; at < end; at += 64) {
    const a = inline.always(keysOrEscapes(at, length, first));
    const b = inline.always(keysOrEscapes(at + 16, length, first));
    const c = inline.always(keysOrEscapes(at + 32, length, first));
    const d = inline.always(keysOrEscapes(at + 48, length, first));
    for (let left = inline.always(toMask(a, b, c, d)); left != 0; left &= left - 1) {
      const place = at + <usize>ctz(left);
      if (place >= end) return;
      const isEscape = load<u8>(place) == BACKSLASH;
      if (isEscape ? !mayBeInKey(place, length) : !inline.always(startsWithOperand(place + 1, length))) continue;
      while (<usize>load<u32>(bracket, 12) < place) bracket += 12;
      const entry = (<usize>load<u32>(bracket, 8)) << 2;
      if (<usize>load<u32>(bracket, 4) != INPUT + <usize>load<i32>(PARENTS + entry)) continue;
      if (isEscape) {
        store<i32>(COLUMN + entry, UNSURE);
        continue;
      }
      const colon = inline.always(nextToken(place + length + 2));
      if (load<u8>(colon) != 0x3a || inline.always(isInString(place - 1)) || !inline.always(isInString(place)))
        continue;
      const value = <i32>(inline.always(nextToken(colon + 1)) - INPUT);
      store<i32>(COLUMN + entry, load<i32>(COLUMN + entry) == MISSING ? value : UNSURE);
    }
  }
}

function entryOf(opener: usize, index: i32): i32 {
  if (load<u8>(opener) != 0x5b) return MISSING;
  let at = opener + 1;
  for (let passed = 0, depth = 0; passed < index; at++) {
    const byte = load<u8>(at);
    if (isInString(at)) continue;
    if ((byte | 0x20) == 0x7b) depth++;
    else if ((byte | 0x20) == 0x7d && depth-- == 0) return MISSING;
    else if (byte == 0x2c && depth == 0) passed++;
  }
  at = nextToken(at);
  return load<u8>(at) == 0x5d ? MISSING : <i32>(at - INPUT);
}

/** Moves each entry of the column to its array element at `index`. */
export function descendByIndex(index: i32): void {
  for (let at = COLUMN; at < COLUMN + (records << 2); at += 4)
    if (load<i32>(at) >= 0) store<i32>(at, entryOf(INPUT + <usize>load<i32>(at), index));
}

function orderOfNumber(start: usize, other: f64, isOtherShort: bool): Order {
  const isNegative = load<u8>(start) == 0x2d;
  let digits: f64 = 0;
  let divisor: f64 = 0;
  let at = start + <usize>isNegative;
  for (; ; at++) {
    const byte = <u32>load<u8>(at);
    if (byte == 0x2e) {
      divisor = 1;
    } else if (byte - 0x30 < 10) {
      digits = digits * 10 + <f64>(<i32>byte - 0x30);
      divisor *= 10;
    } else if ((byte | 0x20) == 0x65) {
      return Order.Unsure;
    } else {
      break;
    }
  }
  if (at - start > MAX_DIGITS) return Order.Unsure;
  let value = isNegative ? -digits : digits;
  if (divisor > 0) value /= divisor;
  // The rounding error of MAX_DIGITS digits is far below this margin.
  if (abs(value - other) > 1e-13 * abs(other)) return value < other ? Order.Less : Order.Greater;
  return value == other && isOtherShort && at - start <= EXACT_DIGITS ? Order.Equal : Order.Unsure;
}

/** Compares a string with OPERAND byte by byte, which in UTF-8 is the order of code points. */
function orderOfString(start: usize, length: usize): Order {
  for (let index: usize = 0; index < length; index++) {
    const byte = load<u8>(start + index, 1);
    if (byte == QUOTE) return Order.Less;
    if (byte == BACKSLASH) return Order.Unsure;
    const other = load<u8>(OPERAND + index);
    if (byte != other) return byte < other ? Order.Less : Order.Greater;
  }
  return load<u8>(start + length, 1) == QUOTE ? Order.Equal : Order.Greater;
}

function orderOf(value: i32, kind: Kind, length: usize, number: f64): Order {
  if (value < 0) return value == MISSING ? Order.Missing : Order.Unsure;
  const start = INPUT + <usize>value;
  const first = load<u8>(start);
  if (kind == Kind.String) return first == QUOTE ? inline.always(orderOfString(start, length)) : Order.Other;
  if (kind != Kind.Number) return first == load<u8>(OPERAND) ? Order.Equal : Order.Other;
  return first > QUOTE && first <= 0x39
    ? inline.always(orderOfNumber(start, number, length <= EXACT_DIGITS))
    : Order.Other;
}

/** Compares the column with a value of `length` bytes, and fills ORDERS. Any value but a number is in OPERAND. */
export function compare(kind: Kind, length: i32, number: f64): void {
  for (let index: usize = 0; index < records; index++)
    store<u8>(
      ORDERS + index,
      <u8>inline.always(orderOf(load<i32>(COLUMN + (index << 2)), kind, <usize>length, number)),
    );
}
