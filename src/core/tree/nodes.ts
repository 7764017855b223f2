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
 * Reads a document of any format as nodes: their kinds, keys, text, offsets, parents and children. Every answer comes
 * from the index and one or two decoded blocks, whatever the size of the file. While the index is still growing, the
 * answers describe the part that it covers.
 */
export class Nodes {
  /** The decoded block that was used last. */
  private decoded = new DecodedBlock();
  private readonly cache: BlockCache;
  /** Caches, for each level, the last `after` that had to be looked up in the index. */
  private readonly cachedAfters: { node: Node; after: Node }[] = [];
  /**
   * Lets `child` resume: the first node of the block where it last found a distant child, and the child index there.
   */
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

  /** Node 0 for a file of records, node 1 for a single value, and NO_NODE where nothing could be read. */
  get root(): Node {
    if (!this.holdsRecords && this.rootCheckedAt < this.nodeCount) {
      this.holdsRecords = this.reader.records || (this.nodeCount > 1 && this.after(1) < this.nodeCount);
      this.rootCheckedAt = this.nodeCount;
    }
    return this.holdsRecords ? 0 : this.nodeCount > 1 ? 1 : NO_NODE;
  }

  /** Makes the node's block the current one, and returns the node's index in the columns of `blockOf(node)`. */
  row(node: Node): number {
    const row = node - this.decoded.firstNode;
    return row >= 0 && row < this.decoded.count ? row | 0 : this.loadBlockOf(node);
  }

  /** The decoded block that holds a node. Use it at once: reading a node of another block may overwrite it. */
  blockOf(node: Node): DecodedBlock {
    this.row(node);
    return this.decoded;
  }

  /** Whether a range of nodes lies in the block that was used last, so that reading it decodes nothing. */
  isDecoded(from: Node, to: Node): boolean {
    const { firstNode, count } = this.decoded;
    return from >= firstNode && to <= firstNode + count;
  }

  /** Returns a range of bytes, perhaps as a view into a decoded block, so reading another node may overwrite them. */
  borrowBytes(start: number, end: number): Buffer {
    const { raw, offset } = this.decoded;
    return start >= offset && end <= offset + raw.length
      ? raw.subarray(start - offset, end - offset)
      : this.bytes.slice(start, end);
  }

  private loadBlockOf(node: Node): number {
    this.decoded = this.cache.load(node);
    return (node - this.decoded.firstNode) | 0;
  }

  /** Like `blockOf`, but rescans the block if it was decoded without its problems. */
  blockWithProblems(node: Node): DecodedBlock {
    this.row(node);
    if (this.decoded.lacksProblems) this.cache.scan(this.decoded, this.index.atNode(node));
    return this.decoded;
  }

  kind(node: Node): Kind {
    const row = this.row(node);
    return this.decoded.kinds[row];
  }

  isContainer(node: Node): boolean {
    return isContainer(this.kind(node));
  }

  /** The depth below node 0, which is what the index counts in. */
  level(node: Node): number {
    const row = this.row(node);
    return this.decoded.depths[row];
  }

  /** The depth below the root. */
  depth(node: Node): number {
    return this.level(node) - this.root;
  }

  start(node: Node): number {
    const row = this.row(node);
    return this.decoded.starts[row];
  }

  keyEnd(node: Node): number {
    const row = this.row(node);
    return this.decoded.keyEnds[row];
  }

  valueStart(node: Node): number {
    const row = this.row(node);
    return this.decoded.valueStarts[row];
  }

  end(node: Node): number {
    const row = this.row(node);
    if (this.decoded.ends[row] !== ELSEWHERE) return this.decoded.ends[row];
    const level = this.decoded.depths[row];
    this.row(this.after(node) - 1);
    return this.decoded.inheritedEnds.get(level) ?? this.index.end.offset;
  }

  /** The node's bytes without its key. */
  value(node: Node): Range {
    return { start: this.valueStart(node), end: this.end(node) };
  }

  /** The node's key, or undefined if it has none. A long key may be cut, but not below `limit` characters. */
  key(node: Node, limit = Infinity): string | undefined {
    const row = this.row(node);
    const { decoded } = this;
    const number = decoded.keyNumbers[row];
    return number === 0
      ? this.reader.key(decoded, row, limit)
      : (decoded.keys[number] ??= this.reader.key(decoded, row, Infinity));
  }

  /** Returns the first node whose key is `key` among `from` and its later siblings before `end`, or else `end`. */
  findKey(from: Node, end: Node, key: string): Node {
    for (let node = from; node < end; node = this.after(node)) {
      const row = this.row(node);
      node += (this.reader.skipOtherKeys?.(this.decoded, row, row + end - node, key) ?? row) - row;
      if (node === end || this.key(node, key.length + 1) === key) return node;
    }
    return end;
  }

  /** A leaf's decoded text: all of it, or at least the first `limit` characters. */
  text(node: Node, limit = Infinity): string {
    const row = this.row(node);
    if (limit === Infinity) checkTextSize(this.decoded.ends[row] - this.decoded.valueStarts[row]);
    return this.reader.text(this.decoded, row, limit);
  }

