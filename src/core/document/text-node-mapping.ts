import type { KeptRange } from '../bytes/splices';
import type { Range } from '../bytes/source';
import type { Tree } from '../tree/format';
import { NO_NODE, type Node } from '../tree/kind';
import { childrenWithKey, nodeAround } from '../tree/relatives';
import { untouchedNodes } from '../tree/untouched';

const COMPARED_BYTES = 2 ** 12;

/** The length of the common prefix or, with `fromEnd`, the common suffix of two buffers, up to `limit`. */
function commonLength(a: Buffer, b: Buffer, limit: number, fromEnd: boolean): number {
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

/**
 * Maps the nodes of a text to the nodes of that text after it was changed in a text editor, so that views keep their
 * selection and expansion. All between the common prefix and the common suffix counts as changed. Nodes outside that
 * range are found by offset, and nodes inside it by key or index.
 */
export class TextNodeMapping {
  /** The changed range, in the text before and in the text after. */
  private readonly oldRange: Range;
  private readonly newRange: Range;
  private readonly followed = new Map<Node, Node>();

  constructor(
    private readonly before: Tree,
    private readonly after: Tree,
  ) {
    const [a, b] = [before, after].map(({ bytes }) => bytes.slice(0, bytes.size));
    const shorter = Math.min(a.length, b.length);
    const start = commonLength(a, b, shorter, false);
    const tail = commonLength(a, b, shorter - start, true);
    this.oldRange = { start, end: a.length - tail };
    this.newRange = { start, end: b.length - tail };
  }

  /** Where the texts begin to differ. */
  get start(): number {
    return this.newRange.start;
  }

  /** The node of the new tree that best shows the change, or NO_NODE. */
  get changedNode(): Node {
    const { after, newRange } = this;
    const around = nodeAround(after, newRange.start);
    if (around === NO_NODE) return NO_NODE;
    const next = after.nodeFrom(newRange.start) + 1;
    const isInGap =
      after.end(around) === newRange.start || (after.isContainer(around) && newRange.start > after.valueStart(around));
    return isInGap && next < after.nodeCount && after.start(next) < newRange.end ? next : around;
  }

  /** The new number of a node, or NO_NODE. A node whose own text has changed is found by its key or index. */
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
      found = found === NO_NODE ? NO_NODE : this.byKeyOrIndex(child, found);
      followed.set(child, found);
    }
    return found;
  };

  readonly untouched = (): KeptRange[] => {
    const { before, after, oldRange, newRange } = this;
    const kept = [
      { from: 0, to: 0, length: oldRange.start },
      { from: oldRange.end, to: newRange.end, length: after.bytes.size - newRange.end },
    ];
    return untouchedNodes(
      before,
      after,
      kept.filter(({ length }) => length > 0),
    );
  };

  /** Undefined if the node cannot be found by its offset. */
  private byOffset(node: Node): Node | undefined {
    const { before, after, oldRange, newRange } = this;
    if (node === before.root || after.root === NO_NODE) return after.root;
    const [start, valueStart] = [before.start(node), before.valueStart(node)];
    if (valueStart >= oldRange.start && valueStart < oldRange.end) return undefined;
    const offset = valueStart < oldRange.start ? valueStart : valueStart + newRange.end - oldRange.end;
    const found = after.nodeFrom(offset);
    if (found >= after.root && after.valueStart(found) === offset) return found;
    return start < oldRange.start && after.start(after.nodeFrom(start)) === start ? after.nodeFrom(start) : undefined;
  }

  private byKeyOrIndex(node: Node, parent: Node): Node {
    const { before, after } = this;
    const key = before.key(node);
    if (key === undefined) return after.child(parent, before.childIndex(node));
    const [same = NO_NODE] = childrenWithKey(after, parent, key);
    if (same !== NO_NODE || after.childCount(parent) !== before.childCount(before.parent(node))) return same;
    return after.child(parent, before.childIndex(node));
  }
}
