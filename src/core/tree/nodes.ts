import { bisect } from '../basics/bisect';
import { checkTextSize } from '../basics/limits';
import type { Bytes } from '../bytes/bytes';
import type { Range } from '../bytes/source';
import type { BlockIndex } from './index/block-index';
import { isContainer, type Kind, NO_NODE, type Node } from './kind';
import { ELSEWHERE, DecodedBlock } from './decoded-block';
import type { Reader } from './reader';
import { type Access, BlockCache } from './block-cache';

/**
 * A document of any format as nodes. Every answer comes from the index and one or two decoded blocks, whatever the
 * size of the file. While the index is still growing, the answers describe the part that it covers.
 */
export class Nodes {
  /** The decoded block that was used last. */
  private table = new DecodedBlock();
  private readonly cache: BlockCache;
  /** By level: the last container whose end was looked up in the index. */
  private readonly farAfters: { node: Node; after: Node }[] = [];
  /** The block in which a far child was last found, and the index of the first child there. */
  private bookmark = { parent: NO_NODE, level: 0, end: 0, from: 0, index: 0 };
  private holdsRecords = false;
  private rootCheckedAt = 0;

  constructor(
    readonly bytes: Bytes,
    readonly reader: Reader,
    readonly index: BlockIndex,
    access: Access = 'random',
  ) {
    this.cache = new BlockCache(reader, index, access);
  }

  /** One past the last node. */
  get nodeCount(): number {
    return this.index.end.node;
  }

  /** NO_NODE where nothing could be read. */
  get root(): Node {
    if (!this.holdsRecords && this.rootCheckedAt < this.nodeCount) {
      this.holdsRecords = this.reader.records || (this.nodeCount > 1 && this.after(1) < this.nodeCount);
      this.rootCheckedAt = this.nodeCount;
    }
    return this.holdsRecords ? 0 : this.nodeCount > 1 ? 1 : NO_NODE;
  }

  /** A node's index in the columns of its `blockOf`. */
  row(node: Node): number {
    const row = node - this.table.firstNode;
    return row >= 0 && row < this.table.count ? row | 0 : this.turnTo(node);
  }

  /** The decoded block that holds a node. Reading a node of another block may overwrite it, so use it at once. */
  blockOf(node: Node): DecodedBlock {
    this.row(node);
    return this.table;
  }

  /** Whether a range of nodes lies in the block that was used last, so that reading it decodes nothing. */
  isDecoded(from: Node, to: Node): boolean {
    const { firstNode, count } = this.table;
    return from >= firstNode && to <= firstNode + count;
  }

  /** Some bytes of the content. They may be a part of a decoded block, so reading another node may overwrite them. */
  borrowBytes(start: number, end: number): Buffer {
    const { raw, offset } = this.table;
    return start >= offset && end <= offset + raw.length
      ? raw.subarray(start - offset, end - offset)
      : this.bytes.slice(start, end);
  }

  private turnTo(node: Node): number {
    this.table = this.cache.load(node);
    return (node - this.table.firstNode) | 0;
  }

  /** The table that holds a node, with its problems. */
  scanned(node: Node): DecodedBlock {
    this.row(node);
    if (this.table.lacksProblems) this.cache.scan(this.table, this.index.atNode(node));
    return this.table;
  }

  kind(node: Node): Kind {
    const row = this.row(node);
    return this.table.kinds[row];
  }

  isContainer(node: Node): boolean {
    return isContainer(this.kind(node));
  }

  /** The depth below node 0, which is what the index counts in. */
  level(node: Node): number {
    const row = this.row(node);
    return this.table.depths[row];
  }

  /** The depth below the root. */
  depth(node: Node): number {
    return this.level(node) - this.root;
  }

  start(node: Node): number {
    const row = this.row(node);
    return this.table.starts[row];
  }

  keyEnd(node: Node): number {
    const row = this.row(node);
    return this.table.keyEnds[row];
  }

  valueStart(node: Node): number {
    const row = this.row(node);
    return this.table.valueStarts[row];
  }

  end(node: Node): number {
    const row = this.row(node);
    if (this.table.ends[row] !== ELSEWHERE) return this.table.ends[row];
    const level = this.table.depths[row];
    this.row(this.after(node) - 1);
    return this.table.inheritedEnds.get(level) ?? this.index.end.offset;
  }

  /** The node's bytes without its key. */
  value(node: Node): Range {
    return { start: this.valueStart(node), end: this.end(node) };
  }

  key(node: Node, limit = Infinity): string | undefined {
    const row = this.row(node);
    const { table } = this;
    const number = table.keyNumbers[row];
    return number === 0
      ? this.reader.key(table, row, limit)
      : (table.keys[number] ??= this.reader.key(table, row, Infinity));
  }

  /** The first of a node and its later siblings before `end` that has a key, or `end`. */
  findKey(from: Node, end: Node, key: string): Node {
    for (let node = from; node < end; node = this.after(node)) {
      const row = this.row(node);
      node += (this.reader.skipOtherKeys?.(this.table, row, row + end - node, key) ?? row) - row;
      if (node === end || this.key(node, key.length + 1) === key) return node;
    }
    return end;
  }

  /** A leaf's decoded text: all of it, or at least the first `limit` characters. */
  text(node: Node, limit = Infinity): string {
    const row = this.row(node);
    if (limit === Infinity) checkTextSize(this.table.ends[row] - this.table.valueStarts[row]);
    return this.reader.text(this.table, row, limit);
  }

