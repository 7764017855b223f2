import { Failure } from '../../../basics/failure';
import { checkAddedSize } from '../../../basics/limits';
import { Bytes } from '../../../bytes/bytes';
import { memorySource } from '../../../bytes/source';
import { Tree } from '../../../tree/format';
import { BlockIndex } from '../../../tree/index/block-index';
import { Indexer } from '../../../tree/index/indexer';
import { firstAside, listProblems } from '../../../tree/problems';
import { dialectOf, dialectFromName } from '../dialect';

/**
 * Parses JSON that the user typed, pasted or picked for a document into a small tree of its own. The text may hold
 * several values. Throws at the first problem whose code is not `tolerated`.
 */
export function parseSnippet(document: Tree, text: string, tolerated?: ReadonlySet<string>): Tree {
  checkAddedSize(text.length);
  const content = Buffer.from(text.replace(/\p{Cs}/gu, (unit) => JSON.stringify(unit).slice(1, -1)));
  const bytes = new Bytes(memorySource(content), Math.min(content.length + 1, 2 ** 14));
  const dialect = { ...dialectFromName(''), json5: dialectOf(document).json5 };
  const tree = new Tree(bytes, document.format, dialect, new BlockIndex());
  const indexer = new Indexer(tree.reader, tree.index, 2 ** 15, content.length > 2 ** 16);
  while (!tree.index.complete) indexer.step();
  const problem = firstAside(tree) ?? listProblems(tree, []).find(({ code }) => !tolerated?.has(code));
  if (!problem) return tree;
  const position = content.toString('utf8', 0, problem.offset).length;
  if (problem.code === 'empty') throw new Failure('Type a JSON value, such as "text", 12, true, null, [] or {}.');
  const message = problem.message.replace('The file ends', 'The text ends').replace(' It looks cut off.', '');
  throw new Failure(`${message} (character ${position + 1})`, 'refused', position);
}

/** Like `parseSnippet`, but the text must be exactly one value. */
export function parseValue(document: Tree, text: string, tolerated?: ReadonlySet<string>): Tree {
  const tree = parseSnippet(document, text, tolerated);
  if (tree.root === 0) throw new Failure('This is more than one JSON value.');
  return tree;
}
