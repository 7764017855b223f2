import type { Output } from '../../bytes/output';
import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { ELSEWHERE, Flag } from '../../tree/decoded-block';
import { Char, isCloser } from './characters';

/** The fast path of CSV export: copies a value's bytes from its block straight into a cell, without decoding them. */

/**
 * By byte: 1 if a spreadsheet cannot mistake a string that begins with the byte for a formula. The excluded bytes above
 * ASCII begin Unicode spaces and full-width signs. A quote there means that the string is empty.
 */
const SAFE_FIRST_BYTES = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte > Char.Space && !Buffer.from('=+-@"\xc2\xe1\xe2\xe3\xef', 'latin1').includes(byte)),
);

/**
 * Copies a container into `target` as a quoted cell, without white space and with its quotes doubled. Returns the new
 * length of `target`, or -1 if the container has a comment or a trailing comma.
 */
function copyCompact(raw: Buffer, start: number, end: number, target: Buffer, length: number): number {
  let to = length;
  target[to++] = Char.Quote;
  for (let from = start; from < end;) {
    let byte = raw[from++];
    if (byte <= Char.Space) continue;
    if (byte === Char.Slash || (isCloser(byte) && target[to - 1] === Char.Comma)) return -1;
    target[to++] = byte;
    if (byte !== Char.Quote) continue;
    target[to++] = byte;
    do target[to++] = byte = raw[from++];
    while (byte !== Char.Quote);
    target[to++] = byte;
  }
  target[to++] = Char.Quote;
  return to;
}

/** Writes a cell by copying the value's bytes, with or without quotes. False leaves the value to the general path. */
export function copyCsvCell(tree: Tree, node: Node, output: Output): boolean {
  const row = tree.row(node);
  const { raw, offset, kinds, flags, valueStarts, ends, afters } = tree.blockOf(node);
  if (flags[row] & (Flag.Loose | Flag.Escaped) || afters[row] === ELSEWHERE) return false;
  const [start, end] = [(valueStarts[row] - offset) | 0, (ends[row] - offset) | 0];
  const target = output.roomFor(2 * (end - start) + 2);
  if (!target) return false;
  let to = output.length;
  if (kinds[row] === Kind.String) {
    if (!SAFE_FIRST_BYTES[raw[start + 1]]) return false;
    // Copies the text without quotes. If the text has a comma, starts again and copies it with its JSON quotes.
    let from = start + 1;
    for (let byte; from < end - 1 && (byte = raw[from]) !== Char.Comma; from++) target[to++] = byte;
    if (from < end - 1) for (to = output.length, from = start; from < end;) target[to++] = raw[from++];
  } else if (kinds[row] > Kind.String) {
    // A number, a boolean or null.
    for (let from = start; from < end;) target[to++] = raw[from++];
  } else {
    // A container. `afters[row]` is the row after its last descendant.
    for (let inner = row + 1; inner < afters[row]; inner++) if (flags[inner] & ~Flag.Wide) return false;
    // Only a container with a key or a comma is sure to need quotes, which `copyCompact` always writes.
    const hasChild = afters[row] > row + 1;
    if (!hasChild || (kinds[row] === Kind.Array && afters[row + 1] === afters[row])) return false;
    to = copyCompact(raw, start, end, target, to);
  }
  if (to >= 0) output.length = to;
  return to >= 0;
}
