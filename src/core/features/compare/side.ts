import type { Tree } from '../../tree/format';
import type { Node } from '../../tree/kind';
import { hashOf, type KnownHashes } from '../../tree/values/hash';

/** One of the two documents. */
export class Side {
  private readonly known: KnownHashes = new Map();

  constructor(readonly tree: Tree) {}

  readonly hashOf = (node: Node): number => hashOf(this.tree, node, this.known);
}

/** Consecutive children of one container. */
export interface Entries {
  side: Side;
  nodes: Node[];
}
