import type { Node } from '../../tree/kind';

/** A set of nodes as one bit for each, which all threads of a job can add to. Plain data. */
export type NodeSet = Int32Array;

export function emptySet(nodeCount: number): NodeSet {
  return new Int32Array(new SharedArrayBuffer((Math.floor(nodeCount / 32) + 1) * 4));
}

// A shift takes its count modulo 32, also past 2^32.
export function addNode(set: NodeSet, node: Node): void {
  Atomics.or(set, Math.floor(node / 32), 1 << node);
}

export function hasNode(set: NodeSet, node: Node): boolean {
  return (set[Math.floor(node / 32)] & (1 << node)) !== 0;
}

/** The first of the set from one node up to another, or `to`. */
export function nextNode(set: NodeSet, from: Node, to: Node): Node {
  let word = Math.floor(from / 32);
  let bits = set[word] & (-1 << from);
  while (bits === 0 && ++word * 32 < to) bits = set[word];
  return bits === 0 ? to : Math.min(to, word * 32 + 31 - Math.clz32(bits & -bits));
}
