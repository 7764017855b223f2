import type { Bytes } from '../../bytes/bytes';
import type { Range } from '../../bytes/source';
import type { Spelling } from '../format';

/** Decodes any slice of a long UTF-8 value without splitting a character. Formats build `Format.spelling` from this. */

/** Moves an offset back to the start of the UTF-8 character that it lies in. */
export function characterStart(bytes: Bytes, { start, end }: Range, offset: number): number {
  if (offset >= end) return end;
  let at = offset;
  while (at > start && at > offset - 3 && bytes.at(at) >> 6 === 2) at--;
  return at;
}

/** The `Spelling` of bytes that are plain UTF-8, without escapes. */
export function plainSpelling(bytes: Bytes, range: Range): Spelling {
  return {
    ...range,
    text: (start, end) => bytes.text(characterStart(bytes, range, start), characterStart(bytes, range, end)),
  };
}
