import { formatCount, oneLine, shorten } from '../basics/wording';
import type { Tree } from '../tree/format';
import { type Hit, isContainer, Kind, KIND_NAMES, type KindName, NO_NODE, type Node } from '../tree/kind';
import { lineAt } from '../tree/positions';
import { firstErrorIn, problemsOf } from '../tree/problems';
import { children, labelOf, lineage } from '../tree/relatives';
import { type Marked, markHits } from '../tree/values/marked';
import { type ValueMeaning, meaningOf } from '../tree/values/meaning';
import { countLabel, excerptOf, previewOf } from '../tree/values/preview';
import { type EntryRow, entryRowOf } from './entry-row';
import type { Finder } from './finder';
import type { SchemaMarks } from './schema-marks';
import type { Mark } from './marks';
import type { Navigator } from './navigator';
import { MAX_STICKY_ROWS } from './sticky';

/** Builds the rows that the webview draws. Whatever a tree row shows of its node is computed here. */

export interface Row {
  node: Node;
  depth: number;
  kind: KindName;
  label: Marked;
  labelKind: 'key' | 'index' | 'root';
  /** A leaf's text, or what stands for it, or a collapsed container's preview. */
  value: Marked;
  /** The position among the siblings, from 1. `siblings` is their count, or -1 while indexing may still raise it. */
  position: number;
  siblings: number;
  /** Undefined for a node without children. */
  expanded?: boolean;
  count?: string;
  countIsFinal: boolean;
  selected: boolean;
  isMatch: boolean;
  /** A sibling has the same key. */
  isDuplicate: boolean;
  /** An edit has taken the row out of the result, but the row is still shown. */
  hasLeft?: boolean;
  /** A record's line, from 1, and the text before and after it there. */
  line?: number;
  beside?: [before: Marked, after: Marked];
  /** The row is a line of a log that holds no JSON. */
  isText: boolean;
  entry?: EntryRow;
  /** The row is not in the result, and is shown as the neighbour of one that is. */
  isNearby?: boolean;
  meaning?: ValueMeaning;
  remarks: string[];
  comment?: string;
  problem?: Mark;
  /** The worst severity among the problems inside a collapsed container. */
  hides?: Mark['severity'];
}

const MAX_LABEL_LENGTH = 100;
const MAX_BESIDE_LENGTH = 500;
/** In a larger object, duplicate keys are marked only where they are near each other. */
const WHOLLY_CHECKED = { members: 5_000, nodes: 50_000 };

function mark(text: string, hits: readonly Hit[]): Marked {
  return markHits(text, hits).map(oneLine);
}

/** Turns nodes of one tree into rows. */
export class RowMaker {
  /** Caches the repeated keys of each wholly checked object. It is emptied when it grows large. */
  private readonly repeatedKeys = new Map<Node, Set<string>>();

  constructor(
    private readonly tree: Tree,
    private readonly schemaMarks: SchemaMarks,
    private readonly holdsEntries: boolean,
  ) {}

  rows(navigator: Navigator, finder: Finder, first: number, count: number): Row[] {
    const { layout } = navigator;
    // List one node more than is shown, since `isExpanded` needs the node of the next row.
    const nodes = first < layout.rowCount ? [layout.nodeAt(first)] : [NO_NODE];
    while (nodes.length <= count && nodes[nodes.length - 1] !== NO_NODE)
      nodes.push(layout.next(nodes[nodes.length - 1]));
    const shown = nodes.slice(0, -1);
    const parents = shown.map((node) => this.tree.parent(node));
    const infoByParent = new Map(
      [...new Set(parents)].map((parent) => [
        parent,
        this.siblingInfo(
          parent,
          shown.filter((_, index) => parents[index] === parent),
        ),
      ]),
    );
    return shown.map((node, index) => {
      const { siblings, repeated } = infoByParent.get(parents[index])!;
      const row = this.row(node, layout.isExpanded(node, nodes[index + 1]), finder);
      const isDuplicate = repeated.size > 0 && repeated.has(this.tree.key(node) ?? '');
      return { ...row, siblings, isDuplicate, selected: navigator.selection.has(node) };
    });
  }

  /** The rows for a node's ancestors that may stick to the top of the view, outermost first and without the root. */
  stickyRows(node: Node, finder: Finder): Row[] {
    const ancestors = lineage(this.tree, node).slice(1, -1).slice(0, MAX_STICKY_ROWS);
    return ancestors.map((each) => ({
      ...this.row(each, true, finder),
      siblings: -1,
      isDuplicate: false,
      selected: false,
    }));
  }

