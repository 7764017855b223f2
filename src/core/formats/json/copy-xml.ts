import { escapeXmlText } from '../../basics/xml-text';
import type { Output } from '../../bytes/output';
import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { Flag } from '../../tree/decoded-block';
import { unescape } from '../../tree/values/escapes';
import { Char } from './characters';

/**
 * The fast path of XML export: copies a leaf's bytes from its block straight into the output, without decoding them.
 */

/** Bytes of a JSON string that cannot be copied into XML as they are. 0xEF may begin U+FFFE or U+FFFF. */
const SPECIAL_BYTES = new Uint8Array(256);
for (const byte of Buffer.from('\\&<>\xef', 'latin1')) SPECIAL_BYTES[byte] = 1;
/**
 * The XML text for a special byte, or for an escape by its letter. Undefined where that text is not always the same.
 */
const REPLACEMENTS = new Array<string | undefined>(256).fill(undefined);
for (const byte of '&<>') REPLACEMENTS[byte.charCodeAt(0)] = escapeXmlText(byte);
for (const letter of '"\\/nrt') REPLACEMENTS[letter.charCodeAt(0)] = escapeXmlText(unescape(`\\${letter}`));

const MAX_REPLACEMENT_LENGTH = '&amp;'.length;

/** Ends a leaf's start tag and copies its content, converting simple escapes. False leaves it to the general path. */
export function copyXmlContent(tree: Tree, node: Node, output: Output): boolean {
  const row = tree.row(node);
  const { raw, offset, kinds, flags, valueStarts, ends } = tree.blockOf(node);
  if (flags[row] & Flag.Loose) return false;
  const quote = kinds[row] === Kind.String ? 1 : 0;
  const end = (ends[row] - offset - quote) | 0;
  let from = (valueStarts[row] - offset + quote) | 0;
  const target = output.roomFor((end - from) * MAX_REPLACEMENT_LENGTH + 1);
  if (!target) return false;
  let to = output.length;
  target[to++] = Char.Greater;
  while (from < end) {
    const byte = raw[from++];
    if (!SPECIAL_BYTES[byte]) {
      target[to++] = byte;
      continue;
    }
    const replacement = REPLACEMENTS[byte === Char.Backslash ? raw[from++] : byte];
    if (replacement === undefined) return false;
    for (let index = 0; index < replacement.length; index++) target[to++] = replacement.charCodeAt(index);
  }
  output.length = to;
  return true;
}