  /** A leaf's decoded text, however long. */
  textPieces(node: Node): Iterable<string> {
    const value = this.value(node);
    return value.end - value.start <= 2 ** 16 ? [this.text(node)] : this.reader.textPieces(value, this.kind(node));
  }

  /** The first node after all descendants of a node. It may be `nodeCount`. */
  after(node: Node): Node {
    const row = this.row(node);
    const { afters, firstNode, depths, count } = this.table;
    return afters[row] === ELSEWHERE ? this.farAfter(node, firstNode + count, depths[row]) : firstNode + afters[row];
  }

  private farAfter(node: Node, from: Node, level: number): Node {
    if (this.farAfters[level]?.node === node) return this.farAfters[level].after;
    const after = this.select(from, level, 0);
    if (after < this.nodeCount || this.index.complete) this.farAfters[level] = { node, after };
    return after;
  }

  /** False while the index has not reached the node's end, so that its counts may still rise. */
  isFinal(node: Node): boolean {
    return this.index.complete || this.after(node) < this.nodeCount || this.index.end.depth <= this.level(node);
  }

  parent(node: Node): Node {
    if (node === this.root) return NO_NODE;
    const row = this.row(node);
    const { firstNode, depths, inheritedNodes } = this.table;
    const parentRow = this.table.link().parents[row];
    if (parentRow !== ELSEWHERE) return firstNode + parentRow;
    const level = depths[row] - 1;
    const known = inheritedNodes.get(level);
    if (known !== undefined) return known;
    const cursor = this.index.atNode(firstNode);
    cursor.backward((span) => span.lowestDepth > level);
    let parent = cursor.endNode - 1;
    while (this.level(parent) > level) parent--;
    this.row(node);
    this.table.inheritedNodes.set(level, parent);
    return parent;
  }

  /** The node's index among its siblings. */
  childIndex(node: Node): number {
    const row = this.row(node);
    const { firstNode, depths, inheritedChildren } = this.table;
    const { parents, indices } = this.table.link();
    if (parents[row] !== ELSEWHERE || node === 0) return indices[row];
    const level = depths[row];
    let before = inheritedChildren.get(level);
    if (before === undefined) {
      before = node === this.root ? 0 : this.count(this.parent(node) + 1, firstNode, level);
      this.row(node);
      this.table.inheritedChildren.set(level, before);
    }
    return before + indices[row];
  }

  childCount(node: Node): number {
    return this.count(node + 1, this.after(node), this.level(node) + 1);
  }

  child(node: Node, index: number): Node {
    if (!Number.isInteger(index) || index < 0) return NO_NODE;
    const { bookmark } = this;
    const isMarked = bookmark.parent === node && bookmark.index <= index;
    const { level, end } = isMarked ? bookmark : { level: this.level(node) + 1, end: this.after(node) };
    const from = isMarked ? bookmark.from : node + 1;
    const child = this.select(from, level, isMarked ? index - bookmark.index : index, end);
    if (child >= end) return NO_NODE;
    const { firstNode } = this.table;
    if (firstNode > from && this.index.complete)
      this.bookmark = { parent: node, level, end, from: firstNode, index: index - this.count(firstNode, child, level) };
    return child;
  }

  /** How many of the nodes from `from` up to `to` lie at `level` or above it. */
  count(from: Node, to: Node, level: number): number {
    if (level === Infinity) return to - from;
    let total = 0;
    for (let node = from; node < to;) {
      const first = this.row(node);
      const { table } = this;
      const { depths, count, firstNode } = table;
      const last = Math.min(count, to - firstNode);
      for (let row = first; row < last; row = table.nextAbove(row, level)) if (depths[row] <= level) total++;
      node = firstNode + last;
      if (node === to) break;
      const cursor = this.index.atNode(node);
      cursor.forward((span) => {
        const inSpan = span.endNode <= to ? span.countAtMost(level) : NaN;
        if (inSpan >= 0) total += inSpan;
        return inSpan >= 0;
      });
      node = cursor.node;
    }
    return total;
  }

  /** Passes `skip` nodes at `level` or above it, starting at `from`, and returns the next such node, or `to`. */
  select(from: Node, level: number, skip: number, to = this.nodeCount): Node {
    if (level === Infinity) return Math.min(from + skip, to);
    let left = skip;
    for (let node = from; node < to;) {
      if (node < this.table.firstNode || node >= this.table.firstNode + this.table.count) {
        const cursor = this.index.atNode(node);
        if (cursor.node === node) {
          cursor.forward((span) => {
            const inSpan = span.node < to ? span.countAtMost(level) : NaN;
            const passed = inSpan <= left;
            if (passed) left -= inSpan;
            return passed;
          });
          node = cursor.node;
          if (node >= to) break;
        }
      }
      const first = this.row(node);
      const { table } = this;
      const { depths, count, firstNode } = table;
      const last = Math.min(count, to - firstNode);
      for (let row = first; row < last; row = table.nextAbove(row, level))
        if (depths[row] <= level && left-- === 0) return firstNode + row;
      node = firstNode + last;
    }
    return to;
  }

  /** The last node that starts at or before an offset. */
  nodeFrom(offset: number): Node {
    const { table } = this;
    if (table.count === 0 || offset < table.offset || offset >= table.endOffset) {
      this.row(Math.min(this.index.atOffset(offset).node, this.nodeCount - 1));
    }
    const { starts, count, firstNode } = this.table;
    return firstNode + Math.max(0, bisect(count, (row) => starts[row] <= offset) - 1);
  }
}
