import { Failure } from '../../basics/failure';
import type { Target } from '../../tree/kind';
import { addressOf } from '../../tree/relatives';
import type { Call, Feature, Tab } from '../feature';
import { recordsNear } from '../result/records';
import { listNodes } from './rows';
import { mergeRuns, writeRuns } from './sort';
import { surveyColumns } from './survey';
import { Table, type TableRequest } from './table';

const tables = new WeakMap<Tab, Table>();

export function tableOf(call: Call): Table {
  const table = tables.get(call.tab);
  if (!table) throw new Failure('There is no table. Show one with Show as Table.');
  return table;
}

export const tableFeature = {
  jobs: { listNodes, surveyColumns, writeRuns, mergeRuns },
  pageCalls: ['recordsNear', 'page', 'placeOf'],
  calls: {
    /** The address of the container that a table should show for someone who is at a node. */
    recordsNear: (call, target: Target) => addressOf(call.tree, recordsNear(call.tree, call.require(target))),

    page(call, request: TableRequest) {
      if (!tables.has(call.tab)) tables.set(call.tab, new Table(call));
      return tableOf(call).page(request);
    },

    placeOf: (call, target: Target) => tableOf(call).placeOf(call.require(target)),
  },
} satisfies Feature;
