import { refuseNear } from '../../../tree/edit/shared-steps';
import type { Tree } from '../../../tree/format';
import type { Node } from '../../../tree/kind';
import { problemsWithin } from '../../../tree/problems';
import { dialectOf } from '../dialect';
import { SINGLE_TOKEN_ERRORS } from '../problem-codes';

/**
 * Refuses to edit a node if a syntax error makes its extent a guess. `touching` says what the edit relies on: the
 * node's start and end ('whole'), the text inside it too ('content'), or the punctuation on both sides of it ('place').
 * Errors in that punctuation are reported at the node before or after.
 */
export function assertUndamaged(tree: Tree, node: Node, touching: 'whole' | 'content' | 'place'): void {
  if (tree.index.errors === 0) return;
  const { lines } = dialectOf(tree);
  // A record of JSON Lines ends with its line, however damaged its content is.
  if (lines && tree.level(node) === 1 && touching !== 'content') return;
  const margin = touching === 'place' ? 1 : 0;
  const after = tree.after(node);
  const isNextRecord = after < tree.nodeCount && lines && tree.level(after) === 1;
  const end = isNextRecord ? after : Math.min(tree.nodeCount, after + margin);
  const hasNextSibling = after < tree.nodeCount && tree.level(after) === tree.level(node);
  for (const problem of problemsWithin(tree, Math.max(0, node - margin), end, 'error')) {
    // Text between two records belongs to neither, and edits leave that text in place.
    if (problem.code === 'text-after' && tree.root === 0 && tree.level(node) === 1) continue;
    // If the line is cut off only after the next member, this member and its commas are intact.
    if (lines && hasNextSibling && problem.offset > tree.valueStart(after)) continue;
    if (!SINGLE_TOKEN_ERRORS.has(problem.code)) refuseNear(problem);
  }
}
