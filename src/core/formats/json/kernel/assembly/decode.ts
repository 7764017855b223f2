import { afterSpace, INPUT } from './input';
import { numberOfKey } from './keys';

/** Decodes a block of valid JSON into columns with one row for each node. ../decoder.ts calls it. */

export const ROW_CAPACITY: i32 = 1 << 17;

/** The columns of `DecodedBlock`, where each is documented. */
export const ROW_KINDS: usize = memory.data(ROW_CAPACITY, 16);
export const ROW_FLAGS: usize = memory.data(ROW_CAPACITY, 16);
export const ROW_DEPTHS: usize = memory.data(ROW_CAPACITY * 2, 16);
export const ROW_KEY_NUMBERS: usize = memory.data(ROW_CAPACITY * 2, 16);
export const ROW_STARTS: usize = memory.data(ROW_CAPACITY * 8, 16);
export const ROW_KEY_ENDS: usize = memory.data(ROW_CAPACITY * 8, 16);
export const ROW_VALUE_STARTS: usize = memory.data(ROW_CAPACITY * 8, 16);
export const ROW_ENDS: usize = memory.data(ROW_CAPACITY * 8, 16);
export const ROW_AFTERS: usize = memory.data(ROW_CAPACITY * 4, 16);
/** The ends of containers that began in an earlier block, innermost first, and then ELSEWHERE. */
export const INHERITED_ENDS: usize = memory.data((ROW_CAPACITY + 1) * 8, 16);
const OPEN_ROWS: usize = memory.data(ROW_CAPACITY * 4, 16);
/** For each GAP byte in the input: how many rows to leave free there. `decode` replaces that by the first free row. */
export const GAPS: usize = memory.data(ROW_CAPACITY * 4, 16);
export const GAP: u8 = 0x7f;

export const ELSEWHERE = -1;
const QUOTE: u8 = 0x22;

/** Must match `Kind` in src/core/tree/kind.ts. */
export const enum Kind {
  Object = 0,
  Array = 1,
  String = 4,
  Number = 5,
  Boolean = 6,
  Null = 7,
}

/** Must match `Flag` in src/core/tree/decoded-block.ts. */
export const enum Flag {
  OddKey = 1,
  Loose = 2,
  Escaped = 4,
  Wide = 8,
}

/** The flags of the string that `afterString` skipped last. */
let stringFlags = 0;

/** Returns the address after a string, and sets `stringFlags`. `from` is the byte after the opening quote. */
function afterString(from: usize): usize {
  let at = from;
  let escaped = 0;
  let wide = 0;
  while (true) {
    const bytes = v128.load(at);
    const stops = i8x16.bitmask(v128.or(i8x16.eq(bytes, i8x16.splat(QUOTE)), i8x16.eq(bytes, i8x16.splat(0x5c))));
    wide |= i8x16.bitmask(bytes) & (stops ^ (stops - 1));
    if (stops == 0) {
      at += 16;
    } else {
      at += <usize>ctz(stops);
      if (load<u8>(at) == QUOTE) break;
      escaped = Flag.Escaped;
      at += 2;
    }
  }
  stringFlags = escaped | (wide ? Flag.Wide : 0);
  return at + 1;
}

/** Returns the address after a number. A number ends at a comma, a bracket, or a byte no higher than a quote. */
function afterNumber(from: usize): usize {
  let at = from;
  while (true) {
    const bytes = v128.load(at);
    const isBracket = i8x16.ge_u(v128.or(bytes, i8x16.splat(0x20)), i8x16.splat(0x7b));
    const isLow = v128.or(i8x16.le_u(bytes, i8x16.splat(QUOTE)), i8x16.eq(bytes, i8x16.splat(0x2c)));
    const stops = i8x16.bitmask(v128.or(isBracket, isLow));
    if (stops) return at + <usize>ctz(stops);
    at += 16;
  }
}

/**
 * Fills the columns from `length` bytes of INPUT and returns the number of rows. The bytes are known to be standard
 * JSON from the start of one node to the start of another, so this checks nothing and needs no context: a string is a
 * key exactly when a colon follows it. The plain scanner is this function's twin.
 */
