import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { problemsWithin } from '../../tree/problems';
import { Char, isSeparator } from './characters';
import { toLineDialect, dialectOf, type JsonDialect } from './dialect';
import { SINGLE_TOKEN_ERRORS } from './problem-codes';
import { findRecord } from './record-start';

/**
 * Corrects the dialect while a file is being indexed. A file that begins as one value, or as valid values, may turn
 * into a log at any point. It is then read again by lines, which accepts any mix of records and text.
 */

/** If more text than this follows a file's only value, the file is read by lines. */
const MAX_TRAILING_TEXT_BYTES = 2 ** 16;
/** This many lines of text, such as a command's echo or a response's headers, may surround a value of any size. */
const MAX_SURROUNDING_LINES = 2;

/** Whether the text around a file's only value makes the file a log: there is too much text, or it holds a record. */
export function outweighsValue(tree: Pick<Tree, 'bytes'>, start: number, end: number): boolean {
  const { bytes } = tree;
  const length = start + bytes.size - end;
  if (bytes.size - end > MAX_TRAILING_TEXT_BYTES) return true;
  for (let line = end; line < bytes.size; line = bytes.find(Char.LineFeed, line) + 1) {
    const found = findRecord(bytes, line);
    if (found !== undefined && bytes.at(found) === Char.OpenObject) return true;
  }
  const lines = `${bytes.text(0, start)}\n${bytes.text(end, bytes.size)}`.split('\n').filter((line) => /\w/.test(line));
  return lines.length > MAX_SURROUNDING_LINES && length > 4 * (end - start);
}

/** Returns the dialect that reads by lines, if the nodes from `from` on show that it suits the file better. */
export function reconsiderDialect(tree: Tree, from: Node): JsonDialect | undefined {
  const dialect = dialectOf(tree);
  if (dialect.lines || dialect.json5 || dialect.refusal || tree.index.errors === 0 || tree.nodeCount < 2)
    return undefined;
  const second = tree.after(1);
  if (second === tree.nodeCount) {
    if (!tree.index.complete) return undefined;
    const hasText = [...problemsWithin(tree, second - 1, second, 'error')].some(({ code }) => code === 'text-after');
    const isLog = (hasText || dialect.preamble) && outweighsValue(tree, tree.start(1), tree.end(1));
    return isLog ? toLineDialect(dialect) : undefined;
  }
  if (dialect.preamble) return toLineDialect(dialect);
  for (const { code, offset, node } of problemsWithin(tree, Math.max(from, second - 1), tree.nodeCount, 'error')) {
    if (code === 'text-after' ? !isPunctuation(tree, offset) : node >= second && !isHarmless(tree, code, node))
      return toLineDialect(dialect);
  }
  return undefined;
}

/** Commas and brackets between values are damage to one document, not the text of a log. */
function isPunctuation({ bytes }: Tree, offset: number): boolean {
  return isSeparator(bytes.at(offset)) && bytes.at(offset) !== Char.Colon;
}

/** Whether an error leaves no doubt about where its record begins and ends. */
function isHarmless(tree: Tree, code: string, node: Node): boolean {
  // An invalid word in an array is more likely the start of a log's line of text, or a bracketed time.
  const isText = tree.kind(node) === Kind.Invalid && tree.kind(tree.parent(node)) === Kind.Array;
  return code === 'cut-off' || code === 'closed-early' || (SINGLE_TOKEN_ERRORS.has(code) && !isText);
}
