import { isKeyed, type Node } from '../../tree/kind';
import { children } from '../../tree/relatives';
import { matchById } from './match-by-id';
import { createIndexFinder, gapsIn, NONE, type SequenceMatcher, markUnmoved } from './sequences';
import type { Entries } from './side';

/**
 * Decides which entry of the earlier array corresponds to which entry of the later array. Entries are paired by an id
 * member, then by equal hashes, then by their first child, and last by position. `differences.ts` compares every pair
 * afterwards, so a wrong guess here can make the list of differences longer, but never untrue.
 */

const SAMPLED_PAIRS = 200;
const SAMPLED_CHILDREN = 200;

function pick({ side, nodes }: Entries, indices: number[]): Entries {
  return { side, nodes: indices.map((index) => nodes[index]) };
}

function hashesOf({ side, nodes }: Entries): number[] {
  return nodes.map(side.hashOf);
}

/**
 * The hash of each entry's first child, which a changed record likely keeps. An entry without children gives its own.
 */
function firstChildHashesOf({ side, nodes }: Entries): number[] {
  return nodes.map((node) => side.hashOf(side.tree.after(node) > node + 1 ? node + 1 : node));
}

function hasContainer({ side, nodes }: Entries): boolean {
  return nodes.some((node) => side.tree.isContainer(node));
}

/**
 * A pairing under construction. `partners[j]` is the index of the earlier entry that is paired with later entry `j`, or
 * NONE. A gap is the unpaired entries of both sides between two pairs that have not moved.
 */
class Alignment {
  constructor(
    private readonly before: Entries,
    private readonly after: Entries,
    readonly partners: Int32Array = new Int32Array(after.nodes.length).fill(NONE),
  ) {}

  /** Within each gap, pairs the entries for which `hashes` gives equal values. */
  matchInGaps(matcher: SequenceMatcher, hashes: (entries: Entries) => number[]): void {
    for (const [removed, added] of this.gaps) {
      if (removed.length + added.length === 2) continue;
      matcher
        .matchInOrder(hashes(pick(this.before, removed)), hashes(pick(this.after, added)))
        .forEach((partner, index) => partner !== NONE && this.pair(removed[partner], added[index]));
    }
  }

  /** Pairs the remaining equal containers (in NLF, any equal nodes), wherever they stand. */
  matchMoved(): void {
    const { before, after, partners } = this;
    const taken = new Set(partners);
    const unpaired = ({ side, nodes }: Entries, isFree: (index: number) => boolean): number[] =>
      [...nodes.keys()].filter(
        (index) => isFree(index) && (side.tree.isContainer(nodes[index]) || !side.tree.format.traits.isData),
      );
    const added = unpaired(after, (index) => partners[index] === NONE);
    const removed = added.length > 0 ? unpaired(before, (index) => !taken.has(index)) : [];
    if (removed.length === 0) return;
    const find = createIndexFinder(hashesOf(pick(before, removed)));
    for (const j of added) {
      const found = find(after.side.hashOf(after.nodes[j]));
      if (found !== undefined) this.pair(removed[found], j);
    }
  }

  /** Pairs the remaining entries of each gap by position, unless more than `maxCost` of their children differ. */
  matchByPosition(maxCost = Infinity): void {
    for (const [removed, added] of this.gaps) {
      for (let i = 0, j = 0; i < removed.length && j < added.length;) {
        const isNear = maxCost === Infinity || this.costOf(removed[i], added[j]) <= maxCost;
        if (isNear && this.pair(removed[i], added[j])) [i, j] = [i + 1, j + 1];
        else if (removed.length - i >= added.length - j) i++;
        else j++;
      }
    }
  }

  /** An estimate of how many differences this alignment would give. */
  get cost(): number {
    const { partners } = this;
    const stays = markUnmoved(partners);
    const paired = [...partners.keys()].filter((j) => partners[j] !== NONE);
    const step = Math.ceil(paired.length / SAMPLED_PAIRS);
    const sample = paired.filter((_, index) => index % step === 0);
    const changes =
      (sample.reduce((total, j) => total + this.costOf(partners[j], j), 0) * paired.length) / (sample.length || 1);
    const moves = paired.filter((j) => !stays[j]).length;
    return changes + moves + this.before.nodes.length + partners.length - 2 * paired.length;
  }

  private get gaps(): [number[], number[]][] {
    return [...gapsIn(this.partners, this.before.nodes.length)];
  }

  /** Pairs two entries, or returns false if they are NLF chunks with different identifiers. */
  private pair(i: number, j: number): boolean {
    const { before, after } = this;
    const fits =
      before.side.tree.format.traits.isData ||
      before.side.tree.key(before.nodes[i]) === after.side.tree.key(after.nodes[j]);
    if (fits) this.partners[j] = i;
    return fits;
  }

  /** How many children of two entries differ. */
  private costOf(i: number, j: number): number {
    const [x, y] = [this.before.nodes[i], this.after.nodes[j]];
    if (!this.before.side.tree.isContainer(x) && !this.after.side.tree.isContainer(y))
      return Number(this.before.side.hashOf(x) !== this.after.side.hashOf(y));
    const childrenOf = ({ side }: Entries, parent: Node): Map<unknown, number> => {
      const { tree } = side;
      const hashes = new Map<unknown, number>(
        tree.after(parent) === parent + 1 ? [[undefined, side.hashOf(parent)]] : [],
      );
      for (const child of children(tree, parent))
        if (
          hashes.set(isKeyed(tree.kind(parent)) ? tree.key(child) : hashes.size, side.hashOf(child)).size ===
          SAMPLED_CHILDREN
        )
          break;
      return hashes;
    };
    const [earlierHashes, laterHashes] = [childrenOf(this.before, x), childrenOf(this.after, y)];
    return [...new Set([...earlierHashes.keys(), ...laterHashes.keys()])].filter(
      (key) => earlierHashes.get(key) !== laterHashes.get(key),
    ).length;
  }
}

/** For each later entry, the index of the corresponding earlier entry, or NONE. */
export function alignEntries(before: Entries, after: Entries, matcher: SequenceMatcher): Int32Array {
  const counts = [before.nodes.length, after.nodes.length];
  const byPosition = new Alignment(before, after);
  const isSingle = counts[0] === 1 && counts[1] === 1;
  const byId = counts.includes(0) ? undefined : matchById(before, after);
  if (counts.includes(0) || (isSingle && !byId?.isSure)) {
    byPosition.matchByPosition();
    return byPosition.partners;
  }
  const alignment = new Alignment(before, after, byId?.partners);
  alignment.matchInGaps(matcher, hashesOf);
  alignment.matchMoved();
  if (!byId && hasContainer(after)) alignment.matchInGaps(matcher, firstChildHashesOf);
  // A record with another id is another record, unless nothing else has changed.
  alignment.matchByPosition(byId?.isSure ? 1 : Infinity);
  if (byId?.isSure || counts[0] !== counts[1] || alignment.partners.every((i, j) => i === j)) return alignment.partners;
  byPosition.matchByPosition();
  return (byPosition.cost < alignment.cost ? byPosition : alignment).partners;
}
