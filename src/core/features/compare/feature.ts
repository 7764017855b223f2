import type { ReadOptions } from '../../bytes/read-options';
import type { Subject } from '../../bytes/subject';
import type { Feature, JobContext } from '../feature';
import { compareTrees, type Comparison, patchBetween } from './report';

/** The other file is the earlier side. */

function compareWith({ tree, withOther }: JobContext, other: Subject, options: ReadOptions): Comparison {
  return withOther(other, options, (earlier) =>
    compareTrees(earlier.forAccess('scattered'), tree.forAccess('scattered')),
  );
}

function patchFrom({ tree, withOther }: JobContext, other: Subject, options: ReadOptions): string {
  return withOther(other, options, (earlier) =>
    patchBetween(earlier.forAccess('scattered'), tree.forAccess('scattered')),
  );
}

export const compareFeature = {
  jobs: { compareWith, patchFrom },
  calls: {
    async differences(call, other: Subject, options: ReadOptions) {
      await call.whenIndexed();
      return call.run(compareWith, other, options);
    },

    async patchFrom(call, other: Subject, options: ReadOptions) {
      await call.whenIndexed();
      return call.run(patchFrom, other, options);
    },
  },
} satisfies Feature;
