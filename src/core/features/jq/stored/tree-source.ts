import type { Range } from '../../../bytes/source';
import type { Tree } from '../../../tree/format';
import { Field } from '../../../tree/index/block';
import { isKeyed, Kind, type Node } from '../../../tree/kind';
import { children } from '../../../tree/relatives';
import { numberSpelled } from '../values/number';
import { type Container, JqArray, JqObject, type Value, type ValueSource } from '../values/value';
import { type OnChild, RawSource } from './raw-source';
import { Byte, skipPunctuation } from './scan-json';
import { MAX_RAW_BYTES } from './windows';

/**
 * Gives a document's nodes to a program as values. Containers that are large, or that have comments or other lenient forms, are
 * read through the tree, and their `start` is their node. All others go to the quicker `RawSource`.
 */
export class TreeSource implements ValueSource {
  readonly raw: RawSource;
  /** False to read everything through the tree, which the tests compare the two with. */
  usesRaw: boolean;
  /** Gives the arrays that are read through the tree a `Lineage`. */
  tracksEntries = false;

  constructor(readonly tree: Tree) {
    this.raw = new RawSource(tree.bytes.source);
    this.usesRaw = tree.format.jsonSource !== undefined;
  }

  valueOf(node: Node): Value {
    const { tree } = this;
    const kind = tree.kind(node);
    if (!tree.isContainer(node)) return this.leafOf(node, kind);
    const { start, end } = tree.value(node);
    const isRaw = node > 0 && end - start <= MAX_RAW_BYTES && this.endOfStandardJson(node, end) >= end;
    const Made = isKeyed(kind) ? JqObject : JqArray;
    if (isRaw) return new Made(this.raw, start, end);
    const container = new Made(this, node, 0);
    if (this.tracksEntries && container instanceof JqArray) container.lineage = { start: node === 0 ? 0 : start };
    return container;
  }

  /** A log's line of text is no record, and no program sees it. */
  isTextLine(node: Node): boolean {
    const { tree } = this;
    return tree.dialect.lines === true && tree.kind(node) === Kind.Invalid && tree.level(node) === 1;
  }

  /** How far from a node on all is standard JSON. It looks no further than the block that has the offset `wanted`. */
  endOfStandardJson(node: Node, wanted: number): number {
    const { index } = this.tree;
    if (!this.usesRaw || index.irregular === 0) return this.usesRaw ? index.end.offset : 0;
    const cursor = index.atNode(node);
    return cursor.forward((span) => span.offset < wanted && span.get(Field.Irregular) === 0)
      ? cursor.offset
      : index.end.offset;
  }

  forEach(container: Container, visit: (value: Value, key: string | undefined) => void): void {
    const { tree } = this;
    const parent = container.start;
    if (container instanceof JqObject) {
      for (const child of children(tree, parent)) visit(this.valueOf(child), tree.key(child) ?? '');
      return;
    }
    const cursor = new ChildCursor(this, parent, parent + 1, tree.after(parent));
    for (let value; (value = cursor.next()) !== undefined;) visit(value, undefined);
  }

  member({ start: parent }: JqObject, key: string): Value | undefined {
    const { tree } = this;
    const end = tree.after(parent);
    let last: Node | undefined;
    for (let child = parent + 1; (child = tree.findKey(child, end, key)) < end; child = tree.after(child)) last = child;
    return last === undefined ? undefined : this.valueOf(last);
  }

  count({ start: parent }: JqArray): number | undefined {
    const { index } = this.tree;
    return parent === 0 && index.asides + index.errors > 0 ? undefined : this.tree.childCount(parent);
  }

  entry({ start: parent }: JqArray, index: number): Value {
    return this.valueOf(this.tree.child(parent, index));
  }

  /** The bytes that a container comes from. Undefined for one that the program has made. */
  rangeOf({ source, start, end }: Container): Range | undefined {
    if (source !== this) return source && { start, end };
    return start === 0 ? { start: 0, end: this.tree.bytes.size } : this.tree.value(start);
  }

  /** Goes through where the children of a container lie in the document, as it was before any change. */
  forEachPlace(container: Container, visit: OnChild): void {
    const { tree } = this;
    if (container.source !== this) return this.raw.forEachPlace(container, visit);
    for (const child of children(tree, container.start))
      if (!this.isTextLine(child))
        visit(tree.start(child), tree.keyEnd(child), tree.valueStart(child), tree.end(child));
  }

