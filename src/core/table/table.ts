import type { Model } from '../document/model';
import { Failure } from '../failure';
import type { JobOptions } from '../jobs/runner';
import { displayPath } from '../paths/write';
import { type Address, KIND_NAMES, type KindName, NO_NODE, type Node } from '../tree/kind';
import { addressOf, labelOf } from '../tree/relatives';
import { summaryOf } from '../view/preview';
import { oneLine, shorten } from '../wording';
import { Columns } from './columns';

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
  private order: Float64Array | undefined;

  private constructor(
    private readonly model: Model,
    private readonly parent: Node,
    private readonly columns: Columns,
    readonly revision: number,
  ) {}

  static async open(model: Model, parent: Node, options: JobOptions): Promise<Table> {
    const { revision, tree } = model;
    if (tree.childCount(parent) === 0)
      throw new Failure('A table needs an array, an object or a list that is not empty.');
    return new Table(model, parent, new Columns(await model.run('columns', [parent], options)), revision);
  }

  get layout(): TableLayout {
    const headings = this.columns.headings.map((heading) => oneLine(shorten(heading, CELL_LENGTH)));
    const sample = this.rows(0, SAMPLED_ROWS, 0, headings.length);
    const widths = headings.map((heading, column) =>
      Math.max(heading.length + 2, ...sample.map(({ cells }) => cells[column]?.text.length ?? 0)),
    );
    const { revision, current } = this;
    const { tree } = this.model;
    return {
      revision,
      address: addressOf(tree, current),
      path: displayPath(tree, current),
      headings,
      widths,
      rowCount: tree.childCount(current),
    };
  }

  async sort(order: TableOrder | undefined, options: JobOptions): Promise<void> {
    this.order =
      order &&
      (await this.model.run(
        'sortRecords',
        [this.current, this.columns.headings, order.column, order.descending],
        options,
      ));
  }

  rows(first: number, count: number, firstColumn: number, columnCount: number): TableRow[] {
    const { tree } = this.model;
    const total = Math.min(count, tree.childCount(this.current) - first);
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

  private get current(): Node {
    return this.model.require({ node: this.parent, revision: this.revision });
  }
}
