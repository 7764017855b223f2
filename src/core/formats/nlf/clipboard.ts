import { Failure } from '../../basics/failure';
import { checkAddedSize, MAX_DEPTH } from '../../basics/limits';
import { formatCount } from '../../basics/wording';
import type { CopiedEntry } from '../../tree/edit/edit';
import * as encode from './encode';
import { ATTRIBUTES_ID } from './layout';

/**
 * Turns clipboard content back into NLF bytes for pasting. Chunks are copied in the form of their JSON export, which
 * has no byte order.
 */

export interface PastedContent {
  chunks: Buffer[];
  /** The attributes that were copied by themselves, or in a $ATTR. */
  pairs: [name: string, value: string][];
}

type Fields = Partial<Record<string, unknown>>;

const NO_CHUNKS = 'The clipboard holds no chunks. Copy some in a Nested List File first.';

function fieldsOf(value: unknown): Fields {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) throw new Failure(NO_CHUNKS);
  return value;
}

function textOf(value: unknown): string {
  if (typeof value !== 'string') throw new Failure(NO_CHUNKS);
  return value;
}

function pairsOf(value: unknown): PastedContent['pairs'] {
  return Object.entries(fieldsOf(value)).map(([name, text]) => [name, textOf(text)]);
}

export function encodePairs(pairs: PastedContent['pairs'], littleEndian: boolean): Buffer {
  return Buffer.concat(
    pairs.flatMap(([name, text]) => [encode.attributeName(name, littleEndian), encode.shortText(text, littleEndian)]),
  );
}

function encodeChunk(
  { list, namespace = '', chunks, id, base64, attributes }: Fields,
  littleEndian: boolean,
  depth: number,
): Buffer {
  if (depth > MAX_DEPTH) throw new Failure(`The nesting is deeper than the limit of ${formatCount(MAX_DEPTH)} levels.`);
  if (id === ATTRIBUTES_ID) return encode.attributesChunk(encodePairs(pairsOf(attributes), littleEndian), littleEndian);
  if (Array.isArray(chunks)) {
    const inner = chunks.map((each) => encodeChunk(fieldsOf(each), littleEndian, depth + 1));
    return encode.list(textOf(list), littleEndian, textOf(namespace), inner);
  }
  const payload = Buffer.from(textOf(base64), 'base64');
  if (payload.toString('base64') !== base64) throw new Failure('A payload in the clipboard is not Base64.');
  return encode.chunk(textOf(id), littleEndian, payload);
}

function parse(json: string): unknown {
  checkAddedSize(json.length);
  try {
    return JSON.parse(json);
  } catch {
    throw new Failure(NO_CHUNKS);
  }
}

export function decodeClipboard(content: CopiedEntry[] | string, littleEndian: boolean): PastedContent {
  const entries =
    typeof content === 'string'
      ? [parse(content)].flat().map((value) => ({ key: undefined, value }))
      : content.map(({ key, json }) => ({ key, value: parse(json) }));
  const pasted: PastedContent = { chunks: [], pairs: [] };
  for (const { key, value } of entries) {
    if (key !== undefined && typeof value === 'string') pasted.pairs.push([key, value]);
    else if (fieldsOf(value).id === ATTRIBUTES_ID)
      pasted.pairs = pasted.pairs.concat(pairsOf(fieldsOf(value).attributes));
    else pasted.chunks.push(encodeChunk(fieldsOf(value), littleEndian, 0));
  }
  if (pasted.chunks.length + pasted.pairs.length === 0) throw new Failure(NO_CHUNKS);
  return pasted;
}
