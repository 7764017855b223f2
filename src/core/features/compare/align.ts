import { isKeyed, type Node } from '../../tree/kind';
import { children } from '../../tree/relatives';
import { matchById } from './identity';
import { finderOf, gapsIn, NONE, type SequenceMatcher, stayingIn } from './sequences';
import type { Entries } from './side';

/**
 * Which entry of an array has become which. Every pair is compared afterwards, so a wrong guess here can make the list of
 * differences longer, but never untrue.
 */

const SAMPLED_PAIRS = 200;
const SAMPLED_CHILDREN = 200;

function pick({ side, nodes }: Entries, indices: number[]): Entries {
  return { side, nodes: indices.map((index) => nodes[index]) };
}

function hashesOf({ side, nodes }: Entries): number[] {
  return nodes.map(side.hashOf);
}

/** Of a record's first child, which it likely keeps when it is changed. */
function leadsOf({ side, nodes }: Entries): number[] {
  return nodes.map((node) => side.hashOf(side.tree.after(node) > node + 1 ? node + 1 : node));
}

function hasContainer({ side, nodes }: Entries): boolean {
  return nodes.some((node) => side.tree.isContainer(node));
}

class Alignment {
  constructor(
    private readonly before: Entries,
    private readonly after: Entries,
    readonly partners: Int32Array = new Int32Array(after.nodes.length).fill(NONE),
  ) {}

  /** Within each gap, pairs the entries that have the same of some hash. */
  matchInGaps(matcher: SequenceMatcher, hashes: (entries: Entries) => number[]): void {
    for (const [removed, added] of this.gaps) {
      if (removed.length + added.length === 2) continue;
      matcher
        .matchInOrder(hashes(pick(this.before, removed)), hashes(pick(this.after, added)))
        .forEach((partner, index) => partner !== NONE && this.pair(removed[partner], added[index]));
    }
  }

  /** Pairs the equal containers that are left, wherever they stand. */
  matchMoved(): void {
    const { before, after, partners } = this;
    const taken = new Set(partners);
    const left = ({ side, nodes }: Entries, isFree: (index: number) => boolean): number[] =>
      [...nodes.keys()].filter(
        (index) => isFree(index) && (side.tree.isContainer(nodes[index]) || !side.tree.format.traits.isData),
      );
    const added = left(after, (index) => partners[index] === NONE);
    const removed = added.length > 0 ? left(before, (index) => !taken.has(index)) : [];
    if (removed.length === 0) return;
    const find = finderOf(hashesOf(pick(before, removed)));
    for (const j of added) {
      const found = find(after.side.hashOf(after.nodes[j]));
      if (found !== undefined) this.pair(removed[found], j);
    }
  }

  /** Pairs what is left in each gap by its place. With `mostCost`, only entries that differ no more than that. */
  matchByPlace(mostCost = Infinity): void {
    for (const [removed, added] of this.gaps) {
      for (let i = 0, j = 0; i < removed.length && j < added.length;) {
        const isNear = mostCost === Infinity || this.costOf(removed[i], added[j]) <= mostCost;
        if (isNear && this.pair(removed[i], added[j])) [i, j] = [i + 1, j + 1];
        else if (removed.length - i >= added.length - j) i++;
        else j++;
      }
    }
  }

  /** About how many differences it would give. */
  get cost(): number {
    const { partners } = this;
    const stays = stayingIn(partners);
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

  /** Chunks are the same chunk only if they have the same identifier. */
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
    const [mine, theirs] = [childrenOf(this.before, x), childrenOf(this.after, y)];
    return [...new Set([...mine.keys(), ...theirs.keys()])].filter((key) => mine.get(key) !== theirs.get(key)).length;
  }
}

/** For each later entry, the index of the earlier one that it is, or NONE. */
export function alignEntries(before: Entries, after: Entries, matcher: SequenceMatcher): Int32Array {
  const counts = [before.nodes.length, after.nodes.length];
  const inPlace = new Alignment(before, after);
  const isSingle = counts[0] === 1 && counts[1] === 1;
  const byId = counts.includes(0) ? undefined : matchById(before, after);
  if (counts.includes(0) || (isSingle && !byId?.isSure)) {
    inPlace.matchByPlace();
    return inPlace.partners;
  }
  const alignment = new Alignment(before, after, byId?.partners);
  alignment.matchInGaps(matcher, hashesOf);
  alignment.matchMoved();
  if (!byId && hasContainer(after)) alignment.matchInGaps(matcher, leadsOf);
  // A record with another id is another record, unless nothing else has changed.
  alignment.matchByPlace(byId?.isSure ? 1 : Infinity);
  if (byId?.isSure || counts[0] !== counts[1] || alignment.partners.every((i, j) => i === j)) return alignment.partners;
  inPlace.matchByPlace();
  return (inPlace.cost < alignment.cost ? inPlace : alignment).partners;
}
