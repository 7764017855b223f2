import type { Tree } from '../format';
import { isContainer, isKeyed, Kind, NO_NODE, type Node } from '../kind';
import { children } from '../relatives';
import { compareNumbers } from './numbers';

/** Deep equality of values, within one tree or between two. */

/** A container's children by key. For a duplicate key the last child wins, as in JSON parsers. */
export function membersOf(tree: Tree, parent: Node): Map<string, Node> {
  const members = new Map<string, Node>();
  for (const child of children(tree, parent)) members.set(tree.key(child) ?? '', child);
  return members;
}

/** Containers with fewer nodes are read again instead of being cached. */
const MIN_CACHED_NODES = 64;
const MAX_CACHED_CONTAINERS = 64;

/** An LRU cache of the members and child counts of large containers, for comparing many nodes with the same one. */
export class ContainerCache {
  private readonly members = new Map<Node, Map<string, Node>>();
  private readonly counts = new Map<Node, number>();

  constructor(private readonly tree: Tree) {}

  membersOf(parent: Node): Map<string, Node> {
    return this.cached(this.members, parent, () => membersOf(this.tree, parent));
  }

  childCount(parent: Node): number {
    return this.cached(this.counts, parent, () => this.tree.childCount(parent));
  }

  private cached<Value>(cache: Map<Node, Value>, parent: Node, compute: () => Value): Value {
    const known = cache.get(parent);
    if (known === undefined && this.tree.after(parent) - parent < MIN_CACHED_NODES) return compute();
    cache.delete(parent);
    if (cache.size === MAX_CACHED_CONTAINERS) cache.delete(cache.keys().next().value as Node);
    const value = known ?? compute();
    cache.set(parent, value);
    return value;
  }
}

function samePieces<Piece extends string | Buffer>(a: Iterable<Piece>, b: Iterable<Piece>): boolean {
  const asText = (piece: Piece): string => (typeof piece === 'string' ? piece : piece.toString('latin1'));
  const others = b[Symbol.iterator]();
  let ahead = '';
  const readAhead = (length: number): void => {
    for (let next; ahead.length < length && !(next = others.next()).done;) ahead += asText(next.value);
  };
  for (const piece of a) {
    readAhead(piece.length);
    if (!ahead.startsWith(asText(piece))) return false;
    ahead = ahead.slice(piece.length);
  }
  readAhead(1);
  return ahead === '';
}

/** Whether two nodes are equal, ignoring their children and their own keys. */
export function sameOwnValue(a: Tree, x: Node, b: Tree, y: Node): boolean {
  const kind = a.kind(x);
  if (kind !== b.kind(y)) return false;
  if (isContainer(kind)) return a.format.ownValue?.(a, x) === b.format.ownValue?.(b, y);
  if (kind === Kind.Number) return compareNumbers(a.text(x), b.text(y)) === 0;
  const [first, second] = [a.format.payload?.(a, x), b.format.payload?.(b, y)];
  if (!first || !second) return samePieces(a.textPieces(x), b.textPieces(y));
  return (
    first.end - first.start === second.end - second.start &&
    samePieces(a.bytes.buffers(first.start, first.end), b.bytes.buffers(second.start, second.end))
  );
}

/** Yields the pairs of children that must be equal for two containers to be equal. NO_NODE means a mismatch. */
function* childPairs(a: Tree, x: Node, b: Tree, y: Node, known?: ContainerCache): Generator<[Node, Node]> {
  if (isKeyed(a.kind(x))) {
    const [mine, theirs] = [known?.membersOf(x) ?? membersOf(a, x), known?.membersOf(y) ?? membersOf(b, y)];
    if (mine.size !== theirs.size) yield [NO_NODE, NO_NODE];
    for (const [key, child] of mine) yield [child, theirs.get(key) ?? NO_NODE];
    return;
  }
  if ((known ?? a).childCount(x) !== (known ?? b).childCount(y)) yield [NO_NODE, NO_NODE];
  let other = y + 1;
  for (const child of children(a, x)) {
    yield [child, a.key(child) === b.key(other) ? other : NO_NODE];
    other = b.after(other);
  }
}

/** Deep equality, ignoring key order and how numbers and strings are spelled. Pass `known` only if `a` is `b`. */
export function deepEqual(a: Tree, x: Node, b: Tree, y: Node, known?: ContainerCache): boolean {
  if (a === b && x === y) return true;
  const stack: Iterator<[Node, Node]>[] = [[[x, y] as [Node, Node]].values()];
  while (stack.length > 0) {
    const next = stack[stack.length - 1].next();
    if (next.done) {
      stack.pop();
      continue;
    }
    const [mine, theirs] = next.value;
    if (theirs === NO_NODE || !sameOwnValue(a, mine, b, theirs)) return false;
    if (a.isContainer(mine)) stack.push(childPairs(a, mine, b, theirs, known));
  }
  return true;
}
