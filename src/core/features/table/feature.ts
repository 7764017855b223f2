import { Failure } from '../../basics/failure';
import type { CellEdit } from '../../tree/edit/edit';
import { NO_NODE, type Target } from '../../tree/kind';
import type { Call, Feature, Tab } from '../feature';
import { type CellRange, checkCellCount, editOfCells, editOfGap, type Grid, gridOf } from './pasting';
import { listNodes } from './rows';
import { mergeRuns, writeRuns } from './sort';
import { surveyColumns } from './survey-columns';
import { Table, type TableRequest } from './table';

/** The calls behind the table view. Each tab has one `Table`, which its first request for a page creates. */

const tables = new WeakMap<Tab, Table>();

export function tableOf(call: Call): Table {
  const table = tables.get(call.tab);
  if (!table) throw new Failure('There is no table. Show one with Show as Table.');
  return table;
}

/** The tab's table. Throws if its rows have moved since the user chose the range. */
function tableForRange(call: Call, { rowsKey }: CellRange): Table {
  const table = tableOf(call);
  if (!table.current || table.rowsKey !== rowsKey)
    throw new Failure('The rows have moved meanwhile, so nothing was changed. Try again.');
  return table;
}

export const tableFeature = {
  jobs: { listNodes, surveyColumns, writeRuns, mergeRuns },
  webviewCalls: ['page', 'placeOf'],
  calls: {
    page(call, request: TableRequest) {
      if (!tables.has(call.tab)) tables.set(call.tab, new Table(call));
      return tableOf(call).page(request);
    },

    /** The values of a range as JSON, for copying. */
    valuesIn: (call, range: CellRange) => gridOf(call.tree, tableForRange(call, range), range),

    /** The edit that puts text or values into a range of cells, and the records that it applies to. */
    editOfCells(call, range: CellRange, content: string | Grid) {
      const { edit, records } = editOfCells(call.tree, tableForRange(call, range), range, content);
      return { edit, targets: records.map((node): Target => ({ node, revision: call.revision })) };
    },

    /** The edit for text that was typed into a cell that its record lacks. */
    editOfGap: (_, column: CellRange['columns'][number], text: string): CellEdit => editOfGap(column, text),

    recordsIn(call, range: CellRange): Target[] {
      checkCellCount(range.count);
      return tableForRange(call, range)
        .recordsInRange(range.first, range.count)
        .map((node) => ({ node, revision: call.revision }));
    },

    /** The row and column of a node, which may be of a recent revision. Undefined if the table does not show it. */
    placeOf(call, target: Target) {
      const node = 'node' in target ? call.tab.currentNodeOf(target.node, target.revision) : call.require(target);
      return node === NO_NODE ? undefined : tableOf(call).placeOf(node);
    },
  },
} satisfies Feature;
