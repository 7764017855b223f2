import type { Tree } from '../../tree/format';
import { Kind, type NodeProblem, type Problem } from '../../tree/kind';
import { problemsWithin } from '../../tree/problems';
import { withSmallBlocks } from './small-blocks';

/**
 * Why a tree may lack some of its file's content, or undefined if all was read beyond doubt. `notices` are the problems of
 * the file around the content, such as a cut archive.
 */
export function causeOfLoss(tree: Tree, notices: readonly Problem[]): string | undefined {
  const notice = notices.find(({ severity }) => severity === 'error');
  if (notice || tree.index.errors === 0) return notice?.message;
  // A block lists only so many of its errors, and a small one cannot have more than that.
  const { loss, seen } = firstLoss(tree);
  if (loss || seen === tree.index.errors) return loss?.message;
  const again = firstLoss(withSmallBlocks(tree, 0));
  return again.loss?.message ?? (again.seen < tree.index.errors ? 'It has too many errors to tell.' : undefined);
}

function firstLoss(tree: Tree): { loss?: NodeProblem; seen: number } {
  let seen = 0;
  for (const problem of problemsWithin(tree, 0, tree.nodeCount, 'error')) {
    if (!tree.format.misspellings?.has(problem.code) || tree.kind(problem.node) === Kind.Invalid)
      return { loss: problem, seen };
    seen++;
  }
  return { seen };
}
