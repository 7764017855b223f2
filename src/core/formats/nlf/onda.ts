import { formatCount } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';

/** Decodes the header of an Onda audio file for a chunk's details. Onda is a lossless audio format built on NLF. */

const ATTRIBUTES_LENGTH = 28;

/** The fields of an Onda audio file's `attributes` chunk, which are big-endian in either byte order. */
export function ondaFields(tree: Tree, node: Node): [string, string][] {
  if (tree.kind(node) !== Kind.Chunk || tree.key(node) !== 'attributes') return [];
  const { start, end } = tree.value(node);
  if (tree.parent(node) !== tree.root || tree.key(tree.root) !== 'Onda' || end - start !== ATTRIBUTES_LENGTH) return [];
  const data = tree.bytes.slice(start, end);
  return [
    ['Version', String(data.readUInt16BE(0))],
    ['Channels', String(data.readUInt16BE(2))],
    ['Bits per sample', String(data.readUInt16BE(4))],
    ['Sample rate', `${formatCount(data.readUInt32BE(6))} Hz`],
    ['Sample frames', String(data.readBigUInt64BE(10))],
    ['CRC-32', data.toString('hex', 18, 22).toUpperCase()],
    ['Key length', String(data.readUInt16BE(22))],
    ['Block length', String(data.readUInt32BE(24))],
  ];
}
