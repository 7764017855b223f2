import * as fs from 'node:fs';
import { readFully } from '../../bytes/open-file';
import { writeFully } from '../../bytes/output';
import { openScratch } from '../../bytes/scratch';
import type { Node } from '../../tree/kind';

/** This many nodes are held in memory. Earlier ones go to a temporary file. */
const MAX_HELD_NODES = 2 ** 18;
const NODE_BYTES = Float64Array.BYTES_PER_ELEMENT;

/** A snapshot of a `NodeList` that any thread can read. Plain data. */
export interface StoredNodes {
  descriptor?: number;
  /** How many nodes are in the temporary file. `held` has the nodes after them. */
  spilled: number;
  held: Float64Array;
}

function sliceOf({ descriptor, spilled, held }: StoredNodes, from: number, to: number): Float64Array {
  const nodes = new Float64Array(Math.max(0, Math.min(to, spilled + held.length) - from));
  const inFile = Math.max(0, Math.min(nodes.length, spilled - from));
  if (descriptor !== undefined)
    readFully(descriptor, new Uint8Array(nodes.buffer, 0, inFile * NODE_BYTES), from * NODE_BYTES);
  const start = Math.max(0, from - spilled);
  nodes.set(held.subarray(start, start + nodes.length - inFile), inFile);
  return nodes;
}

export function* readNodes(stored: StoredNodes, batchSize = MAX_HELD_NODES): Generator<Float64Array> {
  for (let from = 0; from < stored.spilled + stored.held.length; from += batchSize)
    yield sliceOf(stored, from, from + batchSize);
}

/**
 * An append-only list of nodes in bounded memory, such as the rows of a sorted table. It spills to a temporary file,
 * which `release` closes.
 */
export class NodeList {
  private descriptor: number | undefined;
  private spilled = 0;
  private held: Node[] = [];
  private referenceCount = 1;

  get length(): number {
    return this.spilled + this.held.length;
  }

  add(nodes: readonly Node[]): void {
    for (const node of nodes) this.held.push(node);
    if (this.held.length < MAX_HELD_NODES) return;
    this.descriptor ??= openScratch();
    writeFully(this.descriptor, new Uint8Array(Float64Array.from(this.held).buffer));
    this.spilled += this.held.length;
    this.held = [];
  }

  slice(from: number, to: number): Float64Array {
    const { descriptor, spilled } = this;
    if (from >= spilled) return Float64Array.from(this.held.slice(from - spilled, to - spilled));
    return sliceOf(
      { descriptor, spilled, held: Float64Array.from(this.held.slice(0, Math.max(0, to - spilled))) },
      from,
      to,
    );
  }

  indexOf(node: Node): number {
    for (let from = 0; from < this.length; from += MAX_HELD_NODES) {
      const index = this.slice(from, from + MAX_HELD_NODES).indexOf(node);
      if (index >= 0) return from + index;
    }
    return -1;
  }

  /** Gives `use` a snapshot of the list, and keeps the temporary file open until `use` has finished. */
  async withSnapshot<Outcome>(use: (nodes: StoredNodes) => Promise<Outcome>): Promise<Outcome> {
    this.referenceCount++;
    try {
      return await use({ descriptor: this.descriptor, spilled: this.spilled, held: Float64Array.from(this.held) });
    } finally {
      this.release();
    }
  }

  release(): void {
    if (--this.referenceCount === 0 && this.descriptor !== undefined) fs.closeSync(this.descriptor);
  }
}
