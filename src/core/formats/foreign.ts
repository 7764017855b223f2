import { MAX_ARCHIVE_LAYERS } from '../basics/limits';
import type { Problem } from '../tree/kind';

/**
 * Recognises files that are often opened by mistake, such as archives, HTML pages and binary data, and explains why
 * they cannot be shown.
 */

const TOO_MANY_LAYERS = `This file is compressed more than ${MAX_ARCHIVE_LAYERS} times over, which is the limit. Unpack it first.`;

const OTHER_FORMATS: [signature: RegExp, code: string, message: string][] = [
  // eslint-disable-next-line no-control-regex
  [/^\x1f\x8b\x08/, 'gzip', TOO_MANY_LAYERS],
  // eslint-disable-next-line no-control-regex
  [/^\x1f\x8b/, 'gzip', 'This file begins like gzip, but its header is damaged or cut off.'],
  [/^\x28\xb5\x2f\xfd/, 'zstd', TOO_MANY_LAYERS],
  [/^\xfd7zXZ\0/, 'xz', 'This file is compressed with xz. Unpack it first, for example with unxz.'],
  [
    /^BZh[1-9](1AY&SY|.rE8P)/,
    'bzip2',
    'This file is compressed with bzip2. Unpack it first, for example with bunzip2.',
  ],
  // eslint-disable-next-line no-control-regex
  [/^PK\x03\x04/, 'zip', 'This file is a ZIP archive. Unpack it first.'],
  [
    /^\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body|title|h1)\b/i,
    'html',
    'This is an HTML page, not JSON. A server may have sent an error or sign-in page instead of the data.',
  ],
  [/^\s*<[?!a-z]/i, 'xml', 'This is XML or HTML, not JSON.'],
];

/** The reason to refuse a file, if there is one. `text` is its start as Latin-1, or all of it if `isWhole`. */
export function refusalOf(text: string, isWhole: boolean): Problem | undefined {
  const [, code, message] = OTHER_FORMATS.find(([signature]) => signature.test(text)) ?? [];
  if (code && message) {
    const title = /<title[^>]{0,200}>([ -;=-~]{1,100})</i.exec(text)?.[1].trim();
    return { severity: 'error', code, message: title ? `${message} Its title is "${title}".` : message, offset: 0 };
  }
  // A log that was truncated while its writer had it open begins with zeros.
  const rest = text.slice(Math.max(0, text.search(/[^\0]/)));
  const isZeros = rest.startsWith('\0');
  // eslint-disable-next-line no-control-regex
  if (isZeros ? !isWhole : /^\s*[[{"]/.test(rest) || !/[\x00-\x08]/.test(rest.slice(0, 512))) return undefined;
  return { severity: 'error', code: 'binary', message: 'This is binary data, neither JSON nor NLF.', offset: 0 };
}
