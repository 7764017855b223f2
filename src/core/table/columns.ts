import { Failure } from '../failure';
import { MAX_COLUMNS } from '../limits';
import { Kind, NO_NODE, type Node } from '../tree/kind';
import { children } from '../tree/relatives';
import type { Tree } from '../tree/tree';
import { formatCount } from '../wording';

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
    const isList = tree.kind(record) === Kind.List;
    let index = 0;
    for (const child of children(tree, record)) {
      if (isList && tree.kind(child) === Kind.Attributes) {
        for (const pair of children(tree, child)) place(`@${tree.key(pair) ?? ''}`, pair);
      } else {
        place(tree.key(child) ?? String(index), child);
      }
      index++;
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
