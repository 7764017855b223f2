import { Failure } from '../../basics/failure';
import { quoted } from '../../basics/wording';
import * as layout from './layout';
import { uriProblem } from './uri';

/** Encodes new NLF chunks and fields as bytes. Each function checks the format's rules for what it writes. */

export function sizeField(size: number, littleEndian: boolean): Buffer {
  const field = Buffer.alloc(layout.SIZE_LENGTH);
  field.writeBigUInt64BE(BigInt(size));
  return littleEndian ? field.reverse() : field;
}

function checkName(name: string, role: string, maxBytes: number): void {
  const problem = layout.nameProblem(name, maxBytes);
  if (problem) throw new Failure(`${quoted(name)} cannot be ${role}: ${problem}.`);
}

function withLength(text: string): Buffer {
  return Buffer.concat([Buffer.of(Buffer.byteLength(text)), Buffer.from(text)]);
}

export function identifier(name: string): Buffer {
  checkName(name, 'an identifier', layout.MAX_IDENTIFIER_BYTES);
  return withLength(name);
}

/** Text behind a two-byte length, as in a namespace or an attribute. */
export function shortText(text: string, littleEndian: boolean): Buffer {
  const bytes = Buffer.from(text);
  if (!text.isWellFormed()) throw new Failure('This text holds half of a character, which UTF-8 cannot store.');
  if (bytes.length > layout.MAX_SHORT_BYTES) {
    throw new Failure(`This is ${bytes.length} bytes long, and the limit is ${layout.MAX_SHORT_BYTES}.`);
  }
  const length = Buffer.of(bytes.length >> 8, bytes.length & 0xff);
  return Buffer.concat([littleEndian ? length.reverse() : length, bytes]);
}

export function attributeName(name: string, littleEndian: boolean): Buffer {
  checkName(name, 'an attribute name', layout.MAX_SHORT_BYTES);
  return shortText(name, littleEndian);
}

export function namespace(uri: string, littleEndian: boolean): Buffer {
  const problem = uriProblem(uri);
  if (problem) throw new Failure(`A namespace is a URI, and ${quoted(uri)} is none: ${problem}.`);
  return shortText(uri, littleEndian);
}

function chunkOf(id: Buffer, data: Buffer[], littleEndian: boolean): Buffer {
  const joined = Buffer.concat(data);
  return Buffer.concat([id, sizeField(joined.length, littleEndian), joined]);
}

export function chunk(name: string, littleEndian: boolean, payload: Buffer = Buffer.alloc(0)): Buffer {
  return chunkOf(identifier(name), [payload], littleEndian);
}

export function list(name: string, littleEndian: boolean, uri = '', chunks: Buffer[] = []): Buffer {
  return chunkOf(withLength(layout.LIST_ID), [identifier(name), namespace(uri, littleEndian), ...chunks], littleEndian);
}

export function attributesChunk(pair: Buffer, littleEndian: boolean): Buffer {
  return chunkOf(withLength(layout.ATTRIBUTES_ID), [pair], littleEndian);
}

/** A big-endian file with an empty root list. */
export function newFile(rootName: string): Uint8Array {
  return Buffer.concat([layout.MAGIC, Buffer.from(layout.VERSION), Buffer.of(0, 0), list(rootName, false)]);
}
