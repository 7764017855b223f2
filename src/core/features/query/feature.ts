import { NO_NODE } from '../../tree/kind';
import { pathOf } from '../../tree/paths/write';
import type { Feature } from '../feature';
import { usualRecords } from '../result/records';
import { adviceOn } from './advice';
import { completeKeys } from './completion';

/** Queries run as searches. This is what helps to write one. */
export const queryFeature = {
  pageCalls: ['completeKeys', 'advice'],
  calls: {
    completeKeys: ({ tree }, queryStart: string) => completeKeys(tree, queryStart),
    advice: ({ tree }, text: string) =>
      adviceOn(text, tree.root === NO_NODE ? '$' : pathOf(tree, usualRecords(tree), 'jsonpath')),
  },
} satisfies Feature;
