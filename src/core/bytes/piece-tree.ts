import { bisect } from '../basics/bisect';
import type { Range } from './source';

/**
 * The piece tree, which describes the content of one version as a sequence of runs. A run is a range of consecutive
 * byte addresses, in the base or in the added bytes (see `FIRST_ADDED_ADDRESS`).
 */

/**
 * A node of an immutable B-tree of runs, as plain data. An edit makes new nodes only on the paths to its changes and
 * shares the rest, so every undo step can keep its whole content.
 */
export interface PieceTree {
  /** 0 for a leaf. */
  height: number;
  /** In a leaf, the first byte address of each run. Otherwise the child nodes. */
  items: number[] | PieceTree[];
  /** Where each item ends, from this node's start. */
  ends: number[];
}

const MAX_ITEMS = 32;

/** The piece tree of an unedited base: one run of `size` bytes. */
export function singleRunTree(size: number): PieceTree {
  return { height: 0, items: [0], ends: [size] };
}

export function sizeOf({ ends }: PieceTree): number {
  return ends.at(-1) ?? 0;
}

/** The runs that make up a range, each as the range of its addresses. */
export function* runsOf({ items, ends }: PieceTree, start = 0, end = Infinity): Generator<Range> {
  for (let index = bisect(ends.length, (each) => ends[each] <= start); index < ends.length; index++) {
    const [item, offset] = [items[index], ends[index - 1] ?? 0];
    const [from, to] = [Math.max(0, start - offset), Math.min(end, ends[index]) - offset];
    if (from >= to) return;
    if (typeof item === 'number') yield { start: item + from, end: item + to };
    else yield* runsOf(item, from, to);
  }
}

/** Builds a piece tree from left to right, out of new runs and ranges of other trees, whose nodes it shares. */
export class PiecesBuilder {
  size = 0;
  /** For each height, the items that are not in a node yet, and their sizes. Lower items come later in the content. */
  private readonly pending: { items: (number | PieceTree)[]; sizes: number[] }[] = [{ items: [], sizes: [] }];
  /** The address at which the last pending run ends, so that a run starting there extends it. -1 if none is pending. */
  private nextAddress = -1;

  add({ start, end }: Range): void {
    if (end === start) return;
    const [{ items, sizes }] = this.pending;
    this.size += end - start;
    if (start === this.nextAddress) {
      sizes[sizes.length - 1] += end - start;
    } else {
      items.push(start);
      sizes.push(end - start);
    }
    this.nextAddress = end;
  }

  /** Adds a range of another tree. Nodes at the range's ends are opened, so that runs which meet there become one. */
  addFrom(pieces: PieceTree, start = 0, end = sizeOf(pieces)): void {
    const { items, ends } = pieces;
    for (let index = bisect(ends.length, (each) => ends[each] <= start); index < ends.length; index++) {
      const [item, offset] = [items[index], ends[index - 1] ?? 0];
      if (offset >= end) return;
      if (typeof item === 'number')
        this.add({ start: item + Math.max(0, start - offset), end: item + Math.min(end, ends[index]) - offset });
      else if (offset > start && ends[index] < end) this.share(item);
      else this.addFrom(item, start - offset, end - offset);
    }
  }

  /** Returns the tree so far. More can be added afterwards. */
  build(): PieceTree {
    let height = 0;
    while (height < this.pending.length - 1 || this.pending[height].items.length > MAX_ITEMS) this.packLevel(height++);
    const { items, sizes } = this.pending[height];
    let root = nodeOf(height, items, sizes);
    while (root.height > 0 && root.items.length === 1) root = root.items[0] as PieceTree;
    return root;
  }

  private share(node: PieceTree): void {
    for (let height = 0; height <= node.height; height++) this.packLevel(height);
    this.push(node);
    this.size += sizeOf(node);
  }

  private push(node: PieceTree): void {
    while (this.pending.length <= node.height + 1) this.pending.push({ items: [], sizes: [] });
    this.pending[node.height + 1].items.push(node);
    this.pending[node.height + 1].sizes.push(sizeOf(node));
  }

  /** Packs the pending items of one height into nodes of even size, which become pending one level up. */
  private packLevel(height: number): void {
    this.nextAddress = -1;
    const { items, sizes } = this.pending[height] ?? { items: [], sizes: [] };
    if (items.length === 0) return;
    this.pending[height] = { items: [], sizes: [] };
    const step = Math.ceil(items.length / Math.ceil(items.length / MAX_ITEMS));
    for (let at = 0; at < items.length; at += step)
      this.push(nodeOf(height, items.slice(at, at + step), sizes.slice(at, at + step)));
  }
}

/** Replaces a range of some content by bytes that have addresses already. */
export interface AddressSplice extends Range {
  addresses: Range[];
}

/** The splices must be in the order of their offsets. `kept` lists the ranges that stay, with their old and new offsets. */
export function spliceAddresses(
  before: PieceTree,
  splices: readonly AddressSplice[],
): { pieces: PieceTree; kept: { from: number; to: number; length: number }[] } {
  const builder = new PiecesBuilder();
  const kept = [];
  let from = 0;
  for (const { start, end, addresses } of [...splices, { start: sizeOf(before), end: 0, addresses: [] }]) {
    if (start > from) kept.push({ from, to: builder.size, length: start - from });
    builder.addFrom(before, from, start);
    for (const range of addresses) builder.add(range);
    from = end;
  }
  return { pieces: builder.build(), kept };
}

function nodeOf(height: number, items: (number | PieceTree)[], sizes: number[]): PieceTree {
  let end = 0;
  return { height, items: [...items] as PieceTree['items'], ends: sizes.map((size) => (end += size)) };
}
