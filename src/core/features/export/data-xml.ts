import { isXmlName } from '../../basics/xml-names';
import { attribute, contentText, needsBackslashes, withBackslashes } from '../../basics/xml-text';
import { type Output, type Phrase, phraseOf } from '../../bytes/output';
import type { Tree } from '../../tree/format';
import { isContainer, Kind, type Node } from '../../tree/kind';
import { PerKey } from '../../tree/per-key';
import { openAround, visit, type Visitor } from '../../tree/walk';
import type { Writing } from '../scan';

const W3C_NAMESPACE = 'http://www.w3.org/2005/xpath-functions';
const W3C_NAMES: Partial<Record<Kind, string>> = {
  [Kind.Object]: 'map',
  [Kind.Array]: 'array',
  [Kind.Number]: 'number',
  [Kind.Boolean]: 'boolean',
  [Kind.Null]: 'null',
};
const REMEMBERED_TAGS = 10_000;

interface Tag {
  /** The start tag without its `>`. */
  start: Phrase;
  end: Phrase;
}

function keyAttribute(key: string): string {
  return needsBackslashes(key) ? `${attribute('key', withBackslashes(key))} escaped-key="true"` : attribute('key', key);
}

function tagOf(name: string, attributes = ''): Tag {
  return { start: phraseOf(`<${name}${attributes}`), end: phraseOf(`</${name}>`) };
}

/** Writes a subtree in the readable form, or in the lossless form of XPath 3.1's `json-to-xml`. */
export function writeDataAsXml({ tree, scan, output }: Writing, root: Node, w3c: boolean): void {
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

  const byKind = remembered.map((_, kind) => new PerKey((key) => tagFor(key, kind)));
  const tagAt = (node: Node, kind: Kind): Tag =>
    node === root ? rootTag(kind) : byKind[w3c ? kind : 0].at(tree, node);

  let open: Tag[] = [];
  const visitor: Visitor = {
    enter(node, kind, depth) {
      const tag = tagAt(node, kind);
      output.line(depth);
      output.phrase(tag.start);
      if (isContainer(kind)) {
        open.push(tag);
        output.text('>');
      } else if (kind === Kind.Null) {
        output.text(w3c ? '/>' : ' nil="true"/>');
      } else {
        if (kind === Kind.Invalid && !w3c) output.text(' invalid="true"');
        if (!tree.format.copyXmlContent?.(tree, node, output)) writeContent(tree, node, output);
        output.phrase(tag.end);
      }
    },
    leave(_, depth, isEmpty) {
      if (!isEmpty) output.line(depth);
      output.phrase((open.pop() as Tag).end);
    },
  };
  scan(root, tree.after(root), (from, to) => {
    open = openAround(tree, root, { from, to }).map((node) => tagAt(node, tree.kind(node)));
    visit(tree, root, visitor, { from, to });
  });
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
