import { bisect } from '../basics/bisect';
import type { KeptRange } from './splices';
import { type PieceTree, sizeOf } from './piece-tree';
import type { Range } from './source';

/**
 * Works out which bytes two versions of a document have in common, by comparing the byte addresses in their piece trees
 * (see `FIRST_ADDED_ADDRESS`). No content is read. Undo, backups and the tracking of nodes across edits use this.
 */

/** A run of byte addresses, and its offset in the content. */
type PlacedRun = Range & { offset: number };

function placedRuns({ items, ends }: PieceTree, start = 0, runs: PlacedRun[] = []): PlacedRun[] {
  items.forEach((item, index) => {
    const offset = index === 0 ? 0 : ends[index - 1];
    if (typeof item !== 'number') placedRuns(item, start + offset, runs);
    else if (ends[index] > offset)
      runs.push({ start: item, end: item + (ends[index] - offset), offset: start + offset });
  });
  return runs;
}

/** Maps a byte address to the offset that the byte has in one version's content. */
class ByteAddressMap {
  private readonly runs: (PlacedRun & { maxEnd: number })[];

  constructor(runs: PlacedRun[]) {
    this.runs = runs.map(({ start, end, offset }) => ({ start, end, offset, maxEnd: 0 }));
    // Duplicated content repeats addresses, so runs may overlap. `maxEnd` is the furthest end so far.
    let maxEnd = 0;
    for (const run of this.runs.sort((a, b) => a.start - b.start)) run.maxEnd = maxEnd = Math.max(maxEnd, run.end);
  }

  /**
   * Returns the offset of an address, or undefined if the content lacks it. `length` is how many addresses from there
   * on are likewise present in sequence, or likewise absent.
   */
  find(address: number): { offset: number | undefined; length: number } {
    const run = this.runs.at(bisect(this.runs.length, (index) => this.runs[index].maxEnd <= address));
    if (!run || run.start > address) return { offset: undefined, length: (run?.start ?? Infinity) - address };
    return { offset: run.offset + (address - run.start), length: run.end - address };
  }
}

/** A node of the piece tree, and its offset in the content. */
interface PlacedNode {
  node: PieceTree;
  offset: number;
}

function runsIn(nodes: PlacedNode[]): PlacedRun[] {
  return nodes.reduce((runs: PlacedRun[], { node, offset }) => placedRuns(node, offset, runs), []);
}

function placedChildren({ node, offset }: PlacedNode): PlacedNode[] {
  return (node.items as PieceTree[]).map((child, index) => ({
    node: child,
    offset: offset + (node.ends[index - 1] ?? 0),
  }));
}

/**
 * The ranges of the later content that the earlier content has too, in their later order, with adjacent ranges joined.
 * Only the B-tree nodes that the two do not share are opened, so the cost follows the size of the difference. That can
 * miss a copy of bytes that are also still in their old place; `findsCopies` searches all the earlier content for
 * those.
 */
export function keptBetween(earlier: PieceTree, later: PieceTree, findsCopies = false): KeptRange[] {
  let [oldNodes, newNodes] = [[{ node: earlier, offset: 0 }], [{ node: later, offset: 0 }]];
  const found: KeptRange[] = [];
  for (let height = Math.max(earlier.height, later.height); height >= 0; height--) {
    const places = new Map(oldNodes.toReversed().map(({ node, offset }) => [node, offset]));
    const sharedOffsets = new Set<number>();
    newNodes = newNodes.filter(({ node, offset }) => {
      const from = places.get(node);
      if (from === undefined) return true;
      found.push({ from, to: offset, length: sizeOf(node) });
      sharedOffsets.add(from);
      return false;
    });
    oldNodes = oldNodes.filter(({ offset }) => !sharedOffsets.has(offset));
    const open = (each: PlacedNode): PlacedNode[] =>
      height > 0 && each.node.height === height ? placedChildren(each) : [each];
    [oldNodes, newNodes] = [oldNodes.flatMap(open), newNodes.flatMap(open)];
  }
  const map = new ByteAddressMap(findsCopies ? placedRuns(earlier) : runsIn(oldNodes));
  for (const { start, end, offset } of runsIn(newNodes)) {
    for (let address = start; address < end;) {
      const run = map.find(address);
      const length = Math.min(run.length, end - address);
      if (run.offset !== undefined) found.push({ from: run.offset, to: offset + (address - start), length });
      address += length;
    }
  }
  const joined: KeptRange[] = [];
  for (const run of found.sort((a, b) => a.to - b.to)) {
    const last = joined.at(-1);
    if (last && last.from + last.length === run.from && last.to + last.length === run.to) last.length += run.length;
    else joined.push(run);
  }
  return joined;
}

/** Maps an offset in the later content to the earlier content. Undefined for a byte that is new. */
export function earlierOffset(kept: readonly KeptRange[], offset: number): number | undefined {
  const run = kept.at(bisect(kept.length, (index) => kept[index].to + kept[index].length <= offset));
  return run && run.to <= offset ? run.from + (offset - run.to) : undefined;
}
