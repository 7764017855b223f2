import { bisect } from '../../basics/bisect';
import { MAX_KEPT_MATCHES } from '../../basics/limits';
import type { Hit, Node } from '../../tree/kind';

/** A search sends entries of three numbers: a node and its two hits, or this and what it announces. */
export const enum Notice {
  /** A node that the filter must show, as a match or an ancestor of one. */
  Ancestor = -1,
}

const LENGTHS = 2 ** 16;

export function packHit(hit: Hit | undefined): number {
  return hit ? hit.start * LENGTHS + Math.min(hit.length, LENGTHS - 1) : -1;
}

function unpackHit(packed: number): Hit | undefined {
  return packed < 0 ? undefined : { start: Math.floor(packed / LENGTHS), length: packed % LENGTHS };
}

class Numbers {
  private store = new Float64Array(64);
  length = 0;
  isRising = true;

  get values(): Float64Array {
    return this.store.subarray(0, this.length);
  }

  /** Whether a value is surely among them. Threads that share a search each name the ancestors that they share. */
  isKnown(value: number): boolean {
    const { store, length } = this;
    if (!this.isRising || length === 0 || value > store[length - 1]) return false;
    return store[bisect(length, (index) => store[index] < value)] === value;
  }

  push(value: number): void {
    if (this.length === this.store.length) {
      const full = this.store;
      this.store = new Float64Array(this.length * 2);
      this.store.set(full);
    }
    this.isRising &&= this.length === 0 || value > this.store[this.length - 1];
    this.store[this.length++] = value;
  }
}

/** The results of one search, in the order that it found them. */
export class Matches {
  /** Including those that are not kept. */
  total = 0;
  private readonly nodes = new Numbers();
  private readonly hits = new Numbers();
  private readonly ancestors = new Numbers();
  private byNode: Uint32Array | undefined;
  private sortedAncestors: Float64Array | undefined;

  get length(): number {
    return this.nodes.length;
  }

  get inDocumentOrder(): boolean {
    return this.nodes.isRising;
  }

  /** The matches and their ancestors, each once and in document order. */
  get shown(): Float64Array {
    if (this.ancestors.isRising) return this.ancestors.values;
    this.sortedAncestors ??= this.ancestors.values.toSorted().filter((node, index, all) => node !== all[index - 1]);
    return this.sortedAncestors;
  }

  add(entries: readonly number[]): void {
    this.byNode = this.sortedAncestors = undefined;
    for (let at = 0; at < entries.length; at += 3) {
      const isFull = this.length === MAX_KEPT_MATCHES;
      if (entries[at] === Notice.Ancestor) {
        if (!isFull && !this.ancestors.isKnown(entries[at + 1])) this.ancestors.push(entries[at + 1]);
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
