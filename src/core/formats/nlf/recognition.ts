import { fileTypeOf } from '../../basics/file-types';
import { Bytes } from '../../bytes/bytes';
import { spacedHex } from '../../bytes/sniff';
import { memorySource } from '../../bytes/source';
import type { Problem } from '../../tree/kind';
import { FILE_HEADER_LENGTH, identifierField, isLittleEndian, LIST_ID, MAGIC, readSize, SIZE_LENGTH } from './layout';

/** Recognises a Nested List File by its first bytes, and explains a file that has only the name of one. */

/** True for a Nested List File, even one whose magic number is damaged. */
export function looksLikeNlf(head: Buffer): boolean {
  const root = head.toString('latin1', FILE_HEADER_LENGTH, FILE_HEADER_LENGTH + 1 + LIST_ID.length);
  return head.subarray(0, MAGIC.length).equals(MAGIC) || root === `\x05${LIST_ID}`;
}

/** The file size that the root list's header implies, or undefined if `head` ends before that header does. */
export function statedSize(head: Buffer): number | undefined {
  const bytes = new Bytes(memorySource(head));
  const sizeAt = identifierField(bytes, FILE_HEADER_LENGTH).end;
  if (sizeAt + SIZE_LENGTH > head.length) return undefined;
  return sizeAt + SIZE_LENGTH + Number(readSize(bytes, sizeAt, isLittleEndian(bytes)));
}

export function isNamedAsNlf(name: string): boolean {
  return fileTypeOf(name)?.holds === 'nlf';
}

/** Explains a file that has the name of a Nested List File but not the content. */
export function explainNonNlf(head: Buffer): Problem {
  const problem = (code: string, message: string): Problem => ({ severity: 'error', code, message, offset: 0 });
  if (head.length === 0) return problem('empty', 'The file is empty. A Nested List File has a header and a root list.');
  // Dropping the zero bytes makes ASCII of UTF-16.
  if (/^\W*(NLF v\d|#.*\bNSIS\b)/m.test(head.toString('latin1', 0, 4096).replaceAll('\0', ''))) {
    return problem('nsis', 'This is a language file for NSIS installers, which is plain text, not a Nested List File.');
  }
  const found = spacedHex(head.subarray(0, MAGIC.length));
  return problem('wrong-magic', `This is not a Nested List File: it begins with ${found}, not 95 4E 4C 46.`);
}