export function decode(length: i32, offset: f64, firstDepth: i32): i32 {
  const limit = INPUT + <usize>length;
  // Sentinel quotes after the input stop the loops of `afterString`, `afterNumber` and `afterSpace`.
  v128.store(limit, i8x16.splat(QUOTE));
  const base = offset - <f64>(<i32>INPUT);
  let rows: usize = 0;
  let open: usize = 0;
  let inherited: usize = 0;
  let keyStart: usize = 0;
  let keyEnd: usize = 0;
  let flags = 0;
  let gap = GAPS;
  let at = INPUT;
  while (at < limit && rows + inherited < <usize>ROW_CAPACITY) {
    const byte = <u32>load<u8>(at);
    if (byte <= 0x20) {
      at = inline.always(afterSpace(at));
      continue;
    }
    const start = at++;
    let kind: Kind;
    if (byte == QUOTE) {
      at = inline.always(afterString(at));
      const next = load<u8>(at) > 0x20 ? at : inline.always(afterSpace(at));
      if (load<u8>(next) == 0x3a) {
        keyStart = start;
        keyEnd = at;
        flags = stringFlags & Flag.Escaped ? Flag.OddKey : 0;
        at = next + 1 + <usize>(load<u8>(next + 1) == 0x20);
        continue;
      }
      kind = Kind.String;
      flags |= stringFlags;
    } else if (byte == 0x2c) {
      continue;
    } else if (byte <= 0x39) {
      at = inline.always(afterNumber(at));
      kind = Kind.Number;
    } else if ((byte | 0x20) == 0x7d) {
      if (open == 0) {
        store<f64>(INHERITED_ENDS + (inherited++ << 3), base + <f64>(<i32>at));
      } else {
        const row = <usize>load<i32>(OPEN_ROWS + (--open << 2));
        store<f64>(ROW_ENDS + (row << 3), base + <f64>(<i32>at));
        store<i32>(ROW_AFTERS + (row << 2), <i32>rows);
      }
      continue;
    } else if ((byte | 0x20) == 0x7b) {
      kind = byte == 0x7b ? Kind.Object : Kind.Array;
    } else if (byte == GAP) {
      const free = load<i32>(gap);
      store<i32>(gap, <i32>rows);
      rows += <usize>free;
      gap += 4;
      continue;
    } else {
      kind = byte == 0x6e ? Kind.Null : Kind.Boolean;
      at += byte == 0x66 ? 4 : 3;
    }
    const row = rows++;
    store<u8>(ROW_KINDS + row, <u8>kind);
    store<u16>(ROW_DEPTHS + (row << 1), <u16>(firstDepth + <i32>open - <i32>inherited));
    store<f64>(ROW_STARTS + (row << 3), base + <f64>(<i32>(keyStart ? keyStart : start)));
    store<f64>(ROW_KEY_ENDS + (row << 3), base + <f64>(<i32>(keyStart ? keyEnd : start)));
    store<f64>(ROW_VALUE_STARTS + (row << 3), base + <f64>(<i32>start));
    store<u16>(ROW_KEY_NUMBERS + (row << 1), <u16>(keyStart ? inline.always(numberOfKey(keyStart, keyEnd)) : 0));
    store<u8>(ROW_FLAGS + row, <u8>flags);
    keyStart = flags = 0;
    if (kind <= Kind.Array) {
      store<f64>(ROW_ENDS + (row << 3), <f64>ELSEWHERE);
      store<i32>(ROW_AFTERS + (row << 2), ELSEWHERE);
      store<i32>(OPEN_ROWS + (open++ << 2), <i32>row);
    } else {
      store<f64>(ROW_ENDS + (row << 3), base + <f64>(<i32>at));
      store<i32>(ROW_AFTERS + (row << 2), <i32>rows);
      at += <usize>(load<u8>(at) == 0x2c);
    }
  }
  store<f64>(INHERITED_ENDS + (inherited << 3), <f64>ELSEWHERE);
  return <i32>rows;
}
