import { StringDecoder } from 'node:string_decoder';
import type { Bytes } from '../../bytes/bytes';
import type { Range } from '../../bytes/source';
import { unescape } from '../../tree/values/escapes';
import { Char } from './characters';

/** Decodes the content of strings, with the escapes of JSON, JSON5 or Python. */

export type Unescape = (spelled: string) => string;

const MAX_ESCAPE_LENGTH = 10;
const PYTHON_ESCAPE = /\\(?:x[\da-fA-F]{2}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|u[\da-fA-F]{4}|\r\n|0(?!\d)|[^0])/g;
const JSON5_ESCAPE = /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|\r\n|[^])/g;
/** Python puts a string in double quotes only if it contains an apostrophe. This many bytes are searched for one. */
const APOSTROPHE_SEARCH_BYTES = 256;

function unescapePython(spelled: string): string {
  return spelled.replace(PYTHON_ESCAPE, (escape) =>
    escape.length > 3
      ? String.fromCodePoint(parseInt(escape.slice(2), 16))
      : /[\r\n0v]/.test(escape[1])
        ? unescapeJson5(escape)
        : unescape(escape),
  );
}

function unescapeJson5(spelled: string): string {
  return spelled.replace(JSON5_ESCAPE, (escape) => {
    const letter = escape[1];
    if (escape.length > 3) return String.fromCharCode(parseInt(escape.slice(2), 16));
    if (/[\r\n\u2028\u2029]/.test(letter)) return '';
    return letter === '0' ? '\0' : letter === 'v' ? '\v' : /[bfnrtux\d]/.test(letter) ? unescape(escape) : letter;
  });
}

/** Chooses the function that resolves a string's escapes. All three functions agree on the escapes that JSON has. */
export function unescaperFor(bytes: Bytes, { start, end }: Range, json5: boolean): Unescape {
  if (json5) return unescapeJson5;
  const searchEnd = Math.min(end, start + APOSTROPHE_SEARCH_BYTES);
  return bytes.find(Char.Apostrophe, start, searchEnd) < searchEnd ? unescapePython : unescape;
}

/** The text of a string's content, in pieces that split no character, escape or surrogate pair. */
export function* decodePieces(bytes: Bytes, { start, end }: Range, resolve: Unescape): Generator<string> {
  const decoder = new StringDecoder();
  let undecoded = '';
  let unsent = '';
  for (const piece of bytes.buffers(start, end)) {
    const spelled = undecoded + decoder.write(piece);
    const cut = unfinishedEscape(spelled);
    undecoded = spelled.slice(cut);
    const text = unsent + resolve(spelled.slice(0, cut));
    unsent = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    yield unsent ? text.slice(0, -1) : text;
  }
  yield unsent + resolve(undecoded + decoder.end());
}

/** The index of an escape that may continue past the end of the text, or else the text's length. */
function unfinishedEscape(spelled: string): number {
  const tail = Math.max(0, spelled.length - MAX_ESCAPE_LENGTH + 1);
  const inTail = spelled.slice(tail).lastIndexOf('\\');
  if (inTail < 0) return spelled.length;
  let first = tail + inTail;
  while (spelled[first - 1] === '\\') first--;
  return (tail + inTail - first) % 2 === 0 ? tail + inTail : spelled.length;
}
