import * as path from 'node:path';
import type { ReadOptions } from '../../bytes/read-options';
import type { DocumentInput } from '../../bytes/document-input';
import type { Feature, JobContext } from '../feature';
import { causeOfContentLoss } from './damage';
import { compareTrees, type Comparison, patchBetween } from './report';

/**
 * The calls and jobs of Compare with File. They open another file as the earlier side and this document as the later,
 * and return a list of differences or a JSON Patch.
 */

/** Runs `compare` on the other file, this document, and a sentence for each side that was not wholly read. */
function withBothSides<Result>(
  context: JobContext,
  other: DocumentInput,
  options: ReadOptions,
  compare: (...sides: Required<Parameters<typeof compareTrees>>) => Result,
): Result {
  return context.withOther(other, options, (earlier, notices) => {
    const losses = [
      [path.basename(other.name), causeOfContentLoss(earlier, notices)],
      ['This document', causeOfContentLoss(context.tree, context.notices)],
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
