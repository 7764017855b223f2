import type { Range } from '../../bytes/source';
import type { Tree } from '../../tree/format';
import type { Node } from '../../tree/kind';
import { Char } from './characters';
import { dialectOf } from './dialect';
import { skipBlank, withoutFillers } from './fillers';
import { trimmedEnd } from './lookahead';
import { holdsText, startsComment } from './word-token';

/**
 * Locates the text that is not JSON around a top-level value: the prefix and suffix of a log's line, or the text before
 * and after a document. Rows show this text dimmed. In `12:00 INFO {"a":1} done` it is `12:00 INFO` and `done`.
 */

const MAX_SHOWN_BYTES = 2 ** 16;

/** Whether a node is a top-level node in a file that is read by lines. */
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

/**
 * The range from a record's end to the end of the text that follows on its line. Undefined if there is no such text, or
 * if the text is a `//` comment or belongs to the next node.
 */
export function suffixOf(tree: Tree, node: Node): Range | undefined {
  if (!hasTextBeside(tree) || !isLineRecord(tree, node) || !tree.isFinal(node)) return undefined;
  const { bytes } = tree;
  const start = tree.end(node);
  const end = trimmedEnd(bytes, start, bytes.find(Char.LineFeed, start, nextStart(tree, node)));
  const first = skipBlank(bytes, bytes.at(start) === Char.Comma ? start + 1 : start);
  const isComment = startsComment(bytes, first) && bytes.at(first + 1) === Char.Slash;
  return first < end && !isComment ? { start, end } : undefined;
}

/** The gap between top-level values, if the scanner skipped text in it. `gaps.ts` handles a gap of only comments. */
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

/** The text before and after a value, for display. A long text is cut to the part nearest to the value. */
export function textBeside(tree: Tree, node: Node): [before: string, after: string] | undefined {
  const { before, after } = rangesBeside(tree, node);
  if (!before && !after) return undefined;
  return [
    before ? withoutFillers(tree.bytes.text(Math.max(before.start, before.end - MAX_SHOWN_BYTES), before.end)) : '',
    after ? withoutFillers(tree.bytes.text(after.start, Math.min(after.end, after.start + MAX_SHOWN_BYTES))) : '',
  ];
}
