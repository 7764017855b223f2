import {
  ELSEWHERE,
  Flag,
  Kind,
  ROW_AFTERS,
  ROW_CAPACITY,
  ROW_ENDS,
  ROW_FLAGS,
  ROW_KEY_ENDS,
  ROW_KINDS,
  ROW_STARTS,
  ROW_VALUE_STARTS,
} from './decode';
import { INPUT } from './input';

/** Pulls one member of each record of a decoded block into a column, and compares it there. ../../tree/records.ts has the meanings. */

export const RECORDS: usize = memory.data(ROW_CAPACITY * 4, 16);
export const COLUMN: usize = memory.data(ROW_CAPACITY * 4, 16);
export const ORDERS: usize = memory.data(ROW_CAPACITY, 16);
export const OPERAND_CAPACITY: i32 = 1 << 12;
/** The bytes of a key or a string. */
export const OPERAND: usize = memory.data(OPERAND_CAPACITY, 16);

const MISSING = -1;
const UNSURE = -2;

const enum Order {
  Less,
  Equal,
  Greater,
  Other,
  Missing,
  Unsure,
}

/** So many digits tell doubles apart. */
const EXACT_DIGITS: usize = 15;
const MOST_DIGITS: usize = 40;

let records: usize = 0;
/** What turns an offset into an address. */
let shift: f64 = 0;

function afterOf(row: i32): i32 {
  return load<i32>(ROW_AFTERS + <usize>(row << 2));
}

function addressIn(column: usize, row: i32): usize {
  return <usize>(<i32>(load<f64>(column + <usize>(row << 3)) + shift));
}

/** Takes a row and its later siblings before `end` as the records, and returns their number. */
export function gather(first: i32, end: i32, offset: f64): i32 {
  shift = <f64>(<i32>INPUT) - offset;
  records = 0;
  for (let row = first; row != ELSEWHERE && row < end; row = afterOf(row)) store<i32>(RECORDS + (records++ << 2), row);
  return <i32>records;
}

export function resetColumn(): void {
  memory.copy(COLUMN, RECORDS, records << 2);
}

function compareWithOperand(at: usize, length: usize): i32 {
  for (let index: usize = 0; index < length; index++) {
    const difference = <i32>load<u8>(at + index) - <i32>load<u8>(OPERAND + index);
    if (difference) return difference;
  }
  return 0;
}

function memberOf(object: i32, length: usize): i32 {
  const end = afterOf(object);
  if (end == ELSEWHERE) return UNSURE;
  const spelled = <f64>(<i32>length + 2);
  let found = MISSING;
  for (let row = object + 1; row < end; row = afterOf(row)) {
    if (load<u8>(ROW_FLAGS + <usize>row) & Flag.OddKey) return UNSURE;
    if (load<f64>(ROW_KEY_ENDS + <usize>(row << 3)) - load<f64>(ROW_STARTS + <usize>(row << 3)) != spelled) continue;
    if (inline.always(compareWithOperand(inline.always(addressIn(ROW_STARTS, row)) + 1, length)) != 0) continue;
    if (found != MISSING) return UNSURE;
    found = row;
  }
  return found;
}

function entryOf(array: i32, index: i32): i32 {
  const end = afterOf(array);
  if (end == ELSEWHERE) return UNSURE;
  let row = array + 1;
  for (let passed = 0; passed < index && row < end; passed++) row = afterOf(row);
  return row < end ? row : MISSING;
}

/** Moves each row of the column to a child: in objects by the key of this length in OPERAND, in arrays by this index. */
export function descend(kind: Kind, lengthOrIndex: i32): void {
  for (let at = COLUMN; at < COLUMN + (records << 2); at += 4) {
    const row = load<i32>(at);
    if (row < 0) continue;
    if (<i32>load<u8>(ROW_KINDS + <usize>row) != kind) store<i32>(at, MISSING);
    else if (kind == Kind.Object) store<i32>(at, inline.always(memberOf(row, <usize>lengthOrIndex)));
    else store<i32>(at, entryOf(row, lengthOrIndex));
  }
}

function orderOfNumber(start: usize, end: usize, other: f64, isOtherShort: bool): Order {
  if (end - start > MOST_DIGITS) return Order.Unsure;
  const isNegative = load<u8>(start) == 0x2d;
  let digits: f64 = 0;
  let divisor: f64 = 0;
  for (let at = start + <usize>isNegative; at < end; at++) {
    const byte = <i32>load<u8>(at);
    if (byte > 0x39) return Order.Unsure;
    divisor = byte == 0x2e ? 1 : divisor * 10;
    if (byte != 0x2e) digits = digits * 10 + <f64>(byte - 0x30);
  }
  const value = (isNegative ? -digits : digits) / max<f64>(1, divisor);
  // Forty digits round far less than this.
  if (abs(value - other) > 1e-13 * abs(other)) return value < other ? Order.Less : Order.Greater;
  return value == other && isOtherShort && end - start <= EXACT_DIGITS ? Order.Equal : Order.Unsure;
}

function orderOf(row: i32, kind: Kind, length: usize, number: f64): Order {
  if (row < 0) return row == MISSING ? Order.Missing : Order.Unsure;
  const flags = load<u8>(ROW_FLAGS + <usize>row);
  if (flags & Flag.Loose) return Order.Unsure;
  if (<i32>load<u8>(ROW_KINDS + <usize>row) != kind) return Order.Other;
  const start = inline.always(addressIn(ROW_VALUE_STARTS, row));
  const end = inline.always(addressIn(ROW_ENDS, row));
  if (kind == Kind.Number) return orderOfNumber(start, end, number, length <= EXACT_DIGITS);
  if (kind != Kind.String) return end - start == length ? Order.Equal : Order.Other;
  if (flags & Flag.Escaped) return Order.Unsure;
  // UTF-8 sorts by code point.
  const own = end - start - 2;
  const difference = inline.always(compareWithOperand(start + 1, min(own, length))) || <i32>own - <i32>length;
  return difference < 0 ? Order.Less : difference > 0 ? Order.Greater : Order.Equal;
}

/** Fills ORDERS. The value is spelled in `length` bytes, which for a string are in OPERAND. */
export function compare(kind: Kind, length: i32, number: f64): void {
  for (let index: usize = 0; index < records; index++)
    store<u8>(
      ORDERS + index,
      <u8>inline.always(orderOf(load<i32>(COLUMN + (index << 2)), kind, <usize>length, number)),
    );
}
