import { type Bytes, END } from '../../bytes/bytes';
import { Char, isSpace } from './characters';

/**
 * Recognizes fillers: invisible bytes that are not JSON's white space. They are unusual Unicode spaces, terminal colour
 * codes, and marks between records (NUL, the record separator and byte-order marks).
 */

/** Each space is stored as its UTF-8 bytes, packed into one number. */
const ODD_SPACES = new Set(
  [...'\v\f\u0085\u00a0\u1680\u2028\u2029\u202f\u205f\u2060\u3000\ufeff']
    .concat(Array.from({ length: 12 }, (_, index) => String.fromCharCode(0x2000 + index)))
    .map((character) => parseInt(Buffer.from(character).toString('hex'), 16)),
);
const MAX_COLOUR_CODE_BYTES = 32;

export function oddSpaceLength(bytes: Bytes, offset: number): number {
  let code = bytes.at(offset);
  const length = code < 0x80 ? 1 : code < 0xe0 ? 2 : 3;
  for (let index = 1; index < length; index++) code = code * 256 + bytes.at(offset + index);
  return ODD_SPACES.has(code) ? length : 0;
}

export function colourCodeLength(bytes: Bytes, offset: number): number {
  if (bytes.at(offset) !== Char.Escape || bytes.at(offset + 1) !== Char.OpenArray) return 0;
  const rest = /^[\d;]*[mK]/.exec(bytes.text(offset + 2, offset + MAX_COLOUR_CODE_BYTES));
  return rest ? 2 + rest[0].length : 0;
}

/** The length of the filler at an offset, or 0. */
export function fillerLength(bytes: Bytes, offset: number): number {
  const byte = bytes.at(offset);
  if (byte >= Char.Space && byte < 0x80) return 0;
  if (byte === Char.Nul || byte === Char.RecordSeparator) return 1;
  return byte === Char.Escape ? colourCodeLength(bytes, offset) : oddSpaceLength(bytes, offset);
}

/** Skips white space and fillers, and returns the next offset. It stops at a line feed. */
export function skipBlank(bytes: Bytes, from: number): number {
  for (let offset = from; ;) {
    const byte = bytes.at(offset);
    const length = byte === Char.LineFeed ? 0 : isSpace(byte) ? 1 : fillerLength(bytes, offset);
    if (length === 0) return offset;
    offset += length;
  }
}

export function isLineEnd(byte: number): boolean {
  return byte === Char.LineFeed || byte === END;
}

export function withoutColours(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/\x1b\[[\d;]*[mK]/g, '');
}

/** Text as it looks in a terminal. */
export function withoutFillers(text: string): string {
  // eslint-disable-next-line no-control-regex
  const marks = /[\0\x1e\ufeff]+/g;
  return withoutColours(text).replace(marks, '').trim();
}
