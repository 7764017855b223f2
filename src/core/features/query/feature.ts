import { NO_NODE } from '../../tree/kind';
import { pathOf } from '../../tree/paths/write';
import type { Feature } from '../feature';
import { defaultRecords } from '../result/records';
import { adviceOn } from './advice';
import { completeQuery } from './completion';

/** Help with writing a query: completion and corrections. Queries themselves run as searches. */
export const queryFeature = {
  webviewCalls: ['complete', 'advice'],
  calls: {
    complete: ({ tree }, before: string) => completeQuery(tree, before),
    advice: ({ tree }, text: string) =>
      adviceOn(text, tree.root === NO_NODE ? '$' : pathOf(tree, defaultRecords(tree), 'jsonpath')),
  },
} satisfies Feature;
