import type { Tree } from '../../tree/format';
import { NO_NODE, type Node } from '../../tree/kind';
import { hashOf, type HashCache } from '../../tree/values/hash';
import { smallBlockSize, withSmallBlocks } from './small-blocks';

/** The approximate memory that one decoded node takes. */
const DECODED_NODE_BYTES = 60;
/** A container that decodes to no more than this fits in the tree's cache of blocks, so any reading order is fast. */
const CACHED_BYTES = 48 * 2 ** 20;
/** The bytes that a jump to an uncached node decodes with the usual index. */
const USUAL_BLOCK_BYTES = 2 ** 15;
/** Indexing one byte in small blocks costs about as much as decoding this many bytes. */
const INDEXING_COST = 4;

/**
 * One of the two compared documents, with a cache of its nodes' hashes. While a large container is read out of order,
 * it switches to an index with small blocks.
 */
export class Side {
  private readonly hashCache: HashCache = new Map();
  private hasSmallBlocks = false;

  /** `tree` is replaced while `withAccessOrder` runs, so read the field again for each pair of nodes. */
  constructor(public tree: Tree) {}

  readonly hashOf = (node: Node): number => hashOf(this.tree, node, this.hashCache);

  /**
   * Yields `steps`, during which a container's children are read in the order of `visits`. If that order jumps around
   * in more data than the cache holds, each child would cost the decoding of a whole block, so `tree` uses small blocks
   * until the steps end.
   */
  withAccessOrder<Step>(container: Node, visits: () => Iterable<Node>, steps: Generator<Step>): Generator<Step> {
    return this.hasSmallBlocks || !isScattered(this.tree, container, visits)
      ? steps
      : this.inSmallBlocks(container, steps);
  }

  private *inSmallBlocks<Step>(container: Node, steps: Generator<Step>): Generator<Step> {
    const { tree } = this;
    [this.tree, this.hasSmallBlocks] = [withSmallBlocks(tree, container), true];
    yield* steps;
    [this.tree, this.hasSmallBlocks] = [tree, false];
  }
}

/** Whether the jumps between some visits would cost more than indexing their container again. */
function isScattered(tree: Tree, container: Node, visits: () => Iterable<Node>): boolean {
  const [bytes, nodes] = [tree.end(container) - tree.start(container), tree.after(container) - container];
  if (bytes + nodes * DECODED_NODE_BYTES <= CACHED_BYTES || smallBlockSize(tree, container) >= USUAL_BLOCK_BYTES)
    return false;
  const nodesInBlock = (nodes * USUAL_BLOCK_BYTES) / bytes;
  let [jumps, last] = [0, container];
  for (const node of visits()) {
    if (node === NO_NODE) continue;
    if (Math.abs(node - last) > 2 * nodesInBlock) jumps++;
    last = node;
  }
  return jumps * USUAL_BLOCK_BYTES > bytes * INDEXING_COST;
}

/** Consecutive children of one container. */
export interface Entries {
  side: Side;
  nodes: Node[];
}
