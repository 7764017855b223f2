import type { Node } from '../../tree/kind';

/** A bit set of nodes in shared memory, which all threads of a job can add to. Plain data. */
export type NodeSet = Int32Array;

export function emptySet(nodeCount: number): NodeSet {
  return new Int32Array(new SharedArrayBuffer((Math.floor(nodeCount / 32) + 1) * 4));
}

// JavaScript takes a shift count modulo 32, so `1 << node` is the right bit even for nodes past 2^32.
export function addNode(set: NodeSet, node: Node): void {
  Atomics.or(set, Math.floor(node / 32), 1 << node);
}

export function hasNode(set: NodeSet, node: Node): boolean {
  return (set[Math.floor(node / 32)] & (1 << node)) !== 0;
}

/** The first node of the set from `from` up to `to`, or `to` if there is none. */
export function nextNode(set: NodeSet, from: Node, to: Node): Node {
  let word = Math.floor(from / 32);
  let bits = set[word] & (-1 << from);
  while (bits === 0 && ++word * 32 < to) bits = set[word];
  return bits === 0 ? to : Math.min(to, word * 32 + 31 - Math.clz32(bits & -bits));
}
