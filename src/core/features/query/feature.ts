import { NO_NODE } from '../../tree/kind';
import { pathOf } from '../../tree/paths/write';
import type { Feature } from '../feature';
import { defaultRecords } from '../result/records';
import { adviceOn } from './advice';
import { completeKeys } from './completion';

/** Help with writing a query: completion and corrections. Queries themselves run as searches. */
export const queryFeature = {
  webviewCalls: ['completeKeys', 'advice'],
  calls: {
    completeKeys: ({ tree }, queryStart: string) => completeKeys(tree, queryStart),
    advice: ({ tree }, text: string) =>
      adviceOn(text, tree.root === NO_NODE ? '$' : pathOf(tree, defaultRecords(tree), 'jsonpath')),
  },
} satisfies Feature;
