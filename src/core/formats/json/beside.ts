import type { Range } from '../../bytes/source';
import type { Tree } from '../../tree/format';
import type { Node } from '../../tree/kind';
import { Char } from './characters';
import { dialectOf } from './dialect';
import { skipBlank, withoutFillers } from './fillers';
import { trimmedEnd } from './skim';
import { holdsText, startsComment } from './word-token';

/** The text around a top-level value: the rest of a log's line, or what stands before and after a document. */

const LONGEST_SHOWN = 2 ** 16;

export function isLineRecord(tree: Tree, node: Node): boolean {
  return dialectOf(tree).lines && node > 0 && tree.level(node) === 1;
}

/** Whether any value of a document may have text beside it. */
export function hasTextBeside(tree: Tree): boolean {
  return tree.index.asides + tree.index.errors > 0;
}

function nextStart(tree: Tree, node: Node): number {
  const next = tree.after(node);
  return next < tree.nodeCount ? tree.start(next) : tree.index.end.offset;
}

/** From a record's end to the end of the text after it, if there is any that belongs to no other node. */
export function suffixOf(tree: Tree, node: Node): Range | undefined {
  if (!hasTextBeside(tree) || !isLineRecord(tree, node) || !tree.isFinal(node)) return undefined;
  const { bytes } = tree;
  const start = tree.end(node);
  const end = trimmedEnd(bytes, start, bytes.find(Char.LineFeed, start, nextStart(tree, node)));
  const first = skipBlank(bytes, bytes.at(start) === Char.Comma ? start + 1 : start);
  const isComment = startsComment(bytes, first) && bytes.at(first + 1) === Char.Slash;
  return first < end && !isComment ? { start, end } : undefined;
}

/** A gap between top-level values, if the scanner skipped text in it. A gap of comments alone is left to those. */
function skippedText({ bytes }: Tree, start: number, end: number): Range | undefined {
  return holdsText(bytes, start, end) ? { start, end } : undefined;
}

export function rangesBeside(tree: Tree, node: Node): { before?: Range; after?: Range } {
  if (!hasTextBeside(tree) || node === 0 || tree.level(node) > 1) return {};
  const { lines, markLength } = dialectOf(tree);
  const [start, valueStart] = [tree.start(node), tree.valueStart(node)];
  if (lines)
    return { before: start < valueStart ? { start, end: valueStart } : undefined, after: suffixOf(tree, node) };
  return {
    before: node === 1 ? skippedText(tree, markLength, start) : undefined,
    after: tree.isFinal(node) ? skippedText(tree, tree.end(node), nextStart(tree, node)) : undefined,
  };
}

/** The text as it is shown: the part of each side that is nearest to the value. */
export function textBeside(tree: Tree, node: Node): [before: string, after: string] | undefined {
  const { before, after } = rangesBeside(tree, node);
  if (!before && !after) return undefined;
  return [
    before ? withoutFillers(tree.bytes.text(Math.max(before.start, before.end - LONGEST_SHOWN), before.end)) : '',
    after ? withoutFillers(tree.bytes.text(after.start, Math.min(after.end, after.start + LONGEST_SHOWN))) : '',
  ];
}
