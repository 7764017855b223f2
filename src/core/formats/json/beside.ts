import type { Range } from '../../bytes/source';
import type { Tree } from '../../tree/format';
import type { Node } from '../../tree/kind';
import { Char, isSpace } from './characters';
import { dialectOf } from './dialect';
import { skipBlank, withoutFillers } from './fillers';
import { startsComment } from './word-token';

/** The text of a log's line around its record. */

const LONGEST_SHOWN = 2 ** 16;

export function isLineRecord(tree: Tree, node: Node): boolean {
  return dialectOf(tree).lines && node > 0 && tree.level(node) === 1;
}

/** From a record's end to the end of the text after it, if there is any that belongs to no other node. */
export function suffixOf(tree: Tree, node: Node): Range | undefined {
  if (tree.index.asides === 0 || !isLineRecord(tree, node) || !tree.isFinal(node)) return undefined;
  const { bytes } = tree;
  const start = tree.end(node);
  const next = tree.after(node);
  const limit = next < tree.nodeCount ? tree.start(next) : tree.index.end.offset;
  let end = bytes.find(Char.LineFeed, start, limit);
  while (end > start && isSpace(bytes.at(end - 1))) end--;
  const first = skipBlank(bytes, bytes.at(start) === Char.Comma ? start + 1 : start);
  return first < end && !startsComment(bytes, first) ? { start, end } : undefined;
}

export function textBeside(tree: Tree, node: Node): [before: string, after: string] | undefined {
  if (tree.index.asides === 0 || !isLineRecord(tree, node)) return undefined;
  const [start, valueStart] = [tree.start(node), tree.valueStart(node)];
  const suffix = suffixOf(tree, node);
  if (start === valueStart && !suffix) return undefined;
  const before = tree.bytes.text(Math.max(start, valueStart - LONGEST_SHOWN), valueStart);
  const after = suffix ? tree.bytes.text(suffix.start, Math.min(suffix.end, suffix.start + LONGEST_SHOWN)) : '';
  return [withoutFillers(before), withoutFillers(after)];
}
