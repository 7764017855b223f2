import iconv from 'iconv-lite';

/**
 * Converts between strings and encodings other than UTF-8. This file is built as a separate bundle, which `codePages`
 * in `encodings.ts` loads on demand.
 */

/** A byte-order mark stays a character, and whatever is not a character becomes U+FFFD. */
export function decode(bytes: Buffer, encoding: string): string {
  return iconv.decode(bytes, encoding, { stripBOM: false }).toWellFormed();
}

export function encode(text: string, encoding: string): Buffer {
  return iconv.encode(text, encoding, { addBOM: false });
}
