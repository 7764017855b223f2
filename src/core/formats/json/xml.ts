import { contentText } from '../../basics/xml-text';
import type { Output } from '../../bytes/output';
import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { Flag } from '../../tree/decoded-block';
import { unescape } from '../../tree/values/escapes';
import { Char } from './characters';

/** Bytes of a JSON string that cannot be copied into XML as they are. 0xEF may begin U+FFFE or U+FFFF. */
const NEEDS_CARE = new Uint8Array(256);
for (const byte of Buffer.from('\\&<>\xef', 'latin1')) NEEDS_CARE[byte] = 1;
/** By such a byte, or by the letter of an escape: what XML has for it, where that is the same in any string. */
const RESPELLED = new Array<string | undefined>(256).fill(undefined);
for (const byte of '&<>') RESPELLED[byte.charCodeAt(0)] = contentText(byte);
for (const letter of '"\\/nrt') RESPELLED[letter.charCodeAt(0)] = contentText(unescape(`\\${letter}`));

const LONGEST_RESPELLING = '&amp;'.length;

/** The common case: the file's bytes are what XML needs, but for a few simple escapes. */
export function copyXmlContent(tree: Tree, node: Node, output: Output): boolean {
  const row = tree.row(node);
  const { raw, offset, kinds, flags, valueStarts, ends } = tree.blockOf(node);
  if (flags[row] & Flag.Loose) return false;
  const quote = kinds[row] === Kind.String ? 1 : 0;
  const end = (ends[row] - offset - quote) | 0;
  let from = (valueStarts[row] - offset + quote) | 0;
  const target = output.roomFor((end - from) * LONGEST_RESPELLING + 1);
  if (!target) return false;
  let to = output.length;
  target[to++] = Char.Greater;
  while (from < end) {
    const byte = raw[from++];
    if (!NEEDS_CARE[byte]) {
      target[to++] = byte;
      continue;
    }
    const respelled = RESPELLED[byte === Char.Backslash ? raw[from++] : byte];
    if (respelled === undefined) return false;
    for (let index = 0; index < respelled.length; index++) target[to++] = respelled.charCodeAt(index);
  }
  output.length = to;
  return true;
}
