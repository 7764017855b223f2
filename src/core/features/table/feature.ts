import { Failure } from '../../basics/failure';
import type { Node, Target } from '../../tree/kind';
import { children } from '../../tree/relatives';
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

function collectHeadings({ tree }: JobContext, node: Node): string[] {
  return Columns.of(tree, children(tree, node)).headings;
}

export const tableFeature = {
  jobs: { collectHeadings, sortRecords },
  pageCalls: ['open', 'sort', 'rows'],
  calls: {
    async open(call, target: Target) {
      await call.whenIndexed();
      const { tree, revision } = call;
      const parent = call.require(target);
      if (tree.childCount(parent) === 0)
        throw new Failure('A table needs an array, an object or a list that is not empty.');
      const columns = new Columns(await call.run(collectHeadings, parent));
      tables.set(call.tab, new Table(tree, parent, columns, revision));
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
