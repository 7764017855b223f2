import * as path from 'node:path';
import type { ReadOptions } from '../../bytes/read-options';
import type { DocumentInput } from '../../bytes/document-input';
import type { Feature, JobContext } from '../feature';
import { causeOfLoss } from './damage';
import { compareTrees, type Comparison, patchBetween } from './report';

/** Runs `compare` with the other file as the earlier side. It also gets a sentence for each side that was not wholly read. */
function withBothSides<Result>(
  context: JobContext,
  other: DocumentInput,
  options: ReadOptions,
  compare: (...sides: Required<Parameters<typeof compareTrees>>) => Result,
): Result {
  return context.withOther(other, options, (earlier, notices) => {
    const losses = [
      [path.basename(other.name), causeOfLoss(earlier, notices)],
      ['This document', causeOfLoss(context.tree, context.notices)],
    ].flatMap(([name, cause]) => (cause === undefined ? [] : [`${name} could not be read in full. ${cause}`]));
    return compare(earlier.forAccess('scattered'), context.tree.forAccess('scattered'), losses);
  });
}

function compareWith(context: JobContext, other: DocumentInput, options: ReadOptions): Comparison {
  return withBothSides(context, other, options, compareTrees);
}

function patchFrom(context: JobContext, other: DocumentInput, options: ReadOptions): string {
  return withBothSides(context, other, options, patchBetween);
}

export const compareFeature = {
  jobs: { compareWith, patchFrom },
  calls: {
    async differences(call, other: DocumentInput, options: ReadOptions) {
      await call.whenIndexed();
      return call.run(compareWith, other, options);
    },

    async patchFrom(call, other: DocumentInput, options: ReadOptions) {
      await call.whenIndexed();
      return call.run(patchFrom, other, options);
    },
  },
} satisfies Feature;
