import { oneLine, shorten } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import { type Address, KIND_NAMES, type KindName, NO_NODE, type Node } from '../../tree/kind';
import { displayPath } from '../../tree/paths/write';
import { addressOf, labelOf } from '../../tree/relatives';
import { summaryOf } from '../../tree/values/preview';
import { type Columns, headingOf } from './columns';

export interface TableOrder {
  column: number;
  descending: boolean;
}

export interface TableLayout {
  revision: number;
  /** Of the container whose children the rows are. */
  address: Address;
  path: string;
  headings: string[];
  /** For each column, how many characters suit its first rows. */
  widths: number[];
  rowCount: number;
}

export interface TableRow {
  node: Node;
  label: string;
  /** Null where the record lacks the column. */
  cells: ({ node: Node; kind: KindName; text: string } | null)[];
}

const CELL_LENGTH = 80;
const SAMPLED_ROWS = 50;

/** A container's children as rows, in one revision of a document. */
export class Table {
  /** The records, where they are sorted. */
  order: Float64Array | undefined;

  constructor(
    private readonly tree: Tree,
    readonly parent: Node,
    readonly columns: Columns,
    readonly revision: number,
  ) {}

  get rowCount(): number {
    return this.tree.childCount(this.parent);
  }

  get layout(): TableLayout {
    const headings = this.columns.list.map((column) => oneLine(shorten(headingOf(column), CELL_LENGTH)));
    const sample = this.rows(0, SAMPLED_ROWS, 0, headings.length);
    const widths = headings.map((heading, column) =>
      Math.max(heading.length + 2, ...sample.map(({ cells }) => cells[column]?.text.length ?? 0)),
    );
    const { revision, parent, tree } = this;
    return {
      revision,
      address: addressOf(tree, parent),
      path: displayPath(tree, parent),
      headings,
      widths,
      rowCount: this.rowCount,
    };
  }

  rows(first: number, count: number, firstColumn: number, columnCount: number): TableRow[] {
    const { tree } = this;
    const total = Math.min(count, tree.childCount(this.parent) - first);
    const rows: TableRow[] = [];
    for (let index = 0, node = NO_NODE; index < total; index++) {
      node = this.order?.[first + index] ?? (index === 0 ? tree.child(this.parent, first) : tree.after(node));
      const cells = this.columns.cellsOf(tree, node).slice(firstColumn, firstColumn + columnCount);
      rows.push({
        node,
        label: oneLine(shorten(labelOf(tree, node, CELL_LENGTH), CELL_LENGTH)),
        cells: cells.map((cell) =>
          cell === NO_NODE ? null : { node: cell, kind: KIND_NAMES[tree.kind(cell)], text: summaryOf(tree, cell) },
        ),
      });
    }
    return rows;
  }
}
