import { formatCount, formatSize, oneLine, shorten } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import { type Address, Kind, KIND_NAMES, type KindName, type Node } from '../../tree/kind';
import { displayPath } from '../../tree/paths/write';
import { problemsOf } from '../../tree/problems';
import { addressOf } from '../../tree/relatives';
import { numberType, roundedByJavaScript } from '../../tree/values/numbers';
import { countLabel } from '../../tree/values/preview';
import type { Call } from '../feature';

/**
 * Collects the facts about one node that a hover and the inspector show: its path, type, size, warnings and comments.
 */

/** What a hover, or the inspector, says about a node. */
export interface NodeDetails {
  address: Address;
  kind: KindName;
  path: string;
  type: string;
  facts: [name: string, value: string][];
  /** Values that the format has decoded from the node's payload. */
  fields: [name: string, value: string][];
  warnings: string[];
  comments: string[];
  /** The text before and after a record on its line, such as a log's prefix. */
  beside?: string[];
}

const MAX_NUMBER_LENGTH = 1000;
const MAX_BESIDE_LENGTH = 20_000;

function typeOf(tree: Tree, node: Node): string {
  const kind = tree.kind(node);
  if (kind === Kind.Number) return numberType(tree.text(node, MAX_NUMBER_LENGTH));
  if (kind === Kind.Invalid && problemsOf(tree, node).length === 0 && tree.dialect.lines) return 'text';
  if (!tree.isContainer(node)) return KIND_NAMES[kind];
  const count = countLabel(kind, tree.childCount(node));
  return `${node === 0 ? 'records' : KIND_NAMES[kind]}, ${tree.isFinal(node) ? count : `${count} so far`}`;
}

export function detailsOf({ tree, fileOffset }: Pick<Call, 'tree' | 'fileOffset'>, node: Node): NodeDetails {
  const kind = tree.kind(node);
  const [start, end] = [tree.start(node), tree.end(node)].map((offset) => fileOffset(offset) ?? offset);
  const bytes = tree.isFinal(node)
    ? `${formatCount(start)} to ${formatCount(end)} (${formatSize(end - start)})`
    : `from ${formatCount(start)}`;
  const rounded = kind === Kind.Number ? roundedByJavaScript(tree.text(node, MAX_NUMBER_LENGTH)) : undefined;
  const warnings = problemsOf(tree, node).map(({ message }) => message);
  if (rounded) warnings.unshift(`JavaScript would round this to ${shorten(rounded, 40)}.`);
  const facts = (tree.format.facts?.(tree, node) ?? []).map(([name, value]): [string, string] => [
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
      [fileOffset(0) === undefined ? 'Bytes as UTF-8' : 'Bytes', bytes],
      ...facts,
    ],
    fields: tree.format.fields?.(tree, node) ?? [],
    warnings: warnings.slice(0, 5),
    beside: tree.format.textBeside?.(tree, node)?.map((text) => oneLine(shorten(text, MAX_BESIDE_LENGTH))),
    comments: tree.format.comments?.(tree, node) ?? [],
  };
}
