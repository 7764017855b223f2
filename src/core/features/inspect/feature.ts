import { NO_NODE, type Target } from '../../tree/kind';
import { JQ_IN_RECORD, NOTATION_NAMES } from '../../tree/paths/notations';
import { jqPathInRecord, pathOf } from '../../tree/paths/write';
import type { Feature } from '../feature';
import { detailsOf } from './details';
import { embeddedJson, inspect, type InspectMode } from './inspect';

export const inspectFeature = {
  pageCalls: ['details', 'marks', 'paths', 'value'],
  calls: {
    details(call, target: Target) {
      const node = call.find(target);
      return node === NO_NODE ? undefined : detailsOf(call, node);
    },

    marks: (call, target: Target) => call.tab.marksAt(call.require(target)),

    paths(call, target: Target) {
      const { tree } = call;
      const node = call.require(target);
      const inRecord = jqPathInRecord(tree, node);
      return tree.format.traits.notations.flatMap((notation): [name: string, path: string][] => [
        [NOTATION_NAMES[notation], pathOf(tree, node, notation)],
        ...(notation === 'jq' && inRecord ? [[JQ_IN_RECORD, inRecord] as [string, string]] : []),
      ]);
    },

    value: (call, target: Target, mode: InspectMode | undefined, page: number) =>
      inspect(call.tree, call.require(target), mode, page),

    async embeddedJson(call, target: Target) {
      const node = await call.settled(target);
      return embeddedJson(call.tree, node);
    },
  },
} satisfies Feature;
