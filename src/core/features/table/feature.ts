import { Failure } from '../../basics/failure';
import type { Node, Target } from '../../tree/kind';
import type { Call, Feature, JobContext, Tab } from '../feature';
import { Columns } from './columns';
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
function addHeadings({ tree }: JobContext, parent: Node, first: number, known: string[]): string[] {
  const columns = new Columns(known);
  const end = tree.after(parent);
  for (let record = tree.child(parent, first); record < end; record = tree.after(record)) columns.cellsOf(tree, record);
  return columns.headings;
}

export const tableFeature = {
  jobs: { addHeadings, sortRecords },
  pageCalls: ['open', 'grow', 'sort', 'rows'],
  calls: {
    async open(call, target: Target) {
      await call.whenIndexed();
      const { tree, revision } = call;
      const parent = call.require(target);
      if (tree.childCount(parent) === 0)
        throw new Failure('A table needs an array, an object or a list that is not empty.');
      const columns = new Columns(await call.run(addHeadings, parent, 0, []));
      tables.set(call.tab, new Table(tree, parent, columns, revision));
      return tableOf(call).layout;
    },

    /** Takes in the records that have been appended. */
    async grow(call) {
      const { tree, revision } = call;
      const { parent, columns, rowCount } = tableOf(call);
      const grown = new Columns(await call.run(addHeadings, parent, rowCount - 1, columns.headings));
      tables.set(call.tab, new Table(tree, parent, grown, revision));
      return tableOf(call).layout;
    },

    async sort(call, order?: TableOrder) {
      const table = tableOf(call);
      const { parent, columns } = table;
      table.order = order
        ? await call.run(sortRecords, parent, columns.headings, order.column, order.descending)
        : undefined;
    },

    rows: (call, first: number, count: number, firstColumn: number, columnCount: number) =>
      tableOf(call).rows(first, count, firstColumn, columnCount),
  },
} satisfies Feature;
