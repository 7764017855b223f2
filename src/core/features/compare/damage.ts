import type { Tree } from '../../tree/format';
import { Kind, type NodeProblem, type Problem } from '../../tree/kind';
import { problemsWithin } from '../../tree/problems';
import { withSmallBlocks } from './small-blocks';

/**
 * Finds out whether damage makes a comparison incomplete. Returns the reason why a tree may lack some of its file's
 * content, or undefined if all was read beyond doubt. `notices` are the problems of the file as a whole, such as a
 * truncated archive.
 */
export function causeOfContentLoss(tree: Tree, notices: readonly Problem[]): string | undefined {
  const notice = notices.find(({ severity }) => severity === 'error');
  if (notice || tree.index.errors === 0) return notice?.message;
  // A block lists only a limited number of errors. If some were left out, index again in small blocks, which cannot
  // exceed that limit.
  const { loss, seen } = firstLoss(tree);
  if (loss || seen === tree.index.errors) return loss?.message;
  const again = firstLoss(withSmallBlocks(tree, 0));
  return again.loss?.message ?? (again.seen < tree.index.errors ? 'It has too many errors to tell.' : undefined);
}

/** The first error that loses content, and the number of harmless errors before it. */
function firstLoss(tree: Tree): { loss?: NodeProblem; seen: number } {
  let seen = 0;
  for (const problem of problemsWithin(tree, 0, tree.nodeCount, 'error')) {
    if (!tree.format.harmlessErrors?.has(problem.code) || tree.kind(problem.node) === Kind.Invalid)
      return { loss: problem, seen };
    seen++;
  }
  return { seen };
}
