import { isUtf8 } from 'node:buffer';
import { Failure } from '../../basics/failure';
import { MAX_DRAFT_BYTES, MAX_SPLICES } from '../../basics/limits';
import { formatCount, formatSize } from '../../basics/wording';
import type { Range } from '../../bytes/source';
import type { Tree } from '../format';
import { NO_NODE, type Node, type NodeProblem } from '../kind';
import type { ChildRange, TextChange } from './edit';

/**
 * The steps that the editors of all formats share: checks that refuse an edit with a Failure, changes to text, and the
 * grouping of selected nodes.
 */

export function applyChanges(old: string, changes: readonly TextChange[]): string {
  let text = '';
  let from = 0;
  for (const change of changes) {
    text += old.slice(from, change.start) + change.text;
    from = change.start + change.length;
  }
  return text + old.slice(from);
}

/** The single change that turns `old` into `text` and keeps their common prefix and suffix. */
export function changeBetween(old: string, text: string): TextChange {
  const isLow = (unit: string | undefined): boolean => unit !== undefined && unit >= '\udc00' && unit <= '\udfff';
  const shorter = Math.min(old.length, text.length);
  let start = 0;
  while (start < shorter && old[start] === text[start]) start++;
  if (start > 0 && (isLow(old[start]) || isLow(text[start]))) start--;
  let tail = 0;
  while (tail < shorter - start && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  if (tail > 0 && isLow(old.at(-tail))) tail--;
  return { start, length: old.length - start - tail, text: text.slice(start, text.length - tail) };
}

export function checkSpliceCount(count: number): void {
  if (count <= MAX_SPLICES) return;
  throw new Failure(
    `One edit can make up to ${formatCount(MAX_SPLICES)} separate changes. Apply it to a smaller part.`,
  );
}

export function checkDraftSize(bytes: number): void {
  if (bytes <= MAX_DRAFT_BYTES) return;
  throw new Failure(
    `This is ${formatSize(bytes)} long, and the limit for editing in a row is ${formatSize(MAX_DRAFT_BYTES)}.`,
  );
}

/** Refuses invalid UTF-8, since text that goes through a string comes back with U+FFFD in place of each bad byte. */
export function checkDecodable(tree: Tree, { start, end }: Range): void {
  if (isUtf8(tree.bytes.slice(start, end))) return;
  throw new Failure('This holds bytes that are not valid UTF-8, and editing it as text would change them.');
}

export function refuseNear(problem: NodeProblem): never {
  throw new Failure(`This edit is not safe next to damage at byte ${formatCount(problem.offset)}: ${problem.message}`);
}

export function childRangeOf(tree: Tree, node: Node, count = 1): ChildRange {
  return { parent: tree.parent(node), index: tree.childIndex(node), count };
}

/** `doing` completes the message "The root cannot …", as in "be moved". */
export function parentOrRefuse(tree: Tree, node: Node, doing: string): Node {
  const parent = tree.parent(node);
  if (parent === NO_NODE) throw new Failure(`The root cannot ${doing}.`);
  return parent;
}

export function commonParent(tree: Tree, nodes: readonly Node[], doing: string): Node {
  const parent = parentOrRefuse(tree, nodes[0], doing);
  if (nodes.some((node) => tree.parent(node) !== parent)) throw new Failure('Select nodes that have the same parent.');
  return parent;
}

/** The nodes in document order, without any that is a descendant of another. */
export function outermost(tree: Tree, nodes: readonly Node[]): Node[] {
  const outer: Node[] = [];
  let covered = 0;
  for (const node of nodes.toSorted((a, b) => a - b)) {
    if (node < covered) continue;
    outer.push(node);
    covered = tree.after(node);
  }
  return outer;
}

/** Nodes in document order, grouped into runs of adjacent siblings. */
export function siblingRuns(tree: Tree, nodes: readonly Node[]): Node[][] {
  const runs: Node[][] = [];
  nodes.forEach((node, index) => {
    const previous = nodes[index - 1];
    if (index > 0 && tree.after(previous) === node && tree.level(previous) === tree.level(node))
      runs[runs.length - 1].push(node);
    else runs.push([node]);
  });
  return runs;
}
