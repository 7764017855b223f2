import type { Tree } from '../format';
import { isContainer, isKeyed, Kind, type Node } from '../kind';
import { Flag } from '../decoded-block';
import { KeyMemo } from '../key-memo';
import { canonicalNumber } from './numbers';

/**
 * Hashes a node's value so that equal values get equal hashes, whatever their key order or spelling: `{"a": 1, "b": 2}`
 * hashes like `{"b": 2.0, "a": 1}`. An object sums its members' hashes, and an array chains them in order.
 */

/**
 * The hash in progress, as two lanes of 32 bits. Functions leave their result here, since allocating a pair for each
 * node would cost more than the hashing.
 */
let low = 0;
let high = 0;

const doubleBytes = new Uint8Array(8);
const double = new Float64Array(doubleBytes.buffer);
const HASHED_PAYLOAD_BYTES = 4_096;
/** Repeated keys are detected only among an object's first so many members. Beyond them, every repeat is hashed. */
const MAX_TRACKED_MEMBERS = 256;
/** The cache holds a container's hash at least once in this many levels, on any path down the tree. */
const CACHED_HEIGHT = 4;
const MAX_CACHED_HASHES = 2 ** 21;

function mix(hash: number): number {
  const once = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

function hashBytes(bytes: Uint8Array, start = 0, end = bytes.length): void {
  let [first, second] = [low, high];
  for (let index = start; index < end; index++) {
    first = Math.imul(first ^ bytes[index], 0x01000193);
    second = Math.imul((second << 13) | (second >>> 19), 0x5bd1e995) ^ bytes[index];
  }
  low = first;
  high = second;
}

function hashNumber(tree: Tree, node: Node, row: number): void {
  double[0] = tree.reader.quickNumber?.(tree.blockOf(node), row) ?? NaN;
  if (Number.isNaN(double[0])) {
    const text = tree.text(node);
    const canonical = canonicalNumber(text);
    // A number that also has a short spelling is hashed by its double, as that short spelling is.
    if (!/^-?\d{0,15}e-?\d\d?$/.test(canonical)) return hashBytes(Buffer.from(canonical));
    double[0] = Number(text);
  }
  // This turns -0 into 0.
  double[0] += 0;
  hashBytes(doubleBytes);
}

function hashLeaf(tree: Tree, node: Node, row: number, kind: Kind): void {
  const { raw, offset, flags, valueStarts, ends } = tree.blockOf(node);
  if (kind === Kind.Number) return hashNumber(tree, node, row);
  const quote = Number(kind === Kind.String);
  if (!(flags[row] & (Flag.Loose | Flag.Escaped)))
    return hashBytes(raw, valueStarts[row] - offset + quote, ends[row] - offset - quote);
  const payload = tree.format.payload?.(tree, node);
  if (payload) hashBytes(tree.bytes.slice(payload.start, Math.min(payload.end, payload.start + HASHED_PAYLOAD_BYTES)));
  else for (const piece of tree.textPieces(node)) hashBytes(Buffer.from(piece));
}

function digest(): number {
  return (mix(high) >>> 11) * 2 ** 32 + (mix(low) >>> 0);
}

const keyHashes = new KeyMemo((key) => {
  [low, high] = [1, 1];
  hashBytes(Buffer.from(key ?? ''));
  return digest();
});

/** The partial hash of a container whose children are still being read. */
class ContainerHash {
  low = 0;
  high = 0;
  /** How many levels of uncached containers lie below this one. */
  height = 0;
  /** For each member so far, its key's hash and the two lanes that the member added. */
  private readonly keys: number[] = [];
  private readonly added: number[] = [];

  constructor(
    readonly node: Node,
    readonly kind: Kind,
    readonly key: number,
  ) {}

  /** Adds the child whose hash is in the module's lanes. For a repeated key the last wins, as it does for equality. */
  add(key: number): void {
    const [first, second] = [mix(mix(low) + (key | 0)), mix(mix(high) + ((key / 2 ** 32) | 0))];
    const { keys, added } = this;
    if (!isKeyed(this.kind)) {
      this.low = mix(Math.imul(this.low, 31) + first);
      this.high = mix(Math.imul(this.high, 0x2545f491) + second);
      return;
    }
    const earlier = keys.lastIndexOf(key) * 2;
    this.low = (this.low + first - (earlier < 0 ? 0 : added[earlier])) | 0;
    this.high = (this.high + second - (earlier < 0 ? 0 : added[earlier + 1])) | 0;
    if (keys.length === MAX_TRACKED_MEMBERS) return;
    keys.push(key);
    added.push(first, second);
  }
}

/**
 * Caches the hashes of one tree's tall containers, so that hashing every level costs only a few passes over the tree.
 */
export type HashCache = Map<Node, [low: number, high: number]>;

/** A 53-bit hash of a node's value. Equal hashes only suggest which nodes to compare; they never prove equality. */
export function hashOf(tree: Tree, top: Node, cache?: HashCache): number {
  const [end, base] = [tree.after(top), tree.level(top)];
  const open: ContainerHash[] = [];
  for (let node = top; ; node++) {
    const depth = node < end ? tree.level(node) - base : 0;
    while (open.length > depth) {
      const closed = open.pop() as ContainerHash;
      low = closed.low ^ closed.kind;
      high = ~closed.high;
      const outer = open.at(-1);
      outer?.add(closed.key);
      if (closed.height < CACHED_HEIGHT) {
        if (outer) outer.height = Math.max(outer.height, closed.height + 1);
      } else if (cache && cache.size < MAX_CACHED_HASHES) {
        cache.set(closed.node, [low, high]);
      }
    }
    if (node === end) return digest();
    const parent = depth > 0 ? open[depth - 1] : undefined;
    const key = parent && parent.kind !== Kind.Array ? keyHashes.at(tree, node) : 0;
    const row = tree.row(node);
    const kind: Kind = tree.blockOf(node).kinds[row];
    const lanes = isContainer(kind) ? cache?.get(node) : undefined;
    if (lanes) {
      [low, high] = lanes;
      parent?.add(key);
      node = tree.after(node) - 1;
    } else if (isContainer(kind)) {
      open.push(new ContainerHash(node, kind, key));
    } else {
      low = high = kind;
      hashLeaf(tree, node, row, kind);
      parent?.add(key);
    }
  }
}
