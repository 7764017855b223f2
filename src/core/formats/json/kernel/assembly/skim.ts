import {
  equalTo,
  resetEscapeCarry,
  INPUT,
  INPUT_CAPACITY,
  nextToken,
  prefixParity,
  toMask,
  unescapedQuotes,
} from './input';

/**
 * Finds consecutive siblings in standard JSON and counts their nodes without decoding them: only brackets are visited
 * one by one. It accepts only containers, and stops before any other sibling. ../skimmed-records.ts calls it, and
 * columns.ts works on the results.
 */

export const MAX_RECORDS: i32 = INPUT_CAPACITY / 2;
/**
 * For each record: where it opens, and how many nodes lie before it. An extra entry describes what follows the last.
 */
export const RECORD_STARTS: usize = memory.data((MAX_RECORDS + 1) * 4, 16);
export const RECORD_ROWS: usize = memory.data((MAX_RECORDS + 1) * 4, 16);
/** For each bracket: its address, the opener of the container that is open after it, and its record. */
export const BRACKETS: usize = memory.data((INPUT_CAPACITY + 2) * 12, 16);
/** One bit for each byte from `skimStart` on: whether it is in a string. The opening quote counts as inside. */
export const STRINGS: usize = memory.data(INPUT_CAPACITY / 8 + 64, 16);
const OPENERS: usize = memory.data(INPUT_CAPACITY * 4, 16);

export let skimStart: usize = 0;
/** The end of the last record. */
export let skimEnd: usize = 0;
export let records: usize = 0;

function isBracket(bytes: v128): v128 {
  const folded = v128.or(bytes, i8x16.splat(0x20));
  return v128.or(i8x16.eq(folded, i8x16.splat(0x7b)), i8x16.eq(folded, i8x16.splat(0x7d)));
}

/**
 * Returns the number of whole records from `from` on. The extra entry of RECORD_STARTS is where the next call can
 * resume if the input ended first, and -1 otherwise.
 */
export function skim(from: i32, length: i32, isKeyed: bool): i32 {
  const limit = INPUT + <usize>length;
  // Sentinel digits after the input stop every loop that looks ahead, and hold no brackets.
  memory.fill(limit, 0x30, 128);
  skimStart = skimEnd = nextToken(INPUT + <usize>from);
  resetEscapeCarry();
  let expected = skimStart;
  let following = -1;
  let count: usize = 0;
  let depth: usize = 0;
  let rows = 0;
  let doneRows = 0;
  let inString: u64 = 0;
  let bracket = BRACKETS;
  let at = skimStart;
  for (; at < limit; at += 64) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    const d = v128.load(at, 48);
    const strings = inline.always(prefixParity(inline.always(unescapedQuotes(a, b, c, d)))) ^ inString;
    inString = <u64>((<i64>strings) >> 63);
    store<u64>(STRINGS + ((at - skimStart) >> 3), strings);
    let commas = inline.always(equalTo(a, b, c, d, 0x2c)) & ~strings;
    let left = inline.always(
      toMask(
        inline.always(isBracket(a)),
        inline.always(isBracket(b)),
        inline.always(isBracket(c)),
        inline.always(isBracket(d)),
      ),
    );
    for (left &= ~strings; left != 0; left &= left - 1) {
      const place = at + <usize>ctz(left);
      const passed = commas & (left ^ (left - 1));
      commas ^= passed;
      rows += <i32>popcnt(passed);
      if (load<u8>(place) & 2) {
        if (depth == 0) {
          if (isKeyed && count > 0 ? rows - doneRows != 1 : place != expected) break;
          store<i32>(RECORD_STARTS + (count << 2), (following = <i32>(place - INPUT)));
          store<i32>(RECORD_ROWS + (count << 2), doneRows);
          rows = doneRows + 1;
        }
        // Each comma stands before a node, and so does each opener of a container that is not empty.
        rows += <i32>((load<u8>(inline.always(nextToken(place + 1))) | 0x20) != 0x7d);
        store<u32>(OPENERS + (++depth << 2), <u32>place);
      } else if (depth == 0) {
        break;
      } else {
        depth--;
      }
      store<u32>(bracket, <u32>place);
      store<u32>(bracket, load<u32>(OPENERS + (depth << 2)), 4);
      store<u32>(bracket, <u32>count, 8);
      bracket += 12;
      if (depth > 0) continue;
      count++;
      doneRows = rows;
      skimEnd = place + 1;
      expected = inline.always(nextToken(skimEnd));
      if (load<u8>(expected) == 0x2c) expected = inline.always(nextToken(expected + 1));
      following = expected >= limit && !isKeyed ? length : -1;
    }
    if (left != 0) break;
    rows += <i32>popcnt(commas);
  }
  store<u32>(bracket, u32.MAX_VALUE);
  store<i32>(RECORD_STARTS + (count << 2), following);
  store<i32>(RECORD_ROWS + (count << 2), doneRows);
  records = count;
  return <i32>count;
}
