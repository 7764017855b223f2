import type { Bytes } from '../../bytes/bytes';
import type { Range } from '../../bytes/source';
import type { Tree } from '../../tree/format';
import { isContainer, NO_NODE, type Node } from '../../tree/kind';
import { ELSEWHERE } from '../../tree/decoded-block';
import { nextSibling, previousSibling } from '../../tree/relatives';
import { rangesBeside } from './surrounding-text';
import { Char } from './characters';
import { dialectOf } from './dialect';
import { bodyStartIn } from './preamble';
import { commentEnd, holdsText, startsInnerComment } from './word-token';

/**
 * Reads the gaps between nodes, which hold commas, white space and comments, and decides which node each comment
 * belongs to. Rows use this to show comments, and edits to keep comments with their nodes.
 */

/** The bytes between two siblings, or between a bracket and the child next to it. */
export interface Gap extends Range {
  comma: number | undefined;
  comments: Range[];
  /**
   * Comments before this offset belong to the node before the gap, and later comments to the node after. If the gap has
   * several lines, this is the end of the last comment on its first line, else of the last comment before the comma.
   */
  divide: number;
  /**
   * The gap lies between top-level values and holds skipped text. No edit may treat that as punctuation or comments.
   */
  holdsText?: boolean;
}

export function readGap(bytes: Bytes, start: number, end: number): Gap {
  const gap: Gap = { start, end, comma: undefined, comments: [], divide: start };
  let lineEnd: number | undefined;
  for (let offset = start; offset < end; offset++) {
    const byte = bytes.at(offset);
    if (byte === Char.Comma) gap.comma ??= offset;
    else if (byte === Char.LineFeed) lineEnd ??= offset;
    else if (startsInnerComment(bytes, offset)) {
      gap.comments.push({ start: offset, end: Math.min(end, commentEnd(bytes, offset, end) ?? end) });
      offset = gap.comments[gap.comments.length - 1].end - 1;
    }
  }
  const limit = lineEnd ?? gap.comma ?? start;
  gap.divide = gap.comments.findLast((comment) => comment.start < limit)?.end ?? start;
  return gap;
}

/** The offset at which the JSON begins, after the byte-order mark and any preamble. */
export function bodyStart(tree: Tree): number {
  return bodyStartIn(tree.bytes, dialectOf(tree));
}

/** The comments between a key and its value. A top-level node has none: the text before its value is a log's prefix. */
export function commentsAfterKey(tree: Tree, node: Node): Range[] {
  return tree.level(node) === 1 ? [] : readGap(tree.bytes, tree.keyEnd(node), tree.valueStart(node)).comments;
}

function gapIn(tree: Tree, parentNode: Node, start: number, end: number): Gap {
  if (parentNode !== 0 || tree.index.irregular === 0 || !holdsText(tree.bytes, start, end))
    return readGap(tree.bytes, start, end);
  return { start, end, comma: undefined, comments: [], divide: start, holdsText: true };
}

/** The range between a container's brackets. Node 0 has no brackets, so its range is all text after any preamble. */
export function interior(tree: Tree, container: Node): Range {
  if (container === 0) return { start: bodyStart(tree), end: tree.index.end.offset };
  const [start, end] = [tree.valueStart(container) + 1, tree.end(container)];
  const isClosed = tree.index.errors === 0 || /[\]})]/.test(String.fromCharCode(tree.bytes.at(end - 1)));
  return { start, end: isClosed ? end - 1 : end };
}

/** A node's parent. For a top-level value this is node 0, even where node 0 is not shown as the root. */
export function parentOrTop(tree: Tree, node: Node): Node {
  return Math.max(0, tree.parent(node));
}

export function gapBefore(tree: Tree, node: Node): Gap {
  const previous = previousSibling(tree, node);
  const parentNode = parentOrTop(tree, node);
  if (previous !== NO_NODE) return gapIn(tree, parentNode, tree.end(previous), tree.start(node));
  const gap = gapIn(
    tree,
    parentNode,
    parentNode === 0 ? bodyStart(tree) : tree.valueStart(parentNode) + 1,
    tree.start(node),
  );
  // At the start of the file nothing precedes the gap.
  return parentNode === 0 ? { ...gap, divide: gap.start } : gap;
}

export function gapAfter(tree: Tree, node: Node): Gap {
  const next = nextSibling(tree, node);
  const start = tree.end(node);
  const parentNode = parentOrTop(tree, node);
  if (next !== NO_NODE) return gapIn(tree, parentNode, start, tree.start(next));
  const gap = gapIn(tree, parentNode, start, Math.max(start, interior(tree, parentNode).end));
  const oneLine = tree.bytes.find(Char.LineFeed, gap.start, gap.end) === gap.end;
  return oneLine ? { ...gap, divide: gap.comments.at(-1)?.end ?? start } : gap;
}

/** A quick check of the bytes between a node and its neighbours in the same block. It rules out most nodes. */
function mayHaveComments(tree: Tree, node: Node): boolean {
  const row = tree.row(node);
  const { starts, keyEnds, valueStarts, ends, afters, kinds, depths, count } = tree.blockOf(node);
  const next = afters[row];
  if (row === 0 || next === ELSEWHERE || next === count) return true;
  const hasCommentStart = (start: number, end: number): boolean => {
    for (let offset = start; offset < end; offset++) if (startsInnerComment(tree.bytes, offset)) return true;
    return false;
  };
  const contentEnd = (of: number): number => (isContainer(kinds[of]) ? valueStarts[of] : ends[of]);
  return (
    hasCommentStart(contentEnd(row - 1), starts[row]) ||
    (depths[row] > 1 && hasCommentStart(keyEnds[row], valueStarts[row])) ||
    hasCommentStart(contentEnd(row), starts[row + 1]) ||
    (next > row + 1 && hasCommentStart(ends[row], starts[next]))
  );
}

/** In a file of lines: the comments in a gap that also holds the suffix of the record before it. */
function commentsAmidText(tree: Tree, node: Node, gap: Gap): Range[] {
  if (!dialectOf(tree).lines) return [];
  return readGap(tree.bytes, rangesBeside(tree, node).after?.end ?? gap.start, gap.end).comments;
}

/** The comments to show at a node. Each comment of a file is shown at exactly one node. */
export function commentsAt(tree: Tree, node: Node): Range[] {
  if (tree.index.irregular === 0) return [];
  if (node === 0) return tree.nodeCount === 1 ? readGap(tree.bytes, 0, tree.index.end.offset).comments : [];
  if (!mayHaveComments(tree, node)) return [];
  const before = gapBefore(tree, node);
  const comments = before.comments.filter(({ start }) => start >= before.divide);
  if (before.holdsText && node === 1) comments.push(...commentsAmidText(tree, 0, before));
  comments.push(...commentsAfterKey(tree, node));
  if (!tree.isFinal(node)) return comments;
  if (tree.isContainer(node)) {
    const isEmpty = tree.after(node) === node + 1;
    const { start, end } = interior(tree, node);
    const inside = readGap(tree.bytes, start, isEmpty ? end : tree.start(node + 1));
    comments.push(...inside.comments.filter((comment) => isEmpty || comment.start < inside.divide));
  }
  const after = gapAfter(tree, node);
  if (after.holdsText) return [...comments, ...commentsAmidText(tree, node, after)];
  const isLast = nextSibling(tree, node) === NO_NODE;
  return [...comments, ...after.comments.filter(({ start }) => isLast || start < after.divide)];
}
