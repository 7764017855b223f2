import type { Output } from '../export/output';
import { attribute, contentText, needsBackslashes, withBackslashes } from '../export/xml-text';
import { isXmlName } from '../text/xml-names';
import { isContainer, Kind, type Node } from '../tree/kind';
import type { Tree } from '../tree/tree';
import { visit } from '../tree/walk';
import { Char } from './characters';
import { unescape } from './strings';

const W3C_NAMESPACE = 'http://www.w3.org/2005/xpath-functions';
const W3C_NAMES: Partial<Record<Kind, string>> = {
  [Kind.Object]: 'map',
  [Kind.Array]: 'array',
  [Kind.Number]: 'number',
  [Kind.Boolean]: 'boolean',
  [Kind.Null]: 'null',
};
const REMEMBERED_TAGS = 10_000;

/** Bytes of a JSON string that cannot be copied into XML as they are. 0xEF may begin U+FFFE or U+FFFF. */
const NEEDS_CARE = new Uint8Array(256);
for (const byte of Buffer.from('\\&<>\xef', 'latin1')) NEEDS_CARE[byte] = 1;
/** By such a byte, or by the letter of an escape: what XML has for it, where that is the same in any string. */
const RESPELLED = new Array<string | undefined>(256).fill(undefined);
for (const byte of '&<>') RESPELLED[byte.charCodeAt(0)] = contentText(byte);
for (const letter of '"\\/nrt') RESPELLED[letter.charCodeAt(0)] = contentText(unescape(`\\${letter}`));

interface Tag {
  /** The start tag without its `>`. */
  start: string;
  end: string;
}

function keyAttribute(key: string): string {
  return needsBackslashes(key) ? `${attribute('key', withBackslashes(key))} escaped-key="true"` : attribute('key', key);
}

function tagOf(name: string, attributes = ''): Tag {
  return { start: `<${name}${attributes}`, end: `</${name}>` };
}

/** Writes a subtree in the readable form, or in the lossless form of XPath 3.1's `json-to-xml`. */
export function writeJsonAsXml(tree: Tree, root: Node, output: Output, w3c: boolean): void {
  const remembered = Array.from({ length: Kind.Invalid + 1 }, () => new Map<string | undefined, Tag>());
  const tagFor = (key: string | undefined, kind: Kind): Tag => {
    const tags = remembered[w3c ? kind : 0];
    let tag = tags.get(key);
    if (tag) return tag;
    if (!w3c && key !== undefined && isXmlName(key)) tag = tagOf(key);
    else tag = tagOf(w3c ? (W3C_NAMES[kind] ?? 'string') : 'item', key === undefined ? '' : keyAttribute(key));
    if (tags.size === REMEMBERED_TAGS) tags.clear();
    tags.set(key, tag);
    return tag;
  };
  const rootTag = (kind: Kind): Tag =>
    w3c ? tagOf(W3C_NAMES[kind] ?? 'string', attribute('xmlns', W3C_NAMESPACE)) : tagOf('root');

  const open: Tag[] = [];
  visit(tree, root, {
    enter(node, kind, depth) {
      const tag = depth === 0 ? rootTag(kind) : tagFor(tree.key(node), kind);
      output.line(depth);
      output.text(tag.start);
      if (isContainer(kind)) {
        open.push(tag);
        output.text('>');
      } else if (kind === Kind.Null) {
        output.text(w3c ? '/>' : ' nil="true"/>');
      } else {
        if (kind === Kind.Invalid && !w3c) output.text(' invalid="true"');
        if (!copyContent(tree, node, kind, output)) writeContent(tree, node, output);
        output.text(tag.end);
      }
    },
    leave(_, depth, isEmpty) {
      if (!isEmpty) output.line(depth);
      output.text((open.pop() as Tag).end);
    },
  });
}

/** The common case: the file's bytes are what XML needs, but for a few simple escapes. `writeContent` is its twin. */
function copyContent(tree: Tree, node: Node, kind: Kind, output: Output): boolean {
  const row = tree.row(node);
  const { raw, offset, valueStarts, ends } = tree.table;
  if (raw.length === 0) return false;
  const quote = kind === Kind.String ? 1 : 0;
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

function writeContent(tree: Tree, node: Node, output: Output): void {
  const pieces = tree.textPieces(node);
  let escaped = false;
  for (const piece of pieces) escaped ||= needsBackslashes(piece);
  output.text(escaped ? ' escaped="true">' : '>');
  for (const piece of Array.isArray(pieces) ? (pieces as string[]) : tree.textPieces(node)) {
    output.text(contentText(escaped ? withBackslashes(piece) : piece));
  }
}
