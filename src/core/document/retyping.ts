import type { Kept } from '../bytes/pieces';
import type { Range } from '../bytes/source';
import type { Tree } from '../tree/format';
import { NO_NODE, type Node } from '../tree/kind';
import { childrenWithKey, nodeAround } from '../tree/relatives';
import { untouchedNodes } from '../tree/untouched';

const COMPARED_BYTES = 2 ** 12;

function sharedLength(a: Buffer, b: Buffer, limit: number, fromEnd: boolean): number {
  const part = (bytes: Buffer, start: number, length: number): Buffer =>
    fromEnd
      ? bytes.subarray(bytes.length - start - length, bytes.length - start)
      : bytes.subarray(start, start + length);
  let shared = 0;
  for (const step of [COMPARED_BYTES, 1]) {
    while (shared + step <= limit && part(a, shared, step).equals(part(b, shared, step))) shared += step;
  }
  return shared;
}

/** How the nodes of a text relate to those of the same text after someone has typed in it. */
export class Retyping {
  /** What differs, in each text. */
  private readonly old: Range;
  private readonly fresh: Range;
  private readonly followed = new Map<Node, Node>();

  constructor(
    private readonly before: Tree,
    private readonly after: Tree,
  ) {
    const [a, b] = [before, after].map(({ bytes }) => bytes.slice(0, bytes.size));
    const shorter = Math.min(a.length, b.length);
    const start = sharedLength(a, b, shorter, false);
    const tail = sharedLength(a, b, shorter - start, true);
    this.old = { start, end: a.length - tail };
    this.fresh = { start, end: b.length - tail };
  }

  /** Where the texts begin to differ. */
  get start(): number {
    return this.fresh.start;
  }

  /** The node that shows the change. */
  get changedNode(): Node {
    const { after, fresh } = this;
    const around = nodeAround(after, fresh.start);
    if (around === NO_NODE) return NO_NODE;
    const next = after.nodeFrom(fresh.start) + 1;
    const isInGap =
      after.end(around) === fresh.start || (after.isContainer(around) && fresh.start > after.valueStart(around));
    return isInGap && next < after.nodeCount && after.start(next) < fresh.end ? next : around;
  }

  /** The number that a node has now, or NO_NODE. Where its own text has changed, it goes by its key or index. */
  readonly follow = (node: Node): Node => {
    const { before, followed } = this;
    const unplaced: Node[] = [];
    let found: Node | undefined;
    for (
      let current = node;
      (found = followed.get(current) ?? this.byOffset(current)) === undefined;
      current = before.parent(current)
    ) {
      unplaced.push(current);
    }
    for (const child of unplaced.reverse()) {
      found = found === NO_NODE ? NO_NODE : this.byName(child, found);
      followed.set(child, found);
    }
    return found;
  };

  readonly untouched = (): Kept[] => {
    const { before, after, old, fresh } = this;
    const kept = [
      { from: 0, to: 0, length: old.start },
      { from: old.end, to: fresh.end, length: after.bytes.size - fresh.end },
    ];
    return untouchedNodes(
      before,
      after,
      kept.filter(({ length }) => length > 0),
    );
  };

  private byOffset(node: Node): Node | undefined {
    const { before, after, old, fresh } = this;
    if (node === before.root || after.root === NO_NODE) return after.root;
    const [start, valueStart] = [before.start(node), before.valueStart(node)];
    if (valueStart >= old.start && valueStart < old.end) return undefined;
    const offset = valueStart < old.start ? valueStart : valueStart + fresh.end - old.end;
    const found = after.nodeFrom(offset);
    if (found >= after.root && after.valueStart(found) === offset) return found;
    return start < old.start && after.start(after.nodeFrom(start)) === start ? after.nodeFrom(start) : undefined;
  }

  private byName(node: Node, parent: Node): Node {
    const { before, after } = this;
    const key = before.key(node);
    if (key === undefined) return after.child(parent, before.childIndex(node));
    const [same = NO_NODE] = childrenWithKey(after, parent, key);
    if (same !== NO_NODE || after.childCount(parent) !== before.childCount(before.parent(node))) return same;
    return after.child(parent, before.childIndex(node));
  }
}
