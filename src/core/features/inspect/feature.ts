import { Failure } from '../../basics/failure';
import { NO_NODE, type Target } from '../../tree/kind';
import { JQ_IN_RECORD, NOTATION_NAMES } from '../../tree/paths/notations';
import { jqPathInRecord, pathOf } from '../../tree/paths/write';
import { addressOf } from '../../tree/relatives';
import { meaningOf } from '../../tree/values/meaning';
import type { Feature } from '../feature';
import { detailsOf } from './details';
import { formattedPage } from './formatted-page';
import { embeddedJson, inspect, type InspectMode } from './inspect';

/**
 * The calls behind the inspector and hovers. Each describes one node and runs in the document's thread, without a job.
 */

export const inspectFeature = {
  webviewCalls: ['details', 'marks', 'paths', 'value'],
  calls: {
    details(call, target: Target) {
      const node = call.find(target);
      return node === NO_NODE ? undefined : detailsOf(call, node);
    },

    /** The messages of the node's schema violations. */
    marks: (call, target: Target) => call.tab.violationsAt(call.require(target)),

    /** The node's path in every notation that the format has. */
    paths(call, target: Target) {
      const { tree } = call;
      const node = call.require(target);
      const inRecord = jqPathInRecord(tree, node);
      return tree.format.traits.notations.flatMap((notation): [name: string, path: string][] => [
        [NOTATION_NAMES[notation], pathOf(tree, node, notation)],
        ...(notation === 'jq' && inRecord ? [[JQ_IN_RECORD, inRecord] as [string, string]] : []),
      ]);
    },

    /** One page of the node's value, with the search hits to highlight. */
    value(call, target: Target, wanted: InspectMode | undefined, wantedPage: number, hexLineBytes?: number) {
      const { tree, tab } = call;
      const node = call.require(target);
      const inspection = inspect(tree, node, wanted, wantedPage, hexLineBytes);
      const { mode, page, content } = inspection;
      const isOwnText = !tree.isContainer(node) && mode === (tree.format.payload?.(tree, node) ? 'text' : 'value');
      return {
        ...inspection,
        hits: isOwnText ? tab.hitsIn(node, 'value', content, page === 0) : [],
        lines: mode === 'formatted' ? formattedPage(tree, node, page, tab.hitsIn.bind(tab)) : [],
      };
    },

    /** The URL or local `$ref` that a value holds, with the index of its record. Throws if the value is neither. */
    link(call, target: Target) {
      const { tree } = call;
      const node = call.require(target);
      const is = meaningOf(tree, node)?.is;
      if (is !== 'url' && is !== 'reference') throw new Failure('This value is no web address and no local $ref.');
      return { is, text: tree.text(node), record: tree.root === 0 ? addressOf(tree, node)[0] : undefined };
    },

    async embeddedJson(call, target: Target) {
      const node = await call.requireIndexed(target);
      return embeddedJson(call.tree, node);
    },
  },
} satisfies Feature;
