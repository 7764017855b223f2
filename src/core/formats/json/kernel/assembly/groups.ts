import { COLUMN, ORDERS } from './columns';
import { INPUT } from './input';
import { MAX_RECORDS, records } from './skim';

/** Counts how often each spelling occurs in the column of columns.ts, with a hash table. Count Values uses this. */

const SLOTS: usize = <usize>MAX_RECORDS * 2;
/** For each distinct spelling: its start, its end and its count. */
export const GROUPS: usize = memory.data((MAX_RECORDS + 1) * 12, 16);
/** By hash: the address of a group, or 0. */
const HASH_TABLE: usize = memory.data(<i32>SLOTS * 4, 16);

const MISSING = -1;
/** Must match `Verdict` in src/core/tree. */
const NO: u8 = 0;
const YES: u8 = 2;

/**
 * The end of the leaf at `start`, or 0 if the value must be read as a node: a container, or a number with an exponent,
 * which may be a smoothed NaN.
 */
function endOfLeaf(start: usize): usize {
  const first = load<u8>(start);
  let at = start + 1;
  if (first == 0x22) {
    for (; load<u8>(at) != 0x22; at++) if (load<u8>(at) == 0x5c) at++;
    return at + 1;
  }
  if ((first | 0x20) == 0x7b) return 0;
  if (first > 0x39) return start + (first == 0x66 ? 5 : 4);
  while (<u32>load<u8>(at) - 0x2e < 12) at++;
  return (load<u8>(at) | 0x20) == 0x65 ? 0 : at;
}

function isSpelledAs(group: usize, start: usize, end: usize): bool {
  const other = INPUT + <usize>load<i32>(group);
  if (<usize>(load<i32>(group, 4) - load<i32>(group)) != end - start) return false;
  for (let index: usize = 0; index < end - start; index++)
    if (load<u8>(start + index) != load<u8>(other + index)) return false;
  return true;
}

/**
 * Counts the records whose verdict in ORDERS is YES, and sets the verdict of each counted record to NO. Returns the
 * number of groups. The first group counts the missing values and has no spelling.
 */
export function group(): i32 {
  const mask = min<usize>(SLOTS, (<usize>1) << (<usize>33 - clz<usize>(records))) - 1;
  memory.fill(HASH_TABLE, 0, (mask + 1) << 2);
  store<i32>(GROUPS, 0, 8);
  let next = GROUPS + 12;
  for (let index: usize = 0; index < records; index++) {
    const value = load<i32>(COLUMN + (index << 2));
    if (load<u8>(ORDERS + index) != YES || value < MISSING) continue;
    let found = GROUPS;
    if (value != MISSING) {
      const start = INPUT + <usize>value;
      const end = endOfLeaf(start);
      if (end == 0) continue;
      let hash: u32 = 0;
      for (let at = start; at < end; at++) hash = (hash + <u32>load<u8>(at)) * 0x01000193;
      let slot = (<usize>(hash ^ (hash >> 15))) & mask;
      while ((found = load<usize>(HASH_TABLE + (slot << 2))) != 0 && !isSpelledAs(found, start, end))
        slot = (slot + 1) & mask;
      if (found == 0) {
        store<usize>(HASH_TABLE + (slot << 2), (found = next));
        store<i32>(found, value);
        store<i32>(found, <i32>(end - INPUT), 4);
        store<i32>(found, 0, 8);
        next += 12;
      }
    }
    store<i32>(found, load<i32>(found, 8) + 1, 8);
    store<u8>(ORDERS + index, NO);
  }
  return <i32>((next - GROUPS) / 12);
}