  /** How many children `parent` has (-1 while not final), and which of their keys are repeated. */
  private siblingInfo(parent: Node, shown: Node[]): { siblings: number; repeated: Set<string> } {
    const { tree } = this;
    if (parent === NO_NODE) return { siblings: 1, repeated: new Set() };
    const count = tree.childCount(parent);
    const siblings = tree.isFinal(parent) ? count : -1;
    if (tree.kind(parent) !== Kind.Object) return { siblings, repeated: new Set() };
    // An object with few members is cheap to check whole, however many nodes lie inside them.
    const isSmall =
      siblings > 0 &&
      count <= WHOLLY_CHECKED.members &&
      (count <= 64 || tree.after(parent) - parent <= WHOLLY_CHECKED.nodes);
    let repeated = this.repeatedKeys.get(parent);
    if (repeated) return { siblings, repeated };
    repeated = new Set();
    const seen = new Set<string>();
    for (const child of isSmall ? children(tree, parent) : shown) {
      const key = tree.key(child) ?? '';
      (seen.has(key) ? repeated : seen).add(key);
    }
    if (this.repeatedKeys.size > 1000) this.repeatedKeys.clear();
    if (isSmall) this.repeatedKeys.set(parent, repeated);
    return { siblings, repeated };
  }

  private row(node: Node, isExpanded: boolean, finder: Finder): Omit<Row, 'siblings' | 'isDuplicate' | 'selected'> {
    const { tree } = this;
    const kind = tree.kind(node);
    const hasKey = tree.key(node, 1) !== undefined;
    const label = shorten(labelOf(tree, node, MAX_LABEL_LENGTH + 1), MAX_LABEL_LENGTH);
    const hits = finder.hitsOf(node);
    const { format } = tree;
    const preview = format.preview?.(tree, node);
    const remarks = format.remarks?.(tree, node) ?? [];
    const comments = format.comments?.(tree, node) ?? [];
    const childCount = isContainer(kind) ? tree.childCount(node) : 0;
    const entry = this.holdsEntries && tree.level(node) === 1 ? entryRowOf(tree, node, finder) : undefined;
    let value: Marked;
    if (isContainer(kind)) {
      value = [isExpanded || entry ? '' : previewOf(tree, node)];
    } else if (preview !== undefined && !hits?.value) {
      value = [oneLine(preview)];
    } else {
      const { text, skipped } = excerptOf(tree, node, hits?.value);
      value = mark(text, finder.highlights(text, hits?.value, skipped));
      if (skipped > 0) value[0] = `…${value[0]}`;
    }
    const problems = problemsOf(tree, node);
    const worst = problems.find(({ severity }) => severity === 'error') ?? problems.at(0);
    const line = worst && format.traits.isText ? `Line ${formatCount(lineAt(tree, worst.offset) + 1)}: ` : '';
    const isRecord = tree.dialect.lines === true && tree.level(node) === 1;
    const beside = format.textBeside?.(tree, node)?.map((whole) => {
      const text = shorten(whole, MAX_BESIDE_LENGTH);
      return mark(text, hits ? finder.occurrences(text) : []);
    });
    return {
      node,
      depth: tree.depth(node),
      kind: KIND_NAMES[kind],
      label: mark(label, finder.highlights(label, hits?.key, 0)),
      labelKind: hasKey ? 'key' : node === tree.root ? 'root' : 'index',
      value,
      position: tree.childIndex(node) + 1,
      expanded: childCount > 0 ? isExpanded : undefined,
      count: childCount > 0 ? countLabel(kind, childCount) : undefined,
      countIsFinal: tree.isFinal(node),
      isMatch: hits !== undefined,
      line: isRecord ? lineAt(tree, tree.start(node)) + 1 : undefined,
      beside: beside as Row['beside'],
      isText: isRecord && kind === Kind.Invalid && !worst,
      entry,
      meaning: meaningOf(tree, node),
      remarks: remarks.map(oneLine),
      comment: comments.length > 0 ? oneLine(shorten(comments.join(' ').replace(/\s+/g, ' '), 300)) : undefined,
      problem: worst ? { severity: worst.severity, message: line + worst.message } : this.schemaMarkAt(node),
      hides: childCount > 0 && !isExpanded ? this.worstSeverityInside(node) : undefined,
    };
  }

  private schemaMarkAt(node: Node): Mark | undefined {
    const marks = this.schemaMarks.within(node, node + 1);
    const first = marks.find(({ severity }) => severity === 'error') ?? marks.at(0);
    const more = marks.length > 1 ? ` (and ${marks.length - 1} more)` : '';
    return first && { ...first, message: oneLine(shorten(first.message, 300)) + more };
  }

  private worstSeverityInside(node: Node): Row['hides'] {
    if (firstErrorIn(this.tree, node)) return 'error';
    const marks = this.schemaMarks.within(node + 1, this.tree.after(node));
    return (marks.find(({ severity }) => severity === 'error') ?? marks.at(0))?.severity;
  }
}
