import type { Feature } from '../feature';
import { adviceOn } from './advice';
import { completeKeys } from './completion';

/** Queries run as searches. This is what helps to write one. */
export const queryFeature = {
  pageCalls: ['completeKeys', 'advice'],
  calls: {
    completeKeys: ({ tree }, queryStart: string) => completeKeys(tree, queryStart),
    advice: (_, text: string) => adviceOn(text),
  },
} satisfies Feature;
