import { bisect } from '../basics/bisect';
import type { Kept } from './pieces';
import { type Pieces, sizeOf } from './runs';
import type { Range } from './source';

/** A run, and where it lies in its content. */
type PlacedRun = Range & { offset: number };

function placedRuns({ items, ends }: Pieces, start = 0, runs: PlacedRun[] = []): PlacedRun[] {
  items.forEach((item, index) => {
    const offset = index === 0 ? 0 : ends[index - 1];
    if (typeof item !== 'number') placedRuns(item, start + offset, runs);
    else if (ends[index] > offset)
      runs.push({ start: item, end: item + (ends[index] - offset), offset: start + offset });
  });
  return runs;
}

/** Finds bytes in a content by their addresses, which is how a place is followed from one version to another. */
class AddressMap {
  private readonly runs: (PlacedRun & { reach: number })[];

  constructor(runs: PlacedRun[]) {
    this.runs = runs.map(({ start, end, offset }) => ({ start, end, offset, reach: 0 }));
    // A duplicate holds addresses a second time, so runs may overlap. `reach` is the furthest end so far.
    let reach = 0;
    for (const run of this.runs.sort((a, b) => a.start - b.start)) run.reach = reach = Math.max(reach, run.end);
  }

  /** How many addresses from this one on are all present, from `offset`, or else all absent. */
  find(address: number): { offset: number | undefined; length: number } {
    const run = this.runs.at(bisect(this.runs.length, (index) => this.runs[index].reach <= address));
    if (!run || run.start > address) return { offset: undefined, length: (run?.start ?? Infinity) - address };
    return { offset: run.offset + (address - run.start), length: run.end - address };
  }
}

interface PlacedNode {
  node: Pieces;
  offset: number;
}

function runsIn(nodes: PlacedNode[]): PlacedRun[] {
  return nodes.reduce((runs: PlacedRun[], { node, offset }) => placedRuns(node, offset, runs), []);
}

function opened({ node, offset }: PlacedNode): PlacedNode[] {
  return (node.items as Pieces[]).map((child, index) => ({
    node: child,
    offset: offset + (node.ends[index - 1] ?? 0),
  }));
}

/**
 * The bytes of the later content that the earlier has too, in their later order and with runs that go on joined. It
 * looks only into the nodes that the two do not share, so it costs as much as they differ. That can miss a copy of bytes
 * that are also still in their place, which `findsCopies` looks through all the earlier content for.
 */
export function keptBetween(earlier: Pieces, later: Pieces, findsCopies = false): Kept[] {
  let [olds, news] = [[{ node: earlier, offset: 0 }], [{ node: later, offset: 0 }]];
  const found: Kept[] = [];
  for (let height = Math.max(earlier.height, later.height); height >= 0; height--) {
    const places = new Map(olds.toReversed().map(({ node, offset }) => [node, offset]));
    const taken = new Set<number>();
    news = news.filter(({ node, offset }) => {
      const from = places.get(node);
      if (from === undefined) return true;
      found.push({ from, to: offset, length: sizeOf(node) });
      taken.add(from);
      return false;
    });
    olds = olds.filter(({ offset }) => !taken.has(offset));
    const open = (each: PlacedNode): PlacedNode[] =>
      height > 0 && each.node.height === height ? opened(each) : [each];
    [olds, news] = [olds.flatMap(open), news.flatMap(open)];
  }
  const map = new AddressMap(findsCopies ? placedRuns(earlier) : runsIn(olds));
  for (const { start, end, offset } of runsIn(news)) {
    for (let address = start; address < end;) {
      const run = map.find(address);
      const length = Math.min(run.length, end - address);
      if (run.offset !== undefined) found.push({ from: run.offset, to: offset + (address - start), length });
      address += length;
    }
  }
  const joined: Kept[] = [];
  for (const run of found.sort((a, b) => a.to - b.to)) {
    const last = joined.at(-1);
    if (last && last.from + last.length === run.from && last.to + last.length === run.to) last.length += run.length;
    else joined.push(run);
  }
  return joined;
}

/** Where a byte of the later content was in the earlier, if it was there. */
export function earlierOffset(kept: readonly Kept[], offset: number): number | undefined {
  const run = kept.at(bisect(kept.length, (index) => kept[index].to + kept[index].length <= offset));
  return run && run.to <= offset ? run.from + (offset - run.to) : undefined;
}
