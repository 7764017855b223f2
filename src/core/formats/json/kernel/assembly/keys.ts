import { LANES } from './input';

/**
 * Interns short keys: a hash table gives each distinct spelling a number. Records repeat their keys, so TypeScript can
 * cache one string for each number instead of decoding every key.
 */

const SLOTS: u32 = 1 << 12;
const MAX_KEY_BYTES: usize = 32;
const MAX_PROBES = 4;
/** Each slot holds a key with its closing quote, and zeros after that. */
const SPELLINGS: usize = memory.data(SLOTS * 32, 16);

let usedSlots: u32 = 0;

/** Clears the table if it is half full. True if it did, which invalidates all earlier numbers. */
export function forgetKeys(): bool {
  if (usedSlots < SLOTS / 2) return false;
  memory.fill(SPELLINGS, 0, SLOTS * 32);
  usedSlots = 0;
  return true;
}

/** The key's number, from 1, or 0 if the key is too long or finds no free slot. The range includes both quotes. */
export function numberOfKey(start: usize, end: usize): u32 {
  const length = end - start - 1;
  if (length > MAX_KEY_BYTES) return 0;
  const low = v128.and(v128.load(start, 1), i8x16.lt_s(LANES, i8x16.splat(<i8>length)));
  const high = v128.and(v128.load(start, 17), i8x16.lt_s(LANES, i8x16.splat(<i8>length - 16)));
  const both = i64x2.add(low, i64x2.shl(high, 3));
  const hash = <u32>(
    (((<u64>i64x2.extract_lane(both, 0) + <u64>i64x2.extract_lane(both, 1) * 31) *
      (((<u64>0x9e3779b1) << 32) | 0x7f4a7c15)) >>
      52)
  );
  for (let probe = 0; probe < MAX_PROBES; probe++) {
    const slot = (hash + probe) & (SLOTS - 1);
    const at = SPELLINGS + <usize>(slot << 5);
    if (!v128.any_true(v128.or(v128.xor(v128.load(at), low), v128.xor(v128.load(at, 16), high)))) return slot + 1;
    if (load<u8>(at) != 0) continue;
    v128.store(at, low);
    v128.store(at, high, 16);
    usedSlots++;
    return slot + 1;
  }
  return 0;
}
