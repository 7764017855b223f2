import { xmlNameProblem } from '../../basics/xml-names';
import type { Bytes } from '../../bytes/bytes';
import type { Range } from '../../bytes/source';

/** The constants of NLF's binary layout, and functions that read its fields. docs/formats.md has the whole layout. */

export const MAGIC = Buffer.from([0x95, 0x4e, 0x4c, 0x46]);
export const VERSION = '00';
export const VERSION_AT = 4;
export const FLAGS_AT = 6;
export const LITTLE_ENDIAN_FLAG = 1;
export const FILE_HEADER_LENGTH = 8;
export const SIZE_LENGTH = 8;
/** The width of the length before a namespace, an attribute's name and an attribute's value. */
export const SHORT_LENGTH = 2;
export const MAX_SIZE = 2n ** 62n - 1n;
export const MAX_IDENTIFIER_BYTES = 255;
export const MAX_SHORT_BYTES = 65_535;
export const LIST_ID = '$LIST';
export const ATTRIBUTES_ID = '$ATTR';

export function isLittleEndian(bytes: Bytes): boolean {
  return bytes.at(FLAGS_AT) > 0 && (bytes.at(FLAGS_AT) & LITTLE_ENDIAN_FLAG) !== 0;
}

/** The range of the text that follows the two-byte length at an offset. It may run past the end of the file. */
export function shortField(bytes: Bytes, offset: number, littleEndian: boolean): Range {
  const [first, second] = [Math.max(0, bytes.at(offset)), Math.max(0, bytes.at(offset + 1))];
  const start = offset + SHORT_LENGTH;
  return { start, end: start + (littleEndian ? second * 256 + first : first * 256 + second) };
}

/** The identifier that follows the length byte at an offset. */
export function identifierField(bytes: Bytes, offset: number): Range {
  return { start: offset + 1, end: offset + 1 + Math.max(0, bytes.at(offset)) };
}

export function readSize(bytes: Bytes, offset: number, littleEndian: boolean): bigint {
  const field = bytes.slice(offset, offset + SIZE_LENGTH);
  return littleEndian ? field.readBigUInt64LE() : field.readBigUInt64BE();
}

/** The two names at the start of a list's data. Its children follow the namespace. */
export function listHeader(bytes: Bytes, dataStart: number, littleEndian: boolean): { id: Range; namespace: Range } {
  const id = identifierField(bytes, dataStart);
  return { id, namespace: shortField(bytes, id.end, littleEndian) };
}

/** Why a name breaks the format's rules, or undefined if it is valid. */
export function nameProblem(name: string, maxBytes: number): string | undefined {
  const length = Buffer.byteLength(name);
  return length > maxBytes ? `it is ${length} bytes long, and the limit is ${maxBytes}` : xmlNameProblem(name);
}
