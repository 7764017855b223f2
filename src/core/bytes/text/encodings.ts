import { createRequire } from 'node:module';
import type * as CodePages from './code-pages';

/** The supported text encodings, and their detection by a byte-order mark or by zeros among a file's first bytes. */

export const UTF8 = 'utf8';
const DEFAULT_FALLBACK = 'windows1252';

/** The encodings that users can choose, by the names that VS Code's `files.encoding` uses. */
export const ENCODINGS: Readonly<Record<string, string>> = {
  utf8: 'UTF-8',
  utf16le: 'UTF-16 LE',
  utf16be: 'UTF-16 BE',
  utf32le: 'UTF-32 LE',
  utf32be: 'UTF-32 BE',
  ...Object.fromEntries(
    [1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258, 874].map((n) => [`windows${n}`, `Windows-${n}`]),
  ),
  ...Object.fromEntries(
    [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 14, 15, 16].map((n) => [`iso8859${n}`, `ISO 8859-${n}`]),
  ),
  ...Object.fromEntries([437, 850, 852, 857, 865, 866, 950, 1125].map((n) => [`cp${n}`, `CP ${n}`])),
  macroman: 'Mac Roman',
  koi8r: 'KOI8-R',
  koi8u: 'KOI8-U',
  koi8ru: 'KOI8-RU',
  koi8t: 'KOI8-T',
  shiftjis: 'Shift JIS',
  eucjp: 'EUC-JP',
  euckr: 'EUC-KR',
  gbk: 'GBK',
  gb2312: 'GB 2312',
  gb18030: 'GB 18030',
  big5hkscs: 'Big5-HKSCS',
};

/** Loads the converters. Their tables take half a megabyte, so only files that are not UTF-8 load that bundle. */
export function codePages(): typeof CodePages {
  return createRequire(__filename)('./code-pages.js') as typeof CodePages;
}

/** The code page to guess for text that is not Unicode: the wanted one, if it is a known code page. */
export function codePageToGuess(wanted = ''): string {
  return Object.hasOwn(ENCODINGS, wanted) && !wanted.startsWith('utf') ? wanted : DEFAULT_FALLBACK;
}

/** The bytes in one code unit. */
export function codeUnitBytes(encoding: string): number {
  return encoding.startsWith('utf32') ? 4 : encoding.startsWith('utf16') ? 2 : 1;
}

/** The Unicode encoding that a byte-order mark declares. */
function markedEncoding(head: Buffer): string | undefined {
  const hex = head.toString('hex', 0, 4);
  const marks = { fffe0000: 'utf32le', '0000feff': 'utf32be', fffe: 'utf16le', feff: 'utf16be', efbbbf: UTF8 };
  return Object.entries(marks).find(([mark]) => hex.startsWith(mark))?.[1];
}

/** Detects UTF-16 or UTF-32 without a byte-order mark, by the zero bytes around JSON's first, ASCII character. */
function unmarkedEncoding(head: Buffer): string | undefined {
  const shape = [...head.subarray(0, 4)]
    .map((byte) => (byte === 0 ? '0' : byte >= 9 && byte < 0x7f ? 'a' : '?'))
    .join('');
  // Leading zeros may also be damage in a UTF-8 file, and then no zero follows the first character. A quote is exempt
  // if any zero comes later, since the character after it need not be ASCII.
  const first = head.findIndex((byte) => byte !== 0);
  const mayBeWideString = head[first] === 0x22 && head.includes(0, first);
  if (first > 0 && first + 1 < head.length && head[first + 1] !== 0 && !mayBeWideString) return undefined;
  if (shape === 'a000' || shape === '000a') return shape === 'a000' ? 'utf32le' : 'utf32be';
  return shape.startsWith('a0') ? 'utf16le' : shape.startsWith('0a') ? 'utf16be' : undefined;
}

/** The encoding that the first bytes show. Undefined for UTF-8 without a mark and for code pages, which look alike. */
export function evidentEncoding(head: Buffer): string | undefined {
  return markedEncoding(head) ?? unmarkedEncoding(head);
}

/** Converts a stream of UTF-8 buffers, which may split characters, to another encoding. */
export function* inEncoding(pieces: Iterable<Uint8Array>, encoding: string): Generator<Buffer> {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  for (const piece of pieces) yield codePages().encode(decoder.decode(piece, { stream: true }), encoding);
}
