import { Failure } from '../../basics/failure';
import { formatCount } from '../../basics/wording';
import type { Node } from '../../tree/kind';
import type { PathStep } from '../../tree/paths/write';

/** A node on each side, or on one. `step` leads to it from its parent, as a patch that works from the start sees it. */
export interface Pair {
  before: Node;
  after: Node;
  step: PathStep;
  /** For an entry that has moved: its index on each side, and the index that a patch takes it from. */
  move?: { before: number; after: number; from: number };
  /**
   * For a removed member whose key a later member repeats: the earlier side's node that the key stands for afterwards, or
   * NO_NODE if that goes too.
   */
  leaves?: Node;
}

/** The children of one container that may differ, after the bytes that are the same at both ends are left out. */
const MAX_DIFFERING_CHILDREN = 5_000_000;

export function checkWidth(count: number): void {
  if (count <= MAX_DIFFERING_CHILDREN) return;
  throw new Failure(
    `One container differs over more than ${formatCount(MAX_DIFFERING_CHILDREN)} children, which is the limit.`,
  );
}
