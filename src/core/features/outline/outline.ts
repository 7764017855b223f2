import { oneLine, shorten } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import { KIND_NAMES, type KindName, NO_NODE, type Node } from '../../tree/kind';
import { displayPath, toJsonPath } from '../../tree/paths/write';
import { offsetAt, positionsAt, type TextPosition } from '../../tree/positions';
import { labelOf, nodeAround } from '../../tree/relatives';
import { summaryOf } from '../../tree/values/preview';
import { walk } from '../../tree/walk';

/** Describes nodes for outline views and text editors: their labels, and their positions as lines and characters. */

export interface OutlineEntry {
  label: string;
  kind: KindName;
  path: string;
  summary: string;
  childCount: number;
}

/** A node's range in text. Its name, such as its key, runs from `start` to `nameEnd`. */
export interface TextSpan {
  start: TextPosition;
  nameEnd: TextPosition;
  end: TextPosition;
}

export interface SymbolEntry extends TextSpan {
  label: string;
  kind: KindName;
  path: string;
  /** The index of the parent's entry, or -1. */
  parent: number;
}

const shortLabel = (tree: Tree, node: Node): string => oneLine(shorten(labelOf(tree, node, 101), 100));

/** Describes up to `count` children of a container, starting at the child index `from`. */
export function outlineOf(tree: Tree, parent: Node, from: number, count: number): OutlineEntry[] {
  const entries: OutlineEntry[] = [];
  const end = tree.after(parent);
  for (
    let node = tree.child(parent, from);
    node !== NO_NODE && node < end && entries.length < count;
    node = tree.after(node)
  ) {
    entries.push({
      label: shortLabel(tree, node),
      kind: KIND_NAMES[tree.kind(node)],
      path: oneLine(shorten(displayPath(tree, node), 300)),
      summary: summaryOf(tree, node),
      childCount: tree.childCount(node),
    });
  }
  return entries;
}

/** The span of each node. A binary document's text is its listing, which has one line for each node. */
export function spansOf(tree: Tree, nodes: readonly Node[]): TextSpan[] {
  if (!tree.format.traits.isText) {
    return nodes.map((node) => {
      const [line, character] = [node - tree.root, tree.depth(node) * 2];
      const end = { line: tree.after(node) - 1 - tree.root, character: 2 ** 30 };
      return {
        start: { line, character },
        nameEnd: { line, character: character + oneLine(labelOf(tree, node)).length },
        end,
      };
    });
  }
  const offsets = nodes.flatMap((node) => {
    const [start, keyEnd, end] = [tree.start(node), tree.keyEnd(node), tree.end(node)];
    return [start, keyEnd > start ? keyEnd : tree.isContainer(node) ? Math.min(start + 1, end) : end, end];
  });
  const positions = positionsAt(tree, offsets);
  return nodes.map((_, index) => ({
    start: positions[index * 3],
    nameEnd: positions[index * 3 + 1],
    end: positions[index * 3 + 2],
  }));
}

export function nodeAtPosition(tree: Tree, position: TextPosition): Node {
  if (tree.format.traits.isText) return nodeAround(tree, offsetAt(tree, position));
  return tree.root !== NO_NODE && tree.root + position.line < tree.nodeCount ? tree.root + position.line : NO_NODE;
}

/** Up to `limit` nodes, the shallowest first, so that a cut loses detail and not the end of the file. */
export function symbolsOf(tree: Tree, limit: number): SymbolEntry[] {
  if (tree.root === NO_NODE) return [];
  const nodes: Node[] = [];
  for (const node of walk(tree, tree.root, 'breadth-first')) {
    if ((node !== tree.root || tree.key(node) !== undefined) && nodes.push(node) === limit) break;
  }
  const entries: SymbolEntry[] = [];
  const indices = new Map(nodes.map((node, index) => [node, index]));
  spansOf(tree, nodes).forEach((span, index) => {
    const node = nodes[index];
    const parent = indices.get(tree.parent(node)) ?? -1;
    // Built on the parent's path, since walking up from each of thousands of deep nodes is quadratic.
    const step = tree.key(node, 101) ?? tree.childIndex(node);
    const path =
      tree.format.traits.shownNotation === 'jsonpath'
        ? (entries[parent]?.path ?? '$') + toJsonPath([step]).slice(1)
        : (parent < 0 ? '' : `${entries[parent].path}.`) + step;
    entries.push({
      ...span,
      label: shortLabel(tree, node),
      kind: KIND_NAMES[tree.kind(node)],
      path: oneLine(shorten(path, 300)),
      parent,
    });
  });
  return entries;
}
