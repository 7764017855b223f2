import { afterSpace } from './input';

/**
 * A stretch that is indexed ahead does not know the containers that were open at its start. Each is guessed when its
 * content is first met. The grammar refutes most wrong guesses, and whoever takes the stretch checks them all.
 */

/** In KINDS. */
export const UNKNOWN: u64 = 4;
export const GUESSED_DEPTHS: i32 = 256;
/** By depth, as in KINDS. */
export const GUESSED: usize = memory.data(GUESSED_DEPTHS);

const LONGEST_KEY: usize = 128;

/** 1 for an object, and 0 for an array. */
export function guessAfterCloser(from: usize): u64 {
  let at = afterSpace(from);
  if (load<u8>(at) != 0x2c) return <u64>(load<u8>(at) == 0x7d);
  at = afterSpace(at + 1);
  if (load<u8>(at) != 0x22) return 0;
  const end = at + LONGEST_KEY;
  for (at++; at < end && load<u8>(at) != 0x22; at++) if (load<u8>(at) == 0x5c) at++;
  return <u64>(load<u8>(afterSpace(at + 1)) == 0x3a);
}
