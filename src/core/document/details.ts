import { spacedHex } from '../bytes/sniff';
import { numberType, roundedByJavaScript } from '../json/numbers';
import { displayPath } from '../paths/write';
import { lineStart, positionsAt, type TextPosition } from '../text/positions';
import { type Address, Kind, KIND_NAMES, type KindName, type Node, type Problem } from '../tree/kind';
import { problemsOf } from '../tree/problems';
import { addressOf } from '../tree/relatives';
import type { Tree } from '../tree/tree';
import { countLabel } from '../view/preview';
import { formatCount, formatSize, oneLine, shorten } from '../wording';
import type { Model } from './model';

/** What a hover, or the inspector, says about a node. */
export interface Details {
  address: Address;
  kind: KindName;
  path: string;
  type: string;
  facts: [name: string, value: string][];
  warnings: string[];
  comments: string[];
}

export interface LocatedProblem extends Problem {
  /** For text only. */
  position?: TextPosition;
  /** What stands just before the problem, and from it on. */
  snippet: [string, string];
}

const LONGEST_NUMBER = 1000;
const SNIPPET_BYTES = 30;

function typeOf(tree: Tree, node: Node): string {
  const kind = tree.kind(node);
  if (kind === Kind.Number) return numberType(tree.text(node, LONGEST_NUMBER));
  if (!tree.isContainer(node)) return KIND_NAMES[kind];
  const count = countLabel(kind, tree.childCount(node));
  return `${node === 0 ? 'records' : KIND_NAMES[kind]}, ${tree.isFinal(node) ? count : `${count} so far`}`;
}

export function detailsOf(model: Model, node: Node): Details {
  const { tree } = model;
  const kind = tree.kind(node);
  const [start, end] = [tree.start(node), tree.end(node)].map((offset) => model.fileOffset(offset));
  const bytes = tree.isFinal(node)
    ? `${formatCount(start)} to ${formatCount(end)} (${formatSize(end - start)})`
    : `from ${formatCount(start)}`;
  const rounded = kind === Kind.Number ? roundedByJavaScript(tree.text(node, LONGEST_NUMBER)) : undefined;
  const warnings = problemsOf(tree, node).map(({ message }) => message);
  if (rounded) warnings.unshift(`JavaScript would round this to ${shorten(rounded, 40)}.`);
  const facts = (tree.reader.facts?.(tree, node) ?? []).map(([name, value]): [string, string] => [
    name,
    oneLine(shorten(value, 300)),
  ]);
  return {
    address: addressOf(tree, node),
    kind: KIND_NAMES[kind],
    path: oneLine(shorten(displayPath(tree, node), 1000)),
    type: typeOf(tree, node),
    facts: [
      ['Depth', formatCount(tree.depth(node))],
      [model.base.transcoded && model.version.pieces ? 'Bytes as UTF-8' : 'Bytes', bytes],
      ...facts,
    ],
    warnings: warnings.slice(0, 5),
    comments: tree.reader.annotate(tree, node).comments,
  };
}

export function locateProblems(model: Model, problems: readonly Problem[]): LocatedProblem[] {
  const { tree } = model;
  const { bytes } = tree;
  const positions = tree.reader.textual
    ? positionsAt(
        tree,
        problems.map(({ offset }) => offset),
      )
    : [];
  return problems.map(({ severity, code, message, offset }, index) => {
    const position = positions.at(index);
    const common = { severity, code, message, offset: model.fileOffset(offset), position };
    if (!position || model.base.data.dialect.refusal)
      return { ...common, snippet: ['', spacedOrText(bytes.slice(offset, offset + SNIPPET_BYTES))] };
    const before = bytes.text(Math.max(lineStart(tree, position.line), offset - SNIPPET_BYTES), offset);
    const after = bytes.text(offset, offset + SNIPPET_BYTES).split(/[\r\n]/, 1)[0];
    return {
      ...common,
      snippet: [oneLine(before.replace(/^[\s\ufffd]+/, '')), oneLine(after.replace(/\ufffd+$/, ''))],
    };
  });
}

function spacedOrText(bytes: Buffer): string {
  const text = bytes.toString('latin1').split(/[\r\n]/, 1)[0];
  return /[^ -~]/.test(text) ? spacedHex(bytes.subarray(0, 12)) : text;
}
