import { bisect } from '../../basics/bisect';
import { MAX_KEPT_MATCHES } from '../../basics/limits';
import type { Hit, Node } from '../../tree/kind';

/**
 * Stores the matches that the job `findMatches` emits, in the document's thread, and looks them up by index or by node.
 */

/**
 * A search emits entries of three numbers: a match with its packed key hit and value hit, or one of these tags followed
 * by a node and 0.
 */
export const enum EntryTag {
  /** A node that the filter must show, as a match or an ancestor of one. */
  Ancestor = -1,
}

const HIT_LENGTH_LIMIT = 2 ** 16;

/** Packs a hit's start and length into one number. -1 stands for no hit. */
export function packHit(hit: Hit | undefined): number {
  return hit ? hit.start * HIT_LENGTH_LIMIT + Math.min(hit.length, HIT_LENGTH_LIMIT - 1) : -1;
}

function unpackHit(packed: number): Hit | undefined {
  return packed < 0 ? undefined : { start: Math.floor(packed / HIT_LENGTH_LIMIT), length: packed % HIT_LENGTH_LIMIT };
}

/** A growable array of numbers that tracks whether they are strictly ascending. */
class NumberList {
  private store = new Float64Array(64);
  length = 0;
  isAscending = true;

  get values(): Float64Array {
    return this.store.subarray(0, this.length);
  }

  /**
   * Whether the list has a value; always false unless the list is ascending. This drops repeats, since each thread of a
   * search emits the ancestors that it has in common with the others.
   */
  surelyHas(value: number): boolean {
    const { store, length } = this;
    if (!this.isAscending || length === 0 || value > store[length - 1]) return false;
    return store[bisect(length, (index) => store[index] < value)] === value;
  }

  push(value: number): void {
    if (this.length === this.store.length) {
      const full = this.store;
      this.store = new Float64Array(this.length * 2);
      this.store.set(full);
    }
    this.isAscending &&= this.length === 0 || value > this.store[this.length - 1];
    this.store[this.length++] = value;
  }
}

/** The matches of one search, in the order in which they were found. At most `MAX_KEPT_MATCHES` are kept. */
export class Matches {
  /** The number of all matches, including those that are not kept. */
  total = 0;
  private readonly nodes = new NumberList();
  private readonly hits = new NumberList();
  private readonly ancestors = new NumberList();
  /** The indices of the matches in document order. Built on demand, if they were found in another order. */
  private byNode: Uint32Array | undefined;
  private sortedAncestors: Float64Array | undefined;

  get length(): number {
    return this.nodes.length;
  }

  get inDocumentOrder(): boolean {
    return this.nodes.isAscending;
  }

  /** The matches and their ancestors, each once and in document order. */
  get shown(): Float64Array {
    if (this.ancestors.isAscending) return this.ancestors.values;
    this.sortedAncestors ??= this.ancestors.values.toSorted().filter((node, index, all) => node !== all[index - 1]);
    return this.sortedAncestors;
  }

  add(entries: readonly number[]): void {
    this.byNode = this.sortedAncestors = undefined;
    for (let at = 0; at < entries.length; at += 3) {
      const isFull = this.length === MAX_KEPT_MATCHES;
      if (entries[at] === EntryTag.Ancestor) {
        if (!isFull && !this.ancestors.surelyHas(entries[at + 1])) this.ancestors.push(entries[at + 1]);
      } else {
        this.total++;
        if (isFull) continue;
        this.nodes.push(entries[at]);
        this.hits.push(entries[at + 1]);
        this.hits.push(entries[at + 2]);
      }
    }
  }

  at(index: number): Node {
    return this.nodes.values[index];
  }

  hitsAt(index: number): { key: Hit | undefined; value: Hit | undefined } {
    const { values } = this.hits;
    return { key: unpackHit(values[index * 2]), value: unpackHit(values[index * 2 + 1]) };
  }

  /** The index of the first match at or after a node in the document, or -1. */
  indexFrom(node: Node): number {
    const rank = this.countBefore(node);
    return rank < this.length ? (this.byNode?.[rank] ?? rank) : -1;
  }

  countBefore(node: Node): number {
    const { values } = this.nodes;
    if (!this.inDocumentOrder)
      this.byNode ??= Uint32Array.from(values.keys()).sort((a, b) => values[a] - values[b] || a - b);
    return bisect(values.length, (rank) => values[this.byNode?.[rank] ?? rank] < node);
  }

  indexOf(node: Node): number {
    const index = this.indexFrom(node);
    return index >= 0 && this.at(index) === node ? index : -1;
  }
}
