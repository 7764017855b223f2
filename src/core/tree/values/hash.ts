import type { Tree } from '../format';
import { isContainer, isKeyed, Kind, type Node } from '../kind';
import { visit } from '../walk';
import { canonicalNumber } from './numbers';

/** Two independent lanes of 32 bits. */
class Hash {
  constructor(
    public low: number,
    public high: number,
  ) {}

  /** The order of calls counts. */
  take(low: number, high: number): void {
    this.low = stir(Math.imul(this.low, 31) + low);
    this.high = stir(Math.imul(this.high, 0x2545f491) + high);
  }

  takeText(pieces: Iterable<string>): this {
    let { low, high } = this;
    for (const text of pieces) {
      for (let index = 0; index < text.length; index++) {
        const unit = text.charCodeAt(index);
        low = Math.imul(low ^ unit, 0x01000193);
        high = Math.imul((high << 13) | (high >>> 19), 0x5bd1e995) ^ unit;
      }
    }
    this.low = stir(low);
    this.high = stir(high);
    return this;
  }
}

function stir(hash: number): number {
  const once = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

function hashOfLeaf(tree: Tree, node: Node, kind: Kind): Hash {
  const hash = new Hash(kind, ~kind);
  if (kind === Kind.Number) return hash.takeText([canonicalNumber(tree.text(node))]);
  const payload = tree.format.payload?.(tree, node);
  if (!payload) return hash.takeText(tree.textPieces(node));
  return hash.takeText([
    tree.bytes.slice(payload.start, Math.min(payload.end, payload.start + 4096)).toString('latin1'),
  ]);
}

interface Open {
  hash: Hash;
  key: string | undefined;
  /** Of a small object, by key. The last of a repeated key counts, as it does for equality. */
  members: Map<string | undefined, Hash> | undefined;
  isKeyed: boolean;
}

const REMEMBERED_MEMBERS = 1_000;

function add(parent: Open, key: string | undefined, child: Hash): void {
  const { hash, members } = parent;
  if (key !== undefined) child.takeText([key]);
  if (!parent.isKeyed) return hash.take(child.low, child.high);
  const earlier = members?.get(key);
  hash.low = (hash.low + child.low - (earlier?.low ?? 0)) | 0;
  hash.high = (hash.high + child.high - (earlier?.high ?? 0)) | 0;
  if (members && members.size < REMEMBERED_MEMBERS) members.set(key, child);
}

/** Of a node's value, in 53 bits. Equal values have equal hashes. It tells which nodes to compare, and never more. */
export function hashOf(tree: Tree, top: Node): number {
  const topKind = tree.kind(top);
  let result = isContainer(topKind) ? new Hash(0, 0) : hashOfLeaf(tree, top, topKind);
  const open: Open[] = [];
  if (isContainer(topKind))
    visit(tree, top, {
      enter(node, kind) {
        const [key, keyed] = [tree.key(node), isKeyed(kind)];
        if (!isContainer(kind)) return add(open[open.length - 1], key, hashOfLeaf(tree, node, kind));
        open.push({ hash: new Hash(kind + 1, ~kind), key, isKeyed: keyed, members: keyed ? new Map() : undefined });
      },
      leave() {
        const { hash, key } = open.pop() as Open;
        hash.take(1, 1);
        if (open.length > 0) add(open[open.length - 1], key, hash);
        else result = hash;
      },
    });
  return (result.high >>> 11) * 2 ** 32 + (result.low >>> 0);
}
