import type { Feature } from '../feature';
import { completeKeys } from './completion';

/** Queries run as searches. This is what helps to write one. */
export const queryFeature = {
  pageCalls: ['completeKeys'],
  calls: { completeKeys: ({ tree }, queryStart: string) => completeKeys(tree, queryStart) },
} satisfies Feature;
