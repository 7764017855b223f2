import { LANES } from './input';

/** Numbers short keys by their spelling. Records repeat their keys, so a string need be made of each only once. */

const SLOTS: u32 = 1 << 12;
const LONGEST: usize = 32;
const MOST_PROBES = 4;
/** Each slot holds a key with its closing quote, and zeros after that. */
const SPELLINGS: usize = memory.data(SLOTS * 32, 16);

let taken: u32 = 0;

/** Starts afresh, if the slots are filling up. */
export function forgetKeys(): bool {
  if (taken < SLOTS / 2) return false;
  memory.fill(SPELLINGS, 0, SLOTS * 32);
  taken = 0;
  return true;
}

/** From 1, or 0 where it has none. The range is that of the key with its quotes. */
export function numberOfKey(start: usize, end: usize): u32 {
  const length = end - start - 1;
  if (length > LONGEST) return 0;
  const low = v128.and(v128.load(start, 1), i8x16.lt_s(LANES, i8x16.splat(<i8>length)));
  const high = v128.and(v128.load(start, 17), i8x16.lt_s(LANES, i8x16.splat(<i8>length - 16)));
  const both = i64x2.add(low, i64x2.shl(high, 3));
  const hash = <u32>(
    (((<u64>i64x2.extract_lane(both, 0) + <u64>i64x2.extract_lane(both, 1) * 31) *
      (((<u64>0x9e3779b1) << 32) | 0x7f4a7c15)) >>
      52)
  );
  for (let probe = 0; probe < MOST_PROBES; probe++) {
    const slot = (hash + probe) & (SLOTS - 1);
    const at = SPELLINGS + <usize>(slot << 5);
    if (!v128.any_true(v128.or(v128.xor(v128.load(at), low), v128.xor(v128.load(at, 16), high)))) return slot + 1;
    if (load<u8>(at) != 0) continue;
    v128.store(at, low);
    v128.store(at, high, 16);
    taken++;
    return slot + 1;
  }
  return 0;
}