  private leafOf(node: Node, kind: Kind): Value {
    const { tree, raw } = this;
    if (kind === Kind.Null) return null;
    const text = tree.text(node);
    // A value that is missing, or that ends where its container is cut off, is not known.
    if (
      kind === Kind.Invalid &&
      (text === '' || (tree.level(node) > 1 && tree.end(node) >= tree.end(tree.parent(node))))
    )
      return null;
    if (kind === Kind.Boolean) return text === 'true';
    if (kind === Kind.Number) return /\d/.test(text) ? numberSpelled(text) : Number(text);
    if (raw.onEscaped && kind === Kind.String) {
      const spelling = tree.bytes.text(tree.valueStart(node), tree.end(node));
      if (spelling !== `"${text}"`) raw.onEscaped(text, spelling);
    }
    return text;
  }
}

/** Reads some children of a container, one after another. Through standard JSON it goes by the bytes, and decodes no block. */
export class ChildCursor {
  /** Where the value that `next` last gave lies in the document. */
  start = -1;
  end = -1;
  /** While the cursor goes by bytes: the offset to go on from, and where the standard JSON ends. Else -1. */
  private offset = -1;
  private standardEnd = -1;
  /** The offset of the first child that is not wanted. */
  private readonly stop: number;
  private readonly isKeyed: boolean;

  /** `node` is the first child to read, and `endNode` the node after the last. */
  constructor(
    private readonly source: TreeSource,
    parent: Node,
    private node: Node,
    private readonly endNode: Node,
  ) {
    const { tree } = source;
    this.isKeyed = isKeyed(tree.kind(parent));
    this.stop = endNode < tree.after(parent) ? tree.start(endNode) : parent === 0 ? tree.bytes.size : tree.end(parent);
  }

  /** Undefined after the last child. */
  next(): Value | undefined {
    const { source } = this;
    const { tree } = source;
    if (this.offset >= 0) {
      const value = this.nextByBytes();
      if (value !== undefined) return value;
    }
    while (this.node < this.endNode && source.isTextLine(this.node)) this.node = tree.after(this.node);
    const { node } = this;
    if (node >= this.endNode) return undefined;
    this.start = tree.valueStart(node);
    this.end = tree.end(node);
    this.node = tree.after(node);
    this.standardEnd = this.isKeyed || this.node >= this.endNode ? -1 : source.endOfStandardJson(this.node, this.stop);
    if (this.standardEnd > this.end && this.standardEnd > tree.start(this.node)) this.offset = tree.start(this.node);
    return source.valueOf(node);
  }

  /** Undefined where the next child must be read through the tree, or there is none. `node` is then set. */
  private nextByBytes(): Value | undefined {
    const { raw, tree } = this.source;
    const { standardEnd } = this;
    // A value that reaches the end of a window is tried once more, in a window that begins with it.
    for (let wanted = 1; ; wanted = MAX_RAW_BYTES) {
      const window = raw.windows.over(this.offset, Math.min(standardEnd, this.offset + wanted));
      const { bytes, start: base } = window;
      const limit = (Math.min(window.end, standardEnd) - base) | 0;
      const isAtEdge = window.end < standardEnd;
      const at = skipPunctuation(bytes, (this.offset - base) | 0);
      const start = base + Math.min(at, limit);
      if (start >= this.stop || (at < limit && bytes[at] === Byte.CloseSquare)) return this.leaveBytes(this.endNode);
      const end = at < limit ? raw.scanValue(bytes, at, limit, start) : limit + 1;
      if (end <= limit - Number(isAtEdge) && end - at <= MAX_RAW_BYTES) {
        this.offset = this.end = base + end;
        return raw.valueAt((this.start = start), this.end);
      }
      if (!isAtEdge || (wanted > 1 && start === this.offset))
        return this.leaveBytes(start < tree.bytes.size ? tree.nodeFrom(start) : this.endNode);
      this.offset = start;
    }
  }

  private leaveBytes(node: Node): undefined {
    this.node = node;
    this.offset = -1;
    return undefined;
  }
}
