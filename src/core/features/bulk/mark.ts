import { createHash } from 'node:crypto';
import { Failure } from '../../basics/failure';
import { Kind, NO_NODE, type Node } from '../../tree/kind';
import { firstErrorIn } from '../../tree/problems';
import { member } from '../../tree/relatives';
import { identityOf } from '../counts/identity';
import type { JobContext } from '../feature';
import { compileRelative } from '../query/evaluate';
import { relativeQuery } from '../query/parse';
import { addNode, nextNode, type NodeSet } from '../result/node-set';
import type { Result } from '../result/result';
import { childAround, eachIn } from '../result/rows';
import { followerOf, type ShapeStep } from '../result/steps';
import { scanChildren } from '../scan';

/** The jobs that find the nodes of an edit. They go into a set, which has each once and in the document's order. */

/**
 * Marks what some steps lead to from each row. With `gaps`, an object that lacks the keys at the end of the steps is marked
 * too, and goes into the set for that many keys.
 */
export function markMembers(
  context: JobContext,
  rows: Result,
  steps: ShapeStep[],
  marks: NodeSet,
  gaps: NodeSet[],
): void {
  const { tree } = context;
  const keys = steps.slice(steps.length - gaps.length) as string[];
  const markOrGap = (from: Node): void => {
    let node = from;
    for (const [index, key] of keys.entries()) {
      if (tree.kind(node) !== Kind.Object) return;
      const child = member(tree, node, key);
      if (child === NO_NODE) {
        addNode(gaps[keys.length - index - 1], node);
        return addNode(marks, node);
      }
      if (index === keys.length - 1) return markLast(node);
      node = child;
    }
  };
  const mark = (node: Node): void => addNode(marks, node);
  const markLast = followerOf(context, keys.slice(-1), undefined, mark);
  const lead = steps.slice(0, steps.length - keys.length);
  eachIn(context, rows, followerOf(context, lead, undefined, keys.length > 0 ? markOrGap : mark));
}

/** Marks the children of a container that hold no row. `rows` has those. */
export function markOthers(context: JobContext, container: Node, rows: NodeSet, marks: NodeSet): void {
  const { tree } = context;
  const first = nextNode(rows, 0, tree.nodeCount);
  const isOutside = nextNode(rows, tree.after(container), tree.nodeCount) < tree.nodeCount;
  if (isOutside || (first < tree.nodeCount && childAround(tree, container, first) === NO_NODE))
    throw new Failure('Some matches lie in none of the records. Choose the container that holds them all.');
  scanChildren(context, container, (from, end) => {
    for (let child = from, next; child < end; child = next) {
      next = tree.after(child);
      if (nextNode(rows, child, next) === next) addNode(marks, child);
    }
  });
}

/** Emits each row with 96 bits of a hash of its value, or of that at `by`. Rows without one, and damaged rows, are left out. */
export function hashRows(context: JobContext<number>, rows: Result, steps: ShapeStep[], by: string | undefined): void {
  const { tree, emit } = context;
  let values: string[] = [];
  const select = compileRelative(context, relativeQuery(by ?? '@'), (node) => values.push(identityOf(tree, node)));
  const hashRow = (row: Node): void => {
    if (tree.kind(row) === Kind.Invalid || firstErrorIn(tree, row)) return;
    values = [];
    select(row);
    if (values.length === 0) return;
    // Two lines of a log with different times are no duplicates.
    if (by === undefined) values.push(...(tree.format.textBeside?.(tree, row) ?? []));
    const hash = createHash('sha256').update(values.join('\n'), 'utf16le').digest();
    emit(row, hash.readInt32LE(0), hash.readInt32LE(4), hash.readInt32LE(8));
  };
  eachIn(context, rows, followerOf(context, steps, undefined, hashRow));
}
