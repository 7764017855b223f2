import { bisect } from '../basics/bisect';
import type { Tree } from '../tree/format';
import { NO_NODE, type Node } from '../tree/kind';

/** Stands for "every level". Unlike Infinity, it survives JSON. */
export const ALL_LEVELS = 1e6;

/** How one node is expanded. It overrides the rule of the nearest ancestor that has one. */
export interface ExpansionRule {
  open: boolean;
  /** How many levels are shown below the node. By default as many as the ancestor's rule shows, and at least one. */
  levels?: number;
}

export type ExpansionRules = Map<Node, ExpansionRule>;

/** In place of a level: the rows are the nodes that a filter shows. */
const FILTERED = -1;

/** The nodes `[from, to)`, of which the ones no deeper than `level` are rows. */
interface RowRange {
  from: Node;
  to: Node;
  level: number;
  firstRow: number;
}

/**
 * Maps between nodes and row numbers for one state of expansion. The rules cut the document into ranges, and the index
 * counts the rows of each, so the cost depends on the number of rules and not on the number of rows. `Navigator` builds
 * another layout whenever the rules change.
 */
export class Layout {
  readonly rowCount: number = 0;
  private readonly ranges: RowRange[] = [];

  /** `cache` carries counts over from the last layout of the same tree. `filtered` must be in document order. */
  constructor(
    private readonly tree: Tree,
    rules: ExpansionRules,
    private readonly filtered: Float64Array | undefined,
    cache = new Map<string, number>(),
  ) {
    const { root } = tree;
    if (root === NO_NODE) return;
    const memoize = (key: string, compute: () => number): number =>
      cache.get(key) ?? cache.set(key, compute()).get(key)!;
    const scopes = [{ end: tree.nodeCount, level: filtered ? FILTERED : tree.level(root), isOpen: true }];
    let from = root;
    let rowCount = 0;
    const extendTo = (to: Node): void => {
      const { level, isOpen } = scopes[scopes.length - 1];
      const range = { from, to, level, firstRow: rowCount };
      const count = (): number => this.countIn(range, to);
      const rows = !isOpen || to === from ? 0 : level === FILTERED ? count() : memoize(`${from} ${to} ${level}`, count);
      if (rows > 0) this.ranges.push(range);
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
      const level = memoize(`level ${node}`, () => tree.level(node));
      if (!outer.isOpen || (outer.level === FILTERED ? !this.filterShowsAny(node, node + 1) : level > outer.level))
        continue;
      extendTo(node + 1);
      const end = memoize(`after ${node}`, () => tree.after(node));
      const inherited =
        outer.level === FILTERED && this.filterShowsAny(node + 1, end) ? FILTERED : Math.max(outer.level, level + 1);
      scopes.push({
        end,
        isOpen: open,
        level: levels === undefined ? inherited : levels >= ALL_LEVELS ? Infinity : level + levels,
      });
    }
    closeScopes(Infinity);
    this.rowCount = rowCount;
  }

  /** The node on a row, which must exist. */
  nodeAt(row: number): Node {
    const range = this.ranges[bisect(this.ranges.length, (index) => this.ranges[index].firstRow <= row) - 1];
    return this.selectIn(range, range.from, row - range.firstRow);
  }

  /** The node's row or, if it is hidden, the next row. */
  rowOf(node: Node): number {
    const range = this.rangeFrom(node);
    return range ? range.firstRow + (node > range.from ? this.countIn(range, node) : 0) : this.rowCount;
  }

  shows(node: Node): boolean {
    const range = this.rangeFrom(node);
    if (!range || node < range.from) return false;
    return range.level === FILTERED ? this.filterShowsAny(node, node + 1) : this.tree.level(node) <= range.level;
  }

  /** The node on the row below this one's, or NO_NODE. */
  next(node: Node): Node {
    for (let from = node + 1, range; (range = this.rangeFrom(from)); from = range.to) {
      const found = this.selectIn(range, Math.max(from, range.from), 0);
      if (found < range.to) return found;
    }
    return NO_NODE;
  }

  /** `next` is the node on the row below, where the caller knows it. */
  isExpanded(node: Node, next = this.next(node)): boolean {
    return next !== NO_NODE && this.tree.level(next) > this.tree.level(node);
  }

  /** The range that holds `node`, or else the next range. */
  private rangeFrom(node: Node): RowRange | undefined {
    return this.ranges.at(bisect(this.ranges.length, (index) => this.ranges[index].to <= node));
  }

  /** How many of the filter's nodes come before `node`. */
  private rank(node: Node): number {
    const filtered = this.filtered ?? [];
    return bisect(filtered.length, (index) => filtered[index] < node);
  }

  /** Whether the filter shows any node in `[from, to)`. */
  private filterShowsAny(from: Node, to: Node): boolean {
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
