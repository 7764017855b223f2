import { bisect } from '../basics/bisect';
import type { Tree } from '../tree/format';
import { NO_NODE, type Node } from '../tree/kind';

/** Stands for "every level", and survives JSON as Infinity does not. */
export const ALL_LEVELS = 1e6;

/** An exception to the rule of the nearest ancestor that has one. */
export interface ExpansionRule {
  open: boolean;
  /** How many levels are shown below the node. Without it, as many as the ancestor's rule shows, and at least one. */
  levels?: number;
}

export type ExpansionRules = Map<Node, ExpansionRule>;

/** In place of a level: the rows are the nodes that a filter shows. */
const FILTERED = -1;

/** Consecutive nodes, of which those down to some level are rows. */
interface RowRange {
  from: Node;
  to: Node;
  level: number;
  firstRow: number;
}

/**
 * Which node is on which row. The rules cut the document into stretches, and the index counts the rows of each, so
 * the cost depends on the number of rules and not on the number of rows.
 */
export class Layout {
  readonly rowCount: number = 0;
  private readonly stretches: RowRange[] = [];

  /** `known` carries counts over from the last layout of the same tree. `filtered` is in document order. */
  constructor(
    private readonly tree: Tree,
    rules: ExpansionRules,
    private readonly filtered: Float64Array | undefined,
    known = new Map<string, number>(),
  ) {
    const { root } = tree;
    if (root === NO_NODE) return;
    const remember = (key: string, compute: () => number): number =>
      known.get(key) ?? known.set(key, compute()).get(key)!;
    const scopes = [{ end: tree.nodeCount, level: filtered ? FILTERED : tree.level(root), isOpen: true }];
    let from = root;
    let rowCount = 0;
    const extendTo = (to: Node): void => {
      const { level, isOpen } = scopes[scopes.length - 1];
      const stretch = { from, to, level, firstRow: rowCount };
      const count = (): number => this.countIn(stretch, to);
      const rows =
        !isOpen || to === from ? 0 : level === FILTERED ? count() : remember(`${from} ${to} ${level}`, count);
      if (rows > 0) this.stretches.push(stretch);
      rowCount += rows;
      from = to;
    };
    const closeScopes = (node: Node): void => {
      for (; scopes.length > 0 && scopes[scopes.length - 1].end <= node; scopes.pop())
        extendTo(scopes[scopes.length - 1].end);
    };

    for (const [node, { open, levels }] of [...rules].filter(([node]) => node >= root).sort(([a], [b]) => a - b)) {
      closeScopes(node);
      const outer = scopes[scopes.length - 1];
      const level = remember(`level ${node}`, () => tree.level(node));
      if (!outer.isOpen || (outer.level === FILTERED ? !this.isFiltered(node, node + 1) : level > outer.level))
        continue;
      extendTo(node + 1);
      const end = remember(`after ${node}`, () => tree.after(node));
      const inherited =
        outer.level === FILTERED && this.isFiltered(node + 1, end) ? FILTERED : Math.max(outer.level, level + 1);
      scopes.push({
        end,
        isOpen: open,
        level: levels === undefined ? inherited : levels >= ALL_LEVELS ? Infinity : level + levels,
      });
    }
    closeScopes(Infinity);
    this.rowCount = rowCount;
  }

  /** The row must exist. */
  nodeAt(row: number): Node {
    const stretch = this.stretches[bisect(this.stretches.length, (index) => this.stretches[index].firstRow <= row) - 1];
    return this.selectIn(stretch, stretch.from, row - stretch.firstRow);
  }

  /** The node's row or, if it is hidden, the next row. */
  rowOf(node: Node): number {
    const stretch = this.stretchFrom(node);
    return stretch ? stretch.firstRow + (node > stretch.from ? this.countIn(stretch, node) : 0) : this.rowCount;
  }

  shows(node: Node): boolean {
    const stretch = this.stretchFrom(node);
    if (!stretch || node < stretch.from) return false;
    return stretch.level === FILTERED ? this.isFiltered(node, node + 1) : this.tree.level(node) <= stretch.level;
  }

  /** The node on the row below this one's, or NO_NODE. */
  next(node: Node): Node {
    for (let from = node + 1, stretch; (stretch = this.stretchFrom(from)); from = stretch.to) {
      const found = this.selectIn(stretch, Math.max(from, stretch.from), 0);
      if (found < stretch.to) return found;
    }
    return NO_NODE;
  }

  /** `next` is the node on the row below, where the caller knows it. */
  isExpanded(node: Node, next = this.next(node)): boolean {
    return next !== NO_NODE && this.tree.level(next) > this.tree.level(node);
  }

  private stretchFrom(node: Node): RowRange | undefined {
    return this.stretches.at(bisect(this.stretches.length, (index) => this.stretches[index].to <= node));
  }

  private rank(node: Node): number {
    const filtered = this.filtered ?? [];
    return bisect(filtered.length, (index) => filtered[index] < node);
  }

  private isFiltered(from: Node, to: Node): boolean {
    return this.rank(to) > this.rank(from);
  }

  private countIn({ from, level }: RowRange, to: Node): number {
    return level === FILTERED ? this.rank(to) - this.rank(from) : this.tree.count(from, to, level);
  }

  private selectIn({ to, level }: RowRange, from: Node, skip: number): Node {
    return level === FILTERED
      ? (this.filtered?.[this.rank(from) + skip] ?? to)
      : this.tree.select(from, level, skip, to);
  }
}