  /** A leaf's decoded text, however long. */
  textPieces(node: Node): Iterable<string> {
    const value = this.value(node);
    return value.end - value.start <= 2 ** 16 ? [this.text(node)] : this.reader.textPieces(value, this.kind(node));
  }

  /** The first node after all descendants of a node. It may be `nodeCount`. */
  after(node: Node): Node {
    const row = this.row(node);
    const { afters, firstNode, depths, count } = this.decoded;
    return afters[row] === ELSEWHERE
      ? this.afterFromIndex(node, firstNode + count, depths[row])
      : firstNode + afters[row];
  }

  private afterFromIndex(node: Node, from: Node, level: number): Node {
    if (this.cachedAfters[level]?.node === node) return this.cachedAfters[level].after;
    const after = this.select(from, level, 0);
    if (after < this.nodeCount || this.index.complete) this.cachedAfters[level] = { node, after };
    return after;
  }

  /** False while the index has not reached the node's end, so that its counts may still rise. */
  isFinal(node: Node): boolean {
    return this.index.complete || this.after(node) < this.nodeCount || this.index.end.depth <= this.level(node);
  }

  parent(node: Node): Node {
    if (node === this.root) return NO_NODE;
    const row = this.row(node);
    const { firstNode, depths, inheritedNodes } = this.decoded;
    const parentRow = this.decoded.link().parents[row];
    if (parentRow !== ELSEWHERE) return firstNode + parentRow;
    const level = depths[row] - 1;
    const known = inheritedNodes.get(level);
    if (known !== undefined) return known;
    const cursor = this.index.atNode(firstNode);
    cursor.backward((span) => span.lowestDepth > level);
    let parent = cursor.endNode - 1;
    while (this.level(parent) > level) parent--;
    this.row(node);
    this.decoded.inheritedNodes.set(level, parent);
    return parent;
  }

  /** The node's index among its siblings. */
  childIndex(node: Node): number {
    const row = this.row(node);
    const { firstNode, depths, inheritedChildren } = this.decoded;
    const { parents, indices } = this.decoded.link();
    if (parents[row] !== ELSEWHERE || node === 0) return indices[row];
    const level = depths[row];
    let before = inheritedChildren.get(level);
    if (before === undefined) {
      before = node === this.root ? 0 : this.count(this.parent(node) + 1, firstNode, level);
      this.row(node);
      this.decoded.inheritedChildren.set(level, before);
    }
    return before + indices[row];
  }

  childCount(node: Node): number {
    return this.count(node + 1, this.after(node), this.level(node) + 1);
  }

  /** The child at `index`, or NO_NODE. */
  child(node: Node, index: number): Node {
    if (!Number.isInteger(index) || index < 0) return NO_NODE;
    const { bookmark } = this;
    const isBookmarked = bookmark.parent === node && bookmark.index <= index;
    const { level, end } = isBookmarked ? bookmark : { level: this.level(node) + 1, end: this.after(node) };
    const from = isBookmarked ? bookmark.from : node + 1;
    const child = this.select(from, level, isBookmarked ? index - bookmark.index : index, end);
    if (child >= end) return NO_NODE;
    const { firstNode } = this.decoded;
    if (firstNode > from && this.index.complete)
      this.bookmark = { parent: node, level, end, from: firstNode, index: index - this.count(firstNode, child, level) };
    return child;
  }

  /** Counts the nodes in `[from, to)` that are no deeper than `level`. */
  count(from: Node, to: Node, level: number): number {
    if (level === Infinity) return to - from;
    let total = 0;
    for (let node = from; node < to;) {
      const first = this.row(node);
      const { decoded } = this;
      const { depths, count, firstNode } = decoded;
      const last = Math.min(count, to - firstNode);
      for (let row = first; row < last; row = decoded.nextRowAtLevel(row, level)) if (depths[row] <= level) total++;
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

  /** Among the nodes in `[from, to)` that are no deeper than `level`, skips `skip` and returns the next, or `to`. */
  select(from: Node, level: number, skip: number, to = this.nodeCount): Node {
    if (level === Infinity) return Math.min(from + skip, to);
    let left = skip;
    for (let node = from; node < to;) {
      if (node < this.decoded.firstNode || node >= this.decoded.firstNode + this.decoded.count) {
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
      const { decoded } = this;
      const { depths, count, firstNode } = decoded;
      const last = Math.min(count, to - firstNode);
      for (let row = first; row < last; row = decoded.nextRowAtLevel(row, level))
        if (depths[row] <= level && left-- === 0) return firstNode + row;
      node = firstNode + last;
    }
    return to;
  }

  /** The last node that starts at or before an offset. */
  nodeFrom(offset: number): Node {
    const { decoded } = this;
    if (decoded.count === 0 || offset < decoded.offset || offset >= decoded.endOffset) {
      this.row(Math.min(this.index.atOffset(offset).node, this.nodeCount - 1));
    }
    const { starts, count, firstNode } = this.decoded;
    return firstNode + Math.max(0, bisect(count, (row) => starts[row] <= offset) - 1);
  }
}
