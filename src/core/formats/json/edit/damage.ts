import { refuseNear } from '../../../tree/edit/rules';
import type { Tree } from '../../../tree/format';
import type { Node } from '../../../tree/kind';
import { problemsWithin } from '../../../tree/problems';
import { dialectOf } from '../dialect';
import { CONTAINED } from '../faults';

/**
 * Refuses to touch a node whose extent is a guess. Changing its place also needs the punctuation on both sides, whose
 * faults are reported at the node before it or after it.
 */
export function assertSound(tree: Tree, node: Node, touching: 'whole' | 'content' | 'place'): void {
  if (tree.index.errors === 0) return;
  const { lines } = dialectOf(tree);
  // A line of JSON Lines ends where it ends, however bad it is.
  if (lines && tree.level(node) === 1 && touching !== 'content') return;
  const margin = touching === 'place' ? 1 : 0;
  const after = tree.after(node);
  const isNextRecord = after < tree.nodeCount && lines && tree.level(after) === 1;
  const end = isNextRecord ? after : Math.min(tree.nodeCount, after + margin);
  const isFollowed = after < tree.nodeCount && tree.level(after) === tree.level(node);
  for (const problem of problemsWithin(tree, Math.max(0, node - margin), end, 'error')) {
    // Text between records is no part of either, and edits leave it where it is.
    if (problem.code === 'text-after' && tree.root === 0 && tree.level(node) === 1) continue;
    // A line that is torn after the next member leaves this one and its commas as they were written.
    if (lines && isFollowed && problem.offset > tree.valueStart(after)) continue;
    if (!CONTAINED.has(problem.code)) refuseNear(problem);
  }
}
