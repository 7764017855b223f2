import type { Range } from '../../bytes/source';
import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { rangesBeside } from './surrounding-text';
import { withoutColours } from './fillers';
import { commentsAt } from './gaps';
import { MAX_WORD_BYTES } from './nonstandard-words';
import { decodePieces } from './string-decoding';

/**
 * Gives search the text of a row that is neither its key nor its value: comments, a log's prefix and suffix, and
 * nonstandard spellings. Search covers all of this text, however long.
 */

const ESCAPE = 0x1b;

/** How the file spells a word such as `0xFF` or `None`. Undefined if the spelling equals the text of the value. */
export function otherSpelling(tree: Tree, node: Node): string | undefined {
  const kind = tree.kind(node);
  if (kind <= Kind.String || kind > Kind.Null || !tree.blockOf(node).irregular) return undefined;
  const { start, end } = tree.value(node);
  const spelled = end - start > MAX_WORD_BYTES ? undefined : tree.bytes.text(start, end);
  return spelled === tree.text(node, MAX_WORD_BYTES) ? undefined : spelled;
}

function* piecesOf({ bytes }: Tree, range: Range): Generator<string> {
  if (range.end - range.start < 2 ** 16) yield withoutColours(bytes.text(range.start, range.end)).trim();
  else for (const piece of decodePieces(bytes, range, (text) => text)) yield withoutColours(piece);
}

export function otherTexts(tree: Tree, node: Node): Iterable<string>[] {
  if (tree.index.irregular === 0) return [];
  const { before, after } = rangesBeside(tree, node);
  const texts: Iterable<string>[] = [];
  for (const range of [before, after, ...commentsAt(tree, node)]) if (range) texts.push(piecesOf(tree, range));
  const value = tree.kind(node) === Kind.Invalid ? tree.value(node) : undefined;
  // A line of text is also searched without its colour codes, as it looks in a terminal.
  if (value && tree.bytes.find(ESCAPE, value.start, value.end) < value.end) texts.push(piecesOf(tree, value));
  const spelled = otherSpelling(tree, node);
  return spelled === undefined ? texts : [...texts, [spelled]];
}
