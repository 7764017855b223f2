import { Failure } from '../../basics/failure';
import { MAX_COLUMNS } from '../../basics/limits';
import { formatCount } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import { NO_NODE, type Node } from '../../tree/kind';
import { children } from '../../tree/relatives';

/** The heading for records that are single values. */
const VALUE_HEADING = 'value';

/**
 * The columns of some records: the union of their keys, in the order of first appearance. A key that a record repeats
 * gets a further column, an array's entries go by their index, and a single value has a column of its own.
 */
export class Columns {
  readonly headings: string[] = [];
  private readonly byHeading = new Map<string, number[]>();

  constructor(headings: readonly string[] = []) {
    for (const heading of headings) this.add(heading);
  }

  /** Reads every record once. */
  static of(tree: Tree, records: Iterable<Node>): Columns {
    const columns = new Columns();
    for (const record of records) columns.cellsOf(tree, record);
    return columns;
  }

  /** The record's node in each column, or NO_NODE. It adds the columns that are new. */
  cellsOf(tree: Tree, record: Node): Node[] {
    const cells = new Array<Node>(this.headings.length).fill(NO_NODE);
    const place = (heading: string, node: Node): void => {
      cells[this.byHeading.get(heading)?.find((column) => cells[column] === NO_NODE) ?? this.add(heading)] = node;
    };
    if (!tree.isContainer(record)) place(VALUE_HEADING, record);
    if (tree.format.cells) {
      tree.format.cells(tree, record, place);
    } else {
      let index = 0;
      for (const child of children(tree, record)) place(tree.key(child) ?? String(index++), child);
    }
    return cells;
  }

  private add(heading: string): number {
    if (this.headings.length === MAX_COLUMNS) {
      throw new Failure(`These records have more than ${formatCount(MAX_COLUMNS)} columns, which is the limit.`);
    }
    const column = this.headings.push(heading) - 1;
    this.byHeading.set(heading, [...(this.byHeading.get(heading) ?? []), column]);
    return column;
  }
}
