import type { Bytes } from '../../bytes/bytes';
import type { Range } from '../../bytes/source';
import { Char, isQuote } from './characters';

/** Recognizes the quotes of a string: "a", 'a', Python's u'a' and b'a', and a word processor's “a” and ‘a’. */

/** The length of a typographic quote in UTF-8. */
export const TYPOGRAPHIC_LENGTH = 3;

/** The plain quote that a typographic one at an offset stands for, or 0. */
export function typographicQuote(bytes: Bytes, offset: number): number {
  if (bytes.at(offset) !== 0xe2 || bytes.at(offset + 1) !== 0x80) return 0;
  const last = bytes.at(offset + 2);
  return last < 0x98 || last > 0x9f ? 0 : last < 0x9c ? Char.Apostrophe : Char.Quote;
}

/** How many bytes open a string at an offset, or 0 if none starts there. */
export function openingLength(bytes: Bytes, offset: number): number {
  const byte = bytes.at(offset);
  if (isQuote(byte)) return 1;
  if (byte !== Char.U && byte !== Char.B) return typographicQuote(bytes, offset) ? TYPOGRAPHIC_LENGTH : 0;
  // In `b":` the quote closes a key that has lost its opening one.
  const quote = bytes.at(offset + 1);
  return quote === Char.Apostrophe || (quote === Char.Quote && !/^[:,\]}]/.test(bytes.text(offset + 2, offset + 3)))
    ? 2
    : 0;
}

/** The range between a string's quotes. A damaged string may lack either quote. */
export function contentOf(bytes: Bytes, { start, end }: Range): Range {
  const opening = openingLength(bytes, start);
  const from = Math.min(end, start + opening);
  const isTypographic = opening === TYPOGRAPHIC_LENGTH;
  const quote = isTypographic ? typographicQuote(bytes, start) : opening > 0 ? bytes.at(from - 1) : Char.Quote;
  if (isTypographic && end - from >= opening && typographicQuote(bytes, end - opening) === quote)
    return { start: from, end: end - opening };
  return { start: from, end: end > from && bytes.at(end - 1) === quote ? end - 1 : end };
}
