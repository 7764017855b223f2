import { COLUMN, ORDERS } from './columns';
import { INPUT } from './input';
import { MOST_RECORDS, records } from './skim';

/** Counts the equal spellings in a column. */

const SLOTS: usize = <usize>MOST_RECORDS * 2;
/** For each distinct spelling: its start, its end and its count. */
export const GROUPS: usize = memory.data((MOST_RECORDS + 1) * 12, 16);
/** By hash: the address of a group, or 0. */
const TABLE: usize = memory.data(<i32>SLOTS * 4, 16);

const MISSING = -1;
/** As in ../../tree/records.ts. */
const NO: u8 = 0;
const YES: u8 = 2;

/** Of a leaf, or 0 for what is to be looked at as a node: a container, or a number with an exponent, which may be a NaN. */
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
 * Takes the records whose verdict in ORDERS is yes, and turns that to no. Returns the number of groups, of which the
 * first is for the missing values and has no spelling.
 */
export function group(): i32 {
  const mask = min<usize>(SLOTS, (<usize>1) << (<usize>33 - clz<usize>(records))) - 1;
  memory.fill(TABLE, 0, (mask + 1) << 2);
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
      while ((found = load<usize>(TABLE + (slot << 2))) != 0 && !isSpelledAs(found, start, end))
        slot = (slot + 1) & mask;
      if (found == 0) {
        store<usize>(TABLE + (slot << 2), (found = next));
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
