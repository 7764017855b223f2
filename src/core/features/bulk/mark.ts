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
import { childContaining, eachIn } from '../result/each-row';
import { compileSteps, type ShapeStep } from '../result/steps';
import { scanChildren } from '../scan';

/**
 * The jobs that find the nodes of a bulk edit. They mark the nodes in a `NodeSet`, which removes repeats and gives
 * document order.
 */

/**
 * Marks the nodes that `steps` lead to from each row. `gaps` has one set for each trailing key of `steps` that may be
 * created. An object that lacks the last n of those keys is marked itself, and is added to `gaps[n - 1]`.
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
  const markLast = compileSteps(context, keys.slice(-1), undefined, mark);
  const leadingSteps = steps.slice(0, steps.length - keys.length);
  eachIn(context, rows, compileSteps(context, leadingSteps, undefined, keys.length > 0 ? markOrGap : mark));
}

/** Marks each child of a container that neither is nor contains a node of `rows`. */
export function markOthers(context: JobContext, container: Node, rows: NodeSet, marks: NodeSet): void {
  const { tree } = context;
  const first = nextNode(rows, 0, tree.nodeCount);
  const isOutside = nextNode(rows, tree.after(container), tree.nodeCount) < tree.nodeCount;
  if (isOutside || (first < tree.nodeCount && childContaining(tree, container, first) === NO_NODE))
    throw new Failure('Some matches lie in none of the records. Choose the container that holds them all.');
  scanChildren(context, container, (from, end) => {
    for (let child = from, next; child < end; child = next) {
      next = tree.after(child);
      if (nextNode(rows, child, next) === next) addNode(marks, child);
    }
  });
}

/**
 * Emits four numbers for each node that `steps` lead to from a row: the node, and a 96-bit hash of its value or of the
 * values at the path `by`. Damaged nodes, and nodes with nothing at `by`, are left out.
 */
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
  eachIn(context, rows, compileSteps(context, steps, undefined, hashRow));
}
