import { MAX_WARNINGS } from '../../basics/limits';
import type { JsonWriter } from '../../bytes/json-writer';
import type { Format, Tree } from '../../tree/format';
import { Kind, type Node, type NodeProblem } from '../../tree/kind';
import { Flag } from '../../tree/decoded-block';
import { firstAside, problemsWithin } from '../../tree/problems';
import { textBeside } from './surrounding-text';
import { copyCsvCell } from './copy-csv';
import { dialectOf, type JsonDialect } from './dialect';
import { jsonEditor } from './edit/editor';
import { MISSPELLINGS } from './problem-codes';
import { commentsAt } from './gaps';
import { candidatesOf, offsetsOf } from './kernel/search-candidates';
import { recordsFrom } from './kernel/skimmed-records';
import { otherSpelling, otherTexts } from './searchable-text';
import { JsonReader } from './reader';
import { reconsiderDialect } from './reconsider-dialect';
import { spellingOf } from './spelling';
import { detectDialect } from './detect-dialect';
import { removeWrapping } from './wrapping';
import { copyXmlContent } from './copy-xml';

/** Implements the `Format` contract for JSON. Most members come from the other files of this folder. */

const MAX_COMMENT_BYTES = 1000;
const MAX_COMMENTS = 50;

/** The problems of the file as a whole: its first aside, or several values where one was expected. */
function notices(tree: Tree): NodeProblem[] {
  const { named, isNamedJson, lines } = dialectOf(tree);
  const aside = named === 'log' ? undefined : firstAside(tree);
  if (aside?.code === 'log-text' && lines && isNamedJson && tree.childCount(0) === tree.nodeCount - 1)
    return [{ ...aside, node: 0, severity: 'error', message: 'This text is not JSON. Each line is shown as a row.' }];
  if (aside) return [aside];
  if (tree.root !== 0 || named || tree.nodeCount < 2) return [];
  const second = tree.after(1);
  if (second === tree.nodeCount) return [];
  const message = 'This file holds several JSON values, not one. They are shown as records.';
  return [{ severity: 'warning', code: 'several-values', message, offset: tree.start(second), node: second }];
}

/** A number such as 0xFF is shown by its value, with its spelling beside that. */
function remarks(tree: Tree, node: Node): string[] {
  const spelled = tree.kind(node) === Kind.Number ? otherSpelling(tree, node) : undefined;
  return spelled === undefined ? [] : [spelled];
}

function lineFacts(tree: Tree, node: Node): [name: string, value: string][] {
  const [before = '', after = ''] = textBeside(tree, node) ?? [];
  return Object.entries({ Before: before, After: after }).filter(([, text]) => text !== '');
}

/**
 * Yields the NaN and Infinity values under `root`. JSON5 reports no problem for them, so there every node is checked.
 */
function* nonFiniteNumbers(tree: Tree, root: Node): Generator<Node> {
  const end = tree.after(root);
  if (!dialectOf(tree).json5) {
    for (const { code, node } of problemsWithin(tree, root, end, 'warning')) if (code === 'not-a-number') yield node;
    return;
  }
  for (let node = root; node < end; node++)
    if (tree.kind(node) === Kind.Number && !/\d/.test(tree.text(node, 2))) yield node;
}

/** Copies a leaf's bytes if they are already what JSON export would write. False leaves the node to the default. */
function enterJson(tree: Tree, node: Node, writer: JsonWriter): boolean {
  const row = tree.row(node);
  const { raw, offset, kinds, flags, valueStarts, ends } = tree.blockOf(node);
  if (flags[row] & (Flag.Loose | Flag.Escaped) || kinds[row] < Kind.String) return false;
  if (kinds[row] === Kind.String && writer.style === 'ascii') return false;
  writer.output.bytes(raw, valueStarts[row] - offset, ends[row] - offset);
  return true;
}

/** JSON and its dialects. This format accepts any text, since only its problems can say what else a file is. */
export const jsonFormat: Format = {
  traits: {
    name: 'json',
    title: 'A JSON file',
    isText: true,
    isData: true,
    shownNotation: 'jsonpath',
    notations: ['pointer', 'jsonpath', 'jq', 'javascript', 'indices'],
    searchParts: { all: 'Keys and values', keys: 'Keys', values: 'Values' },
    kinds: {
      object: 'Objects',
      array: 'Arrays',
      string: 'Strings',
      number: 'Numbers',
      boolean: 'Booleans',
      null: 'Nulls',
      invalid: 'Invalid values',
    },
  },

  recognizeText: detectDialect,
  reconsider: reconsiderDialect,
  unwrap: removeWrapping,

  reader: (bytes, dialect) => new JsonReader(bytes, dialect as JsonDialect),
  notices,
  harmlessErrors: MISSPELLINGS,
  editor: jsonEditor,
  jsonSource: (tree, node) => (node === 0 ? undefined : tree.value(node)),
  spelling: spellingOf,
  candidates: candidatesOf,
  offsetsOf,
  recordsFrom,
  copyXmlContent,
  copyCsvCell,
  enterJson,
  textBeside,
  otherTexts,
  remarks,
  facts: lineFacts,

  comments: (tree, node) =>
    commentsAt(tree, node)
      .slice(0, MAX_COMMENTS)
      .map(({ start, end }) => tree.bytes.text(start, Math.min(end, start + MAX_COMMENT_BYTES))),

  warnOfJson(tree, root, warn) {
    let count = 0;
    for (const node of nonFiniteNumbers(tree, root)) {
      warn(node, `Standard JSON has no ${tree.text(node)}, so it is written as a string.`);
      if (++count === MAX_WARNINGS) return;
    }
  },
};
