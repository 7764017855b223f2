import { afterSpace } from './input';

/**
 * Guesses whether a container is an object or an array. A segment that is indexed ahead (../index-ahead.ts) does not
 * know the containers that were open at its start, so `validate` guesses each on first reaching its content. The
 * grammar refutes most wrong guesses, and the index checks them all before it adopts the segment.
 */

/** In KINDS: a container that has not been guessed yet. */
export const UNKNOWN: u64 = 4;
export const GUESSED_DEPTHS: i32 = 256;
/** By depth: the guess that was made, encoded as in KINDS. */
export const GUESSED: usize = memory.data(GUESSED_DEPTHS);

const MAX_KEY_BYTES: usize = 128;

/** Guesses the enclosing container from the bytes after a closing bracket: 1 for an object, 0 for an array. */
export function guessAfterCloser(from: usize): u64 {
  let at = afterSpace(from);
  if (load<u8>(at) != 0x2c) return <u64>(load<u8>(at) == 0x7d);
  at = afterSpace(at + 1);
  if (load<u8>(at) != 0x22) return 0;
  const end = at + MAX_KEY_BYTES;
  for (at++; at < end && load<u8>(at) != 0x22; at++) if (load<u8>(at) == 0x5c) at++;
  return <u64>(load<u8>(afterSpace(at + 1)) == 0x3a);
}
