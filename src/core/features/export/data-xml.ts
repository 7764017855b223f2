import { isXmlName } from '../../basics/xml-names';
import { xmlAttribute, escapeXmlText, needsBackslashes, withBackslashes } from '../../basics/xml-text';
import { type Output, type Phrase, phraseOf } from '../../bytes/output';
import type { Tree } from '../../tree/format';
import { isContainer, Kind, type Node } from '../../tree/kind';
import { KeyMemo } from '../../tree/key-memo';
import { openAround, type Span, visit, type Visitor } from '../../tree/walk';
import type { ExportForm } from './form';

const W3C_NAMESPACE = 'http://www.w3.org/2005/xpath-functions';
const W3C_NAMES: Partial<Record<Kind, string>> = {
  [Kind.Object]: 'map',
  [Kind.Array]: 'array',
  [Kind.Number]: 'number',
  [Kind.Boolean]: 'boolean',
  [Kind.Null]: 'null',
};
const MAX_CACHED_TAGS = 10_000;

/**
 * The text of a start or end tag. It is turned into a `Phrase`, which is faster to write, only after a few uses, since
 * keys that never repeat are common too.
 */
class TagText {
  private phrase: Phrase | undefined;
  private uses = 0;

  constructor(readonly text: string) {}

  writeTo(output: Output): void {
    if (this.phrase) output.phrase(this.phrase);
    else if (this.uses++ < 3) output.text(this.text);
    else output.phrase((this.phrase = phraseOf(this.text)));
  }
}

interface Tag {
  /** The start tag without its `>`. */
  start: TagText;
  end: TagText;
}

function keyAttribute(key: string): string {
  return needsBackslashes(key)
    ? `${xmlAttribute('key', withBackslashes(key))} escaped-key="true"`
    : xmlAttribute('key', key);
}

function tagOf(name: string, attributes = ''): Tag {
  return { start: new TagText(`<${name}${attributes}`), end: new TagText(`</${name}>`) };
}

/** An open container. An array that is written as repeated elements has no `tag`, and its entries use `entryTag`. */
interface OpenElement {
  tag?: Tag;
  entryTag?: Tag;
}

/**
 * Writes JSON data as XML: in the readable form, where keys become element names (`xml`), or in the lossless form of
 * XPath 3.1's `json-to-xml` (`xml-w3c`). NLF has an XML form of its own in `formats/nlf`.
 */
export class DataXmlWriter {
  private readonly w3c: boolean;
  private readonly tagCache = Array.from({ length: Kind.Invalid + 1 }, () => new Map<string | undefined, Tag>());
  private readonly byKind = this.tagCache.map((_, kind) => new KeyMemo((key) => this.tagFor(key, kind)));

  constructor(
    private readonly tree: Tree,
    private readonly form: ExportForm,
  ) {
    this.w3c = form.format === 'xml-w3c';
  }

  rootTag(kind: Kind): Tag {
    return this.w3c
      ? tagOf(W3C_NAMES[kind] ?? 'string', xmlAttribute('xmlns', W3C_NAMESPACE))
      : tagOf(this.form.rootName ?? 'root');
  }

  /** Writes the subtree at `top`, or a `part` of it, as the root element or, with `isEntry`, as a child of the root. */
  write(output: Output, top: Node, isEntry: boolean, part?: Span): void {
    const { tree, w3c } = this;
    const repeats = this.form.repeat === true && !w3c;
    const open: OpenElement[] = [];
    let level = Number(isEntry);
    const tagAt = (node: Node, kind: Kind): Tag => {
      if (node === top) return isEntry ? this.tagFor(undefined, kind) : this.rootTag(kind);
      return open[open.length - 1].entryTag ?? this.byKind[w3c ? kind : 0].at(tree, node);
    };
    const frameOf = (node: Node, kind: Kind): OpenElement => {
      const tag = tagAt(node, kind);
      if (repeats && kind === Kind.Array && node !== top && tree.key(node, 1) !== undefined) return { entryTag: tag };
      level++;
      return { tag };
    };
    if (part) for (const node of openAround(tree, top, part)) open.push(frameOf(node, tree.kind(node)));
    // Nothing has been written since the last start tag. Empty arrays of repeated elements write nothing.
    let isEmpty = repeats && part !== undefined && part.from !== top && followsOnlyEmptyArrays(tree, part.from);

    const visitor: Visitor = {
      enter(node, nodeKind) {
        if (isContainer(nodeKind)) {
          const frame = frameOf(node, nodeKind);
          open.push(frame);
          if (!frame.tag) return;
          isEmpty = true;
          output.line(level - 1);
          frame.tag.start.writeTo(output);
          return output.text('>');
        }
        // The schema of the W3C form allows only finite numbers.
        const kind =
          w3c && nodeKind === Kind.Number && tree.blockOf(node).irregular && !/\d/.test(tree.text(node, 2))
            ? Kind.String
            : nodeKind;
        const tag = tagAt(node, kind);
        isEmpty = false;
        output.line(level);
        tag.start.writeTo(output);
        if (kind === Kind.Null) return output.text(w3c ? '/>' : ' nil="true"/>');
        if (kind === Kind.Invalid && !w3c) output.text(' invalid="true"');
        if (!tree.format.copyXmlContent?.(tree, node, output)) writeContent(tree, node, output);
        tag.end.writeTo(output);
      },
      leave() {
        const { tag } = open.pop() as OpenElement;
        if (!tag) return;
        level--;
        if (!isEmpty) output.line(level);
        isEmpty = false;
        tag.end.writeTo(output);
      },
    };
    visit(tree, top, visitor, part);
  }

  private tagFor(key: string | undefined, kind: Kind): Tag {
    const { w3c } = this;
    const tags = this.tagCache[w3c ? kind : 0];
    let tag = tags.get(key);
    if (tag) return tag;
    if (!w3c && key !== undefined && isXmlName(key)) tag = tagOf(key);
    else tag = tagOf(w3c ? (W3C_NAMES[kind] ?? 'string') : 'item', key === undefined ? '' : keyAttribute(key));
    if (tags.size < MAX_CACHED_TAGS || key === undefined) tags.set(key, tag);
    return tag;
  }
}

/** Whether a node is a member, and all members before it are empty arrays. */
function followsOnlyEmptyArrays(tree: Tree, member: Node): boolean {
  const parent = tree.parent(member);
  for (let node = parent + 1; node < member; node++)
    if (tree.kind(node) !== Kind.Array || tree.after(node) > node + 1) return false;
  return tree.kind(parent) === Kind.Object;
}

function writeContent(tree: Tree, node: Node, output: Output): void {
  const pieces = tree.textPieces(node);
  let escaped = false;
  for (const piece of pieces) escaped ||= needsBackslashes(piece);
  output.text(escaped ? ' escaped="true">' : '>');
  for (const piece of Array.isArray(pieces) ? (pieces as string[]) : tree.textPieces(node)) {
    output.text(escapeXmlText(escaped ? withBackslashes(piece) : piece));
  }
}
