import { Failure } from '../../basics/failure';
import type { Splice } from '../../bytes/splices';
import type { CellEdit } from '../../tree/edit/edit';
import type { Planner } from '../../tree/edit/plan';
import { editorOf, type Transaction, type Tree } from '../../tree/format';
import { Kind, NO_NODE, type Node } from '../../tree/kind';
import { childrenWithKey } from '../../tree/relatives';
import { type Column, Columns } from './columns';

/** Applies a `CellEdit` to the document: sets, adds or removes the member behind each cell of a table. */

/**
 * Follows a column's keys from a record as far as they exist, and returns the node reached and the missing keys. With
 * no key missing, the node may be an object whose members have columns of their own.
 */
function followColumn(tree: Tree, record: Node, column: Column): { node: Node; missing: string[] } {
  let node = record;
  for (const [index, [key, occurrence]] of column.entries()) {
    const child = [...childrenWithKey(tree, node, key)].at(occurrence);
    if (child === undefined) return { node, missing: column.slice(index).map(([each]) => each) };
    node = child;
  }
  return { node, missing: [] };
}

/** Plans the change to one cell. `cell` is NO_NODE if the record lacks it, and a `json` of null clears the cell. */
function planCell(planner: Planner, tree: Tree, record: Node, cell: Node, column: Column, json: string | null): void {
  if (cell === NO_NODE) {
    if (json === null) return;
    const { node, missing } = followColumn(tree, record, column);
    if (missing.length > 0) planner.addMember(node, missing, json);
    else planner.setValue(node, json);
  } else if (json !== null) planner.setValue(cell, json);
  // Removing an entry would move the later ones into other columns.
  else if (cell === record || tree.key(cell, 1) === undefined) planner.setValue(cell, 'null');
  else planner.remove(cell, cell);
}

/** Changes the cells of some records, a column at a time. Returns the records' node numbers after the edit. */
export async function setCells(
  transaction: Transaction,
  given: Node[],
  { columns, values }: CellEdit,
): Promise<Node[]> {
  let records = given;
  const inOrder = [...given.keys()].sort((a, b) => given[a] - given[b]);
  if (inOrder.some((row, index) => index > 0 && given[row] < transaction.tree.after(given[inOrder[index - 1]])))
    throw new Failure('Some of these rows lie inside others, so their cells cannot be changed together.');
  for (const [index, column] of columns.entries()) {
    await transaction.reportProgress(index / columns.length);
    const { tree } = transaction;
    const [splices, finder] = [[] as Splice[], new Columns('table', [column])];
    const planner = editorOf(tree).planner(tree, (splice) => splices.push(splice));
    for (const row of inOrder) {
      const json = values[row][index];
      const isText = tree.kind(records[row]) === Kind.Invalid && tree.dialect.lines && tree.level(records[row]) === 1;
      if (json !== false && !isText)
        planCell(planner, tree, records[row], finder.cellsOf(tree, records[row])[0] ?? NO_NODE, column, json);
    }
    records = await transaction.apply([...splices, ...planner.finish()], records);
  }
  return records;
}
