import { Failure } from '../../basics/failure';
import { formatCount } from '../../basics/wording';
import type { Node } from '../../tree/kind';
import type { PathStep } from '../../tree/paths/write';

/**
 * Two corresponding nodes of the compared documents, which is the unit that Compare works on. `before` is NO_NODE for
 * an added node, and `after` for a removed node. `step` is the key or index within the parent, at the moment when a
 * patch that is applied in order reaches the node.
 */
export interface Pair {
  before: Node;
  after: Node;
  step: PathStep;
  /** For an entry that has moved: its index on each side, and the index that a patch takes it from. */
  move?: { before: number; after: number; from: number };
  /**
   * For a removed member whose key a later member repeats: the node of the earlier side that the key stands for after
   * the removal, or NO_NODE if a later operation removes that member too.
   */
  remainingMember?: Node;
}

/** The limit on one container's children that may differ, not counting array entries in equal bytes at either end. */
const MAX_DIFFERING_CHILDREN = 5_000_000;

export function checkChildCount(count: number): void {
  if (count <= MAX_DIFFERING_CHILDREN) return;
  throw new Failure(
    `One container differs over more than ${formatCount(MAX_DIFFERING_CHILDREN)} children, which is the limit.`,
  );
}
