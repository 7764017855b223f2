import { isAscii } from 'node:buffer';
import { END, LINE_FEED } from '../bytes/bytes';
import type { Tree } from './format';
import { Field } from './index/block';

/** Converts between byte offsets and the lines and characters of a text editor. */

/** A position as VS Code counts it: line and character from 0, and characters in UTF-16 code units. */
export interface TextPosition {
  line: number;
  character: number;
}

/** Counting characters in more bytes would block the thread. Earlier bytes of a line count as one character each. */
const MAX_COUNTED_BYTES = 2 ** 26;

/** How many UTF-16 code units a UTF-8 byte adds: 0 for a continuation byte, 2 for the first of four bytes, else 1. */
export function unitsOfByte(byte: number): number {
  return byte >> 6 === 2 ? 0 : byte >= 0xf0 ? 2 : 1;
}

function bomLength(tree: Tree): number {
  return tree.bytes.slice(0, 3).toString('hex') === 'efbbbf' ? 3 : 0;
}

/** The offset at which a line begins. The index's line counts lead to the right block. */
export function lineStart(tree: Tree, line: number): number {
  if (line === 0) return bomLength(tree);
  const cursor = tree.index.atOffset(0);
  if (!cursor.forward((span) => span.line + span.get(Field.Lines) < line)) return tree.index.end.offset;
  let offset = cursor.offset;
  for (let passed = cursor.line; passed < line; passed++) offset = tree.bytes.find(LINE_FEED, offset) + 1;
  return offset;
}

export function lineAt(tree: Tree, offset: number): number {
  const cursor = tree.index.atOffset(offset);
  let { line } = cursor;
  for (let at = cursor.offset; (at = tree.bytes.find(LINE_FEED, at, offset)) < offset; at++) line++;
  return line;
}

export function offsetAt(tree: Tree, { line, character }: TextPosition): number {
  let offset = lineStart(tree, line);
  for (let units = 0; ; offset++) {
    const byte = tree.bytes.at(offset);
    if (byte === END || byte === LINE_FEED || (units >= character && unitsOfByte(byte) > 0)) return offset;
    units += unitsOfByte(byte);
  }
}

/** Converts offsets given in any order. They are visited in rising order, so many on one long line cost one pass. */
export function positionsAt(tree: Tree, offsets: readonly number[]): TextPosition[] {
  const positions = new Array<TextPosition>(offsets.length);
  let from = bomLength(tree);
  let line = 0;
  let character = 0;
  for (const which of [...offsets.keys()].sort((a, b) => offsets[a] - offsets[b])) {
    const offset = Math.min(offsets[which], tree.index.end.offset);
    const targetLine = offset - from > 2 ** 16 ? lineAt(tree, offset) : line;
    if (targetLine > line) [from, line, character] = [lineStart(tree, targetLine), targetLine, 0];
    const uncounted = Math.max(0, offset - from - MAX_COUNTED_BYTES);
    character += uncounted;
    for (const piece of tree.bytes.buffers(from + uncounted, offset)) {
      if (isAscii(piece) && !piece.includes(LINE_FEED)) {
        character += piece.length;
        continue;
      }
      for (let index = 0; index < piece.length; index++) {
        if (piece[index] === LINE_FEED) line++;
        character = piece[index] === LINE_FEED ? 0 : character + unitsOfByte(piece[index]);
      }
    }
    from = Math.max(from, offset);
    positions[which] = { line, character };
  }
  return positions;
}
