import { contentText } from '../../basics/xml-text';
import type { Output } from '../../bytes/output';
import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { Flag } from '../../tree/node-table';
import { unescape } from '../../tree/values/escapes';
import { Char } from './characters';

/** Bytes of a JSON string that cannot be copied into XML as they are. 0xEF may begin U+FFFE or U+FFFF. */
const NEEDS_CARE = new Uint8Array(256);
for (const byte of Buffer.from('\\&<>\xef', 'latin1')) NEEDS_CARE[byte] = 1;
/** By such a byte, or by the letter of an escape: what XML has for it, where that is the same in any string. */
const RESPELLED = new Array<string | undefined>(256).fill(undefined);
for (const byte of '&<>') RESPELLED[byte.charCodeAt(0)] = contentText(byte);
for (const letter of '"\\/nrt') RESPELLED[letter.charCodeAt(0)] = contentText(unescape(`\\${letter}`));

/** The common case: the file's bytes are what XML needs, but for a few simple escapes. */
export function copyXmlContent(tree: Tree, node: Node, output: Output): boolean {
  const row = tree.row(node);
  const { raw, offset, valueStarts, ends } = tree.table;
  if (tree.table.flags[row] & Flag.Loose) return false;
  const quote = tree.table.kinds[row] === Kind.String ? 1 : 0;
  const start = valueStarts[row] - offset + quote;
  const end = ends[row] - offset - quote;
  const stops: number[] = [];
  for (let index = start; quote && index < end; index++) {
    if (!NEEDS_CARE[raw[index]]) continue;
    stops.push(index);
    if (raw[index] === Char.Backslash) index++;
    if (RESPELLED[raw[index]] === undefined) return false;
  }
  output.text('>');
  let from = start;
  for (const stop of stops) {
    output.bytes(raw, from, stop);
    from = stop + (raw[stop] === Char.Backslash ? 2 : 1);
    output.text(RESPELLED[raw[from - 1]] as string);
  }
  output.bytes(raw, from, end);
  return true;
}
