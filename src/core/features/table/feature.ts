import { Failure } from '../../basics/failure';
import type { Node, Target } from '../../tree/kind';
import type { Call, Feature, JobContext, Tab } from '../feature';
import { scanChildren } from '../scan';
import { type Column, Columns } from './columns';
import { sortRecords } from './sort';
import { Table, type TableOrder } from './table';

const tables = new WeakMap<Tab, Table>();

function tableOf(call: Call): Table {
  const table = tables.get(call.tab);
  if (!table) throw new Failure('The table was closed.', 'cancelled');
  call.require({ node: table.parent, revision: table.revision });
  return table;
}

/** Takes the children from an index on. */
function findColumns(context: JobContext<Column>, parent: Node, first: number): void {
  const { tree, emit } = context;
  const columns = new Columns(false);
  let told = 0;
  const survey = (from: Node, end: Node): void => {
    for (let record = from; record < end; record = tree.after(record)) columns.cellsOf(tree, record);
    while (told < columns.list.length) emit(columns.list[told++]);
  };
  scanChildren(context, parent, survey, tree.child(parent, first));
}

async function addColumns(call: Call, columns: Columns, parent: Node, first: number): Promise<Columns> {
  await call.gather((met: Column[]) => met.forEach((column) => columns.add(column)), findColumns, parent, first);
  return columns;
}

export const tableFeature = {
  jobs: { findColumns, sortRecords },
  pageCalls: ['open', 'grow', 'sort', 'rows'],
  calls: {
    async open(call, target: Target) {
      await call.whenIndexed();
      const { tree, revision } = call;
      const parent = call.require(target);
      if (tree.childCount(parent) === 0)
        throw new Failure('A table needs an array, an object or a list that is not empty.');
      const columns = await addColumns(call, new Columns(false), parent, 0);
      tables.set(call.tab, new Table(tree, parent, columns, revision));
      return tableOf(call).layout;
    },

    /** Takes in the records that have been appended. */
    async grow(call) {
      const { tree, revision } = call;
      const { parent, columns, rowCount } = tableOf(call);
      const grown = await addColumns(call, columns, parent, rowCount - 1);
      tables.set(call.tab, new Table(tree, parent, grown, revision));
      return tableOf(call).layout;
    },

    async sort(call, order?: TableOrder) {
      const table = tableOf(call);
      const { parent, columns } = table;
      table.order = order
        ? await call.run(sortRecords, parent, columns.list, order.column, order.descending)
        : undefined;
    },

    rows: (call, first: number, count: number, firstColumn: number, columnCount: number) =>
      tableOf(call).rows(first, count, firstColumn, columnCount),
  },
} satisfies Feature;
