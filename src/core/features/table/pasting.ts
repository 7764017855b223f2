import { Failure } from '../../basics/failure';
import { MAX_EDITED_CELLS } from '../../basics/limits';
import { formatCount, plural } from '../../basics/wording';
import type { CellEdit } from '../../tree/edit/edit';
import type { Tree } from '../../tree/format';
import { isQuoted, Kind, NO_NODE, type Node } from '../../tree/kind';
import { jsonText, leafText } from '../../tree/values/value-text';
import { type Column, Columns } from './columns';
import type { ColumnInfo, Table } from './table';

/**
 * Turns what is pasted, typed or cleared in a table into a `CellEdit`, and reads a range's values for copying.
 * `cells.ts` applies the edit.
 */

/**
 * A selection of `count` rows from the row `first`. `columns` has every shown column from the first selected one on,
 * and the first `width` of them are selected.
 */
export interface CellRange {
  first: number;
  count: number;
  columns: Pick<ColumnInfo, 'id' | 'isNumeric' | 'isText'>[];
  width: number;
  /** The table's `rowsKey` when the user chose the range. */
  rowsKey: string;
}

/** Rows of values as JSON, with null for no value. */
export type Grid = (string | null)[][];

const FIELD = /"((?:[^"]|"")*)"(?=[\t\r\n]|$)|[^\t\r\n]*/y;

/** Parses text as spreadsheets copy it: tabs between cells, and quotes around a cell with a tab or a line break. */
function parseTabSeparated(text: string): string[][] {
  const body = text.replace(/\r?\n$/, '');
  const rows: string[][] = [[]];
  for (let at = 0; ; at++) {
    FIELD.lastIndex = at;
    const [field, quoted] = FIELD.exec(body) as RegExpExecArray;
    rows[rows.length - 1].push(quoted !== undefined && /["\t\r\n]/.test(quoted) ? quoted.replaceAll('""', '"') : field);
    at += field.length;
    if (at >= body.length) return rows;
    if (body.startsWith('\r\n', at)) at++;
    if (body[at] !== '\t') rows.push([]);
  }
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/**
 * The JSON for text that is entered in a cell, or null for no value. `kind` is undefined if the cell is missing. Text
 * stays a string where the cell or its column has strings, unless it is a number for a column of numbers.
 */
function jsonOfText(
  text: string,
  kind: Kind | undefined,
  { isNumeric, isText }: CellRange['columns'][number],
): string | null {
  const isString = kind === undefined || kind === Kind.Null ? isText : isQuoted(kind) || kind === Kind.Chunk;
  if (text === '') return kind === undefined ? null : isString && kind !== Kind.Null ? '""' : 'null';
  const trimmed = /^(TRUE|FALSE)$/.test(text) && kind === Kind.Boolean ? text.toLowerCase() : text.trim();
  const isValue = isJson(trimmed) && (!isString || (isNumeric && /^-?\d/.test(trimmed)));
  return isValue ? trimmed : JSON.stringify(text);
}

export function checkCellCount(count: number): void {
  if (count <= MAX_EDITED_CELLS) return;
  throw new Failure(
    `Up to ${formatCount(MAX_EDITED_CELLS)} cells or rows can be changed by hand. Edit All has no limit.`,
  );
}

function cellsOf(tree: Tree, records: Node[], columns: Column[]): Node[][] {
  const finder = new Columns('table', columns);
  return records.map((record) => finder.cellsOf(tree, record).slice(0, columns.length));
}

/** The values of a range, so that a paste of it keeps their types. Undefined where there are too many. */
export function gridOf(tree: Tree, table: Table, { first, count, columns, width }: CellRange): Grid | undefined {
  if (count * width > MAX_EDITED_CELLS) return undefined;
  const wanted = columns.slice(0, width).map(({ id }) => JSON.parse(id) as Column);
  const valueOf = (cell: Node): string =>
    tree.format.traits.isData ? jsonText(tree, cell, 'compact') : JSON.stringify(leafText(tree, cell));
  return cellsOf(tree, table.recordsInRange(first, count), wanted).map((cells) =>
    cells.map((cell) => (cell === NO_NODE ? null : valueOf(cell))),
  );
}

/** The edit for text that was typed into a cell that its record lacks. */
export function editOfGap(column: CellRange['columns'][number], text: string): CellEdit {
  return {
    type: 'setCells',
    columns: [JSON.parse(column.id) as Column],
    values: [[jsonOfText(text, undefined, column)]],
  };
}

/**
 * The edit that pastes content into a range. Content that fits the range a whole number of times is repeated over it.
 * Other content starts at the range's first cell and keeps its own size.
 */
export function editOfCells(
  tree: Tree,
  table: Table,
  range: CellRange,
  content: string | Grid,
): { edit: CellEdit; records: Node[] } {
  const given = typeof content === 'string' ? parseTabSeparated(content) : content;
  const [height, contentWidth] = [given.length, given.reduce((max, row) => Math.max(max, row.length), 0)];
  const [count, width] = [
    range.count % height === 0 ? range.count : height,
    range.width % contentWidth === 0 ? range.width : contentWidth,
  ];
  checkCellCount(count * width);
  const room = { rows: table.rowCount - range.first, columns: range.columns.length };
  if (count > room.rows || width > room.columns)
    throw new Failure(
      `This has ${plural(count, 'row')} of ${plural(width, 'cell')}, and from here the table has only ${plural(room.rows, 'row')} of ${room.columns}. Nothing was pasted.`,
    );
  const records = height === 1 ? table.recordsInRange(range.first, count) : table.nodes(range.first, count);
  const columns = range.columns.slice(0, width).map(({ id }) => JSON.parse(id) as Column);
  const values = cellsOf(tree, records, columns).map((cells, row) =>
    cells.map((cell, column) => {
      const value = given[row % height].at(column % contentWidth);
      if (value === undefined || value === null || typeof content !== 'string')
        return value === undefined ? false : value;
      return jsonOfText(value, cell === NO_NODE ? undefined : tree.kind(cell), range.columns[column]);
    }),
  );
  return { edit: { type: 'setCells', columns, values }, records };
}
