import { StringDecoder } from 'node:string_decoder';
import type { Bytes } from '../../bytes/bytes';
import type { Range } from '../../bytes/source';
import { unescape } from '../../tree/values/escapes';
import { Char, isQuote } from './characters';

/** What lies between a string's quotes. A damaged string may lack either. */
export function contentOf(bytes: Bytes, { start, end }: Range): Range {
  const opening = bytes.at(start);
  const from = isQuote(opening) ? start + 1 : start;
  const closed = end > from && bytes.at(end - 1) === (from > start ? opening : Char.Quote);
  return { start: from, end: Math.max(from, closed ? end - 1 : end) };
}

/** The text of a string's content, in pieces that split no character, escape or surrogate pair. */
export function* decodePieces(bytes: Bytes, { start, end }: Range, pieceSize?: number): Generator<string> {
  const decoder = new StringDecoder();
  let undecoded = '';
  let unsent = '';
  for (const piece of bytes.pieces(start, end, pieceSize)) {
    const spelled = undecoded + decoder.write(piece);
    const cut = unfinishedEscape(spelled);
    undecoded = spelled.slice(cut);
    const text = unsent + unescape(spelled.slice(0, cut));
    unsent = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    yield unsent ? text.slice(0, -1) : text;
  }
  yield unsent + unescape(undecoded + decoder.end());
}

/** The start of an escape that may go on past the end of the text, else the text's length. */
function unfinishedEscape(spelled: string): number {
  const tail = Math.max(0, spelled.length - 5);
  const inTail = spelled.slice(tail).lastIndexOf('\\');
  if (inTail < 0) return spelled.length;
  let first = tail + inTail;
  while (spelled[first - 1] === '\\') first--;
  return (tail + inTail - first) % 2 === 0 ? tail + inTail : spelled.length;
}

const REMEMBERED_KEYS = 4096;
const LONGEST_REMEMBERED = 64;

/** Records repeat their keys, and comparing a few bytes costs far less than making a string of them. */
export class KeyMemory {
  private readonly keys = new Array<string>(REMEMBERED_KEYS).fill('');

  /** The text of valid string content. */
  decode(raw: Buffer, start: number, end: number): string {
    const length = end - start;
    if (length > LONGEST_REMEMBERED || length === 0) return unescape(raw.toString('utf8', start, end));
    const slot = (length * 613 + raw[start] * 131 + raw[start + (length >> 1)] * 31 + raw[end - 1]) % REMEMBERED_KEYS;
    const known = this.keys[slot];
    let index = known.length === length ? 0 : length + 1;
    while (index < length && known.charCodeAt(index) === raw[start + index]) index++;
    if (index === length) return known;
    const spelled = raw.toString('utf8', start, end);
    // Only ASCII with no escape has the same characters as bytes.
    if (spelled.length === length && !spelled.includes('\\')) return (this.keys[slot] = spelled);
    return unescape(spelled);
  }
}
