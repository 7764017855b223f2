import { isUtf8 } from 'node:buffer';

/** Guesses from the first bytes of some data whether it is an image, UTF-8 text or JSON. */

const IMAGE_SIGNATURES: [mediaType: string, hex: RegExp][] = [
  ['image/png', /^89504e470d0a1a0a/],
  ['image/jpeg', /^ffd8ff/],
  ['image/gif', /^474946383[79]61/],
  ['image/webp', /^52494646.{8}57454250/],
  ['image/bmp', /^424d.{8}00000000/],
];

export function imageTypeOf(head: Buffer): string | undefined {
  const hex = head.toString('hex', 0, 12);
  return IMAGE_SIGNATURES.find(([, signature]) => signature.test(hex))?.[0];
}

/** Whether bytes are UTF-8. Unless they are the `whole` data, the last character may be cut in two. */
export function startsAsUtf8(head: Buffer, whole: boolean): boolean {
  return (whole ? [0] : [0, 1, 2, 3]).some((cut) => isUtf8(head.subarray(0, head.length - cut)));
}

export function looksLikeText(head: Buffer, whole: boolean): boolean {
  return (
    head.every((byte) => byte >= 0x20 || byte === 0x09 || byte === 0x0a || byte === 0x0d) && startsAsUtf8(head, whole)
  );
}

/** Formats bytes as in `1F 8B 08`. */
export function spacedHex(bytes: Buffer): string {
  return bytes
    .toString('hex')
    .toUpperCase()
    .replace(/..(?!$)/g, '$& ');
}

/** An opening bracket, followed by what JSON would have there and a log line would not. */
const JSON_START = String.raw`(?:\{\s*(?:["'}/]|[\w$]+"?\s*:|$)|\[\s*(?:["'[{\]/]|$|(?:-?[\d.]+(?:e[-+]?\d+)?|true|false|null|NaN|-?Infinity)\s*(?:,|$|\/[/*]|\][ \t]*(?:[\r\n[{,]|$)|\s[-\d])))`;

/** Whether text, as Latin-1, begins the way a JSON container does. */
export function looksLikeJson(text: string): boolean {
  return new RegExp(String.raw`^(\xef\xbb\xbf)?\s*${JSON_START}`).test(text);
}
