import { isXmlName } from '../../basics/xml-names';
import { attribute, contentText, needsBackslashes, withBackslashes } from '../../basics/xml-text';
import { type Output, type Phrase, phraseOf } from '../../bytes/output';
import type { Tree } from '../../tree/format';
import { isContainer, Kind, type Node } from '../../tree/kind';
import { PerKey } from '../../tree/per-key';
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
const REMEMBERED_TAGS = 10_000;

/** Half of a tag. Keys that never repeat are common too, so it is made a phrase only once it has been written a few times. */
class Markup {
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
  start: Markup;
  end: Markup;
}

function keyAttribute(key: string): string {
  return needsBackslashes(key) ? `${attribute('key', withBackslashes(key))} escaped-key="true"` : attribute('key', key);
}

function tagOf(name: string, attributes = ''): Tag {
  return { start: new Markup(`<${name}${attributes}`), end: new Markup(`</${name}>`) };
}

/** An open container. An array whose entries are repeated elements has no tag, and hands its own on to them. */
interface Frame {
  tag?: Tag;
  entryTag?: Tag;
}

/** The readable form, or the lossless form of XPath 3.1's `json-to-xml`. */
export class DataXml {
  private readonly w3c: boolean;
  private readonly remembered = Array.from({ length: Kind.Invalid + 1 }, () => new Map<string | undefined, Tag>());
  private readonly byKind = this.remembered.map((_, kind) => new PerKey((key) => this.tagFor(key, kind)));

  constructor(
    private readonly tree: Tree,
    private readonly form: ExportForm,
  ) {
    this.w3c = form.format === 'xml-w3c';
  }

  rootTag(kind: Kind): Tag {
    return this.w3c
      ? tagOf(W3C_NAMES[kind] ?? 'string', attribute('xmlns', W3C_NAMESPACE))
      : tagOf(this.form.rootName ?? 'root');
  }

  /** Writes a subtree, or a part of it, as the root or as an entry of that. */
  write(output: Output, top: Node, isEntry: boolean, part?: Span): void {
    const { tree, w3c } = this;
    const repeats = this.form.repeat === true && !w3c;
    const open: Frame[] = [];
    let level = Number(isEntry);
    const tagAt = (node: Node, kind: Kind): Tag => {
      if (node === top) return isEntry ? this.tagFor(undefined, kind) : this.rootTag(kind);
      return open[open.length - 1].entryTag ?? this.byKind[w3c ? kind : 0].at(tree, node);
    };
    const frameOf = (node: Node, kind: Kind): Frame => {
      const tag = tagAt(node, kind);
      if (repeats && kind === Kind.Array && node !== top && tree.key(node, 1) !== undefined) return { entryTag: tag };
      level++;
      return { tag };
    };
    if (part) for (const node of openAround(tree, top, part)) open.push(frameOf(node, tree.kind(node)));
    // Nothing has been written since the last start tag. Empty arrays of repeated elements write nothing.
    let isEmpty = repeats && part !== undefined && part.from !== top && followsOnlyEmptyArrays(tree, part.from);

    const visitor: Visitor = {
      enter(node, own) {
        if (isContainer(own)) {
          const frame = frameOf(node, own);
          open.push(frame);
          if (!frame.tag) return;
          isEmpty = true;
          output.line(level - 1);
          frame.tag.start.writeTo(output);
          return output.text('>');
        }
        // The schema of the W3C form allows only finite numbers.
        const kind =
          w3c && own === Kind.Number && tree.blockOf(node).irregular && !/\d/.test(tree.text(node, 2))
            ? Kind.String
            : own;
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
        const { tag } = open.pop() as Frame;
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
    const tags = this.remembered[w3c ? kind : 0];
    let tag = tags.get(key);
    if (tag) return tag;
    if (!w3c && key !== undefined && isXmlName(key)) tag = tagOf(key);
    else tag = tagOf(w3c ? (W3C_NAMES[kind] ?? 'string') : 'item', key === undefined ? '' : keyAttribute(key));
    if (tags.size < REMEMBERED_TAGS || key === undefined) tags.set(key, tag);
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
    output.text(contentText(escaped ? withBackslashes(piece) : piece));
  }
}
