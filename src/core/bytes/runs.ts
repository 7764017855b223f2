import { bisect } from '../basics/bisect';
import type { Range } from './source';

/**
 * Content as runs of addresses, in a B-tree that never changes. An edit makes new nodes only on the ways to its own
 * places and shares the rest, so every undo step can keep the whole content. Plain data.
 */
export interface Pieces {
  /** 0 for a leaf. */
  height: number;
  /** Of a leaf the first address of each run, and otherwise the children. */
  items: number[] | Pieces[];
  /** Where each item ends, from this node's start. */
  ends: number[];
}

const MOST_ITEMS = 32;

export function wholeOf(size: number): Pieces {
  return { height: 0, items: [0], ends: [size] };
}

export function sizeOf({ ends }: Pieces): number {
  return ends.at(-1) ?? 0;
}

/** The runs that make up a range, each as the range of its addresses. */
export function* runsOf({ items, ends }: Pieces, start = 0, end = Infinity): Generator<Range> {
  for (let index = bisect(ends.length, (each) => ends[each] <= start); index < ends.length; index++) {
    const [item, offset] = [items[index], ends[index - 1] ?? 0];
    const [from, to] = [Math.max(0, start - offset), Math.min(end, ends[index]) - offset];
    if (from >= to) return;
    if (typeof item === 'number') yield { start: item + from, end: item + to };
    else yield* runsOf(item, from, to);
  }
}

export class PiecesBuilder {
  size = 0;
  /** By height: the items for nodes that are yet to be made, with their sizes. The lower they are, the later they come. */
  private readonly waiting: { items: (number | Pieces)[]; sizes: number[] }[] = [{ items: [], sizes: [] }];
  private nextAddress = -1;

  add({ start, end }: Range): void {
    if (end === start) return;
    const [{ items, sizes }] = this.waiting;
    this.size += end - start;
    if (start === this.nextAddress) {
      sizes[sizes.length - 1] += end - start;
    } else {
      items.push(start);
      sizes.push(end - start);
    }
    this.nextAddress = end;
  }

  /** Adds a range of other content. Nodes at the range's ends are opened, so that runs which meet there become one. */
  addFrom(pieces: Pieces, start = 0, end = sizeOf(pieces)): void {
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

  /** The builder can go on afterwards. */
  build(): Pieces {
    let height = 0;
    while (height < this.waiting.length - 1 || this.waiting[height].items.length > MOST_ITEMS) this.close(height++);
    const { items, sizes } = this.waiting[height];
    let root = nodeOf(height, items, sizes);
    while (root.height > 0 && root.items.length === 1) root = root.items[0] as Pieces;
    return root;
  }

  private share(node: Pieces): void {
    for (let height = 0; height <= node.height; height++) this.close(height);
    this.push(node);
    this.size += sizeOf(node);
  }

  private push(node: Pieces): void {
    while (this.waiting.length <= node.height + 1) this.waiting.push({ items: [], sizes: [] });
    this.waiting[node.height + 1].items.push(node);
    this.waiting[node.height + 1].sizes.push(sizeOf(node));
  }

  /** Makes nodes of even size of the items at a height. */
  private close(height: number): void {
    this.nextAddress = -1;
    const { items, sizes } = this.waiting[height] ?? { items: [], sizes: [] };
    if (items.length === 0) return;
    this.waiting[height] = { items: [], sizes: [] };
    const step = Math.ceil(items.length / Math.ceil(items.length / MOST_ITEMS));
    for (let at = 0; at < items.length; at += step)
      this.push(nodeOf(height, items.slice(at, at + step), sizes.slice(at, at + step)));
  }
}

function nodeOf(height: number, items: (number | Pieces)[], sizes: number[]): Pieces {
  let end = 0;
  return { height, items: [...items] as Pieces['items'], ends: sizes.map((size) => (end += size)) };
}
