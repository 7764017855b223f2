import type { Tree } from '../format';
import { isContainer, isKeyed, Kind, type Node } from '../kind';
import { Flag } from '../decoded-block';
import { PerKey } from '../per-key';
import { canonicalNumber } from './numbers';

/** A hash is two lanes of 32 bits while it is made. Functions leave theirs here, since a pair for each node would cost more than the hashing. */
let low = 0;
let high = 0;

const doubleBytes = new Uint8Array(8);
const double = new Float64Array(doubleBytes.buffer);
const HASHED_PAYLOAD_BYTES = 4_096;
/** In a larger object, each member with a repeated key counts. */
const REMEMBERED_MEMBERS = 256;
/** On any way down, a hash is known within this many levels. */
const KNOWN_HEIGHT = 4;
const MOST_KNOWN = 2 ** 21;

function stir(hash: number): number {
  const once = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

function takeBytes(bytes: Uint8Array, start = 0, end = bytes.length): void {
  let [first, second] = [low, high];
  for (let index = start; index < end; index++) {
    first = Math.imul(first ^ bytes[index], 0x01000193);
    second = Math.imul((second << 13) | (second >>> 19), 0x5bd1e995) ^ bytes[index];
  }
  low = first;
  high = second;
}

function takeNumber(tree: Tree, node: Node, row: number): void {
  double[0] = tree.reader.quickNumber?.(tree.blockOf(node), row) ?? NaN;
  if (Number.isNaN(double[0])) {
    const text = tree.text(node);
    const canonical = canonicalNumber(text);
    // Whatever could also be spelled short goes by its double, as the short spelling does.
    if (!/^-?\d{0,15}e-?\d\d?$/.test(canonical)) return takeBytes(Buffer.from(canonical));
    double[0] = Number(text);
  }
  // This makes 0 of -0.
  double[0] += 0;
  takeBytes(doubleBytes);
}

function takeLeaf(tree: Tree, node: Node, row: number, kind: Kind): void {
  const { raw, offset, flags, valueStarts, ends } = tree.blockOf(node);
  if (kind === Kind.Number) return takeNumber(tree, node, row);
  const quote = Number(kind === Kind.String);
  if (!(flags[row] & (Flag.Loose | Flag.Escaped)))
    return takeBytes(raw, valueStarts[row] - offset + quote, ends[row] - offset - quote);
  const payload = tree.format.payload?.(tree, node);
  if (payload) takeBytes(tree.bytes.slice(payload.start, Math.min(payload.end, payload.start + HASHED_PAYLOAD_BYTES)));
  else for (const piece of tree.textPieces(node)) takeBytes(Buffer.from(piece));
}

function whole(): number {
  return (stir(high) >>> 11) * 2 ** 32 + (stir(low) >>> 0);
}

const keyHashes = new PerKey((key) => {
  [low, high] = [1, 1];
  takeBytes(Buffer.from(key ?? ''));
  return whole();
});

class Open {
  low = 0;
  high = 0;
  /** How many levels of containers lie below it. */
  height = 0;
  /** For each member so far, its key and the two lanes that it has added. */
  private readonly keys: number[] = [];
  private readonly added: number[] = [];

  constructor(
    readonly node: Node,
    readonly kind: Kind,
    readonly key: number,
  ) {}

  /** Takes the child whose hash is in the lanes. Of a repeated key the last counts, as it does for equality. */
  add(key: number): void {
    const [first, second] = [stir(stir(low) + (key | 0)), stir(stir(high) + ((key / 2 ** 32) | 0))];
    const { keys, added } = this;
    if (!isKeyed(this.kind)) {
      this.low = stir(Math.imul(this.low, 31) + first);
      this.high = stir(Math.imul(this.high, 0x2545f491) + second);
      return;
    }
    const earlier = keys.lastIndexOf(key) * 2;
    this.low = (this.low + first - (earlier < 0 ? 0 : added[earlier])) | 0;
    this.high = (this.high + second - (earlier < 0 ? 0 : added[earlier + 1])) | 0;
    if (keys.length === REMEMBERED_MEMBERS) return;
    keys.push(key);
    added.push(first, second);
  }
}

/** The hashes of one tree's tall containers. With them, hashing at every level of a tree costs only a few times its size. */
export type KnownHashes = Map<Node, [low: number, high: number]>;

/** Of a node's value, in 53 bits. Equal values have equal hashes. It tells which nodes to compare, and never more. */
export function hashOf(tree: Tree, top: Node, known?: KnownHashes): number {
  const [end, base] = [tree.after(top), tree.level(top)];
  const open: Open[] = [];
  for (let node = top; ; node++) {
    const depth = node < end ? tree.level(node) - base : 0;
    while (open.length > depth) {
      const closed = open.pop() as Open;
      low = closed.low ^ closed.kind;
      high = ~closed.high;
      const outer = open.at(-1);
      outer?.add(closed.key);
      if (closed.height < KNOWN_HEIGHT) {
        if (outer) outer.height = Math.max(outer.height, closed.height + 1);
      } else if (known && known.size < MOST_KNOWN) {
        known.set(closed.node, [low, high]);
      }
    }
    if (node === end) return whole();
    const parent = depth > 0 ? open[depth - 1] : undefined;
    const key = parent && parent.kind !== Kind.Array ? keyHashes.at(tree, node) : 0;
    const row = tree.row(node);
    const kind: Kind = tree.blockOf(node).kinds[row];
    const lanes = isContainer(kind) ? known?.get(node) : undefined;
    if (lanes) {
      [low, high] = lanes;
      parent?.add(key);
      node = tree.after(node) - 1;
    } else if (isContainer(kind)) {
      open.push(new Open(node, kind, key));
    } else {
      low = high = kind;
      takeLeaf(tree, node, row, kind);
      parent?.add(key);
    }
  }
}
