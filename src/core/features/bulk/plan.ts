import { Failure, hasCode } from '../../basics/failure';
import { messageOf, oneLine, quoted, shorten } from '../../basics/wording';
import type { Splice } from '../../bytes/splices';
import { writeSplice } from '../../bytes/splice-file';
import { changeBetween } from '../../tree/edit/shared-steps';
import { editorOf, type Tree } from '../../tree/format';
import { NO_NODE, type Node } from '../../tree/kind';
import { displayPath } from '../../tree/paths/write';
import { lineage } from '../../tree/relatives';
import type { JobContext } from '../feature';
import { hasNode, nextNode, type NodeSet } from '../result/node-set';
import { scanInOneThread } from '../scan';

/**
 * The second job of a bulk edit: turns the marked nodes into splices with the format's `Planner`, and counts the
 * changes for the user.
 */

/** What to do with each marked node. `gaps` are the sets that `markMembers` filled, one for each of `keys`. */
export type Change =
  { type: 'remove' } | { type: 'rename'; key: string } | { type: 'set'; json: string; keys: string[]; gaps: NodeSet[] };

/** The counts for one part of a plan, or for the whole plan. */
export interface ChangeCounts {
  changed: number;
  /** How many of the changes add a member. */
  added: number;
  /** How many nodes the document gains. Negative if it loses nodes. */
  addedNodes: number;
  /** How many marked nodes could not be changed. `reason` says why for the first of them. */
  skipped: number;
  reason?: string;
}

export const emptyCounts = (): ChangeCounts => ({ changed: 0, added: 0, addedNodes: 0, skipped: 0 });

export function addCounts(total: ChangeCounts, part: ChangeCounts): void {
  for (const name of ['changed', 'added', 'addedNodes', 'skipped'] as const) total[name] += part[name];
  total.reason ??= part.reason;
}

/** Counts a node that the planner refused to change. Rethrows any other error. */
export function countSkipped(counts: ChangeCounts, tree: Tree, node: Node, error: unknown): void {
  if (!hasCode(error, 'refused') && !hasCode(error, 'key-exists')) throw error;
  counts.skipped++;
  counts.reason ??= `${oneLine(shorten(displayPath(tree, node), 200))}: ${messageOf(error)}`;
}

/** Writes a change's splices to a file, and emits each part's counts. Returns the splices from `Planner.finish`. */
export function planChange(
  context: JobContext<ChangeCounts>,
  marks: NodeSet,
  change: Change,
  descriptor: number,
): Splice[] {
  const { tree } = context;
  const editor = editorOf(tree);
  let counts = emptyCounts();
  let late: Splice[] = [];
  const flushCounts = (): void => {
    if (counts.changed + counts.skipped > 0) context.emit(counts);
    counts = emptyCounts();
  };
  context.atPartEnd(flushCounts);
  context.write(descriptor, ({ output, scan }) => {
    let [spliceCount, partStart] = [0, 0];
    const planner = editor.planner(tree, (splice) => {
      spliceCount++;
      writeSplice(output, splice);
    });
    const isMarkedSibling = (node: Node, level: number): boolean =>
      node < tree.nodeCount && hasNode(marks, node) && tree.level(node) === level;

    /** Removes a marked node together with the marked siblings that directly follow it. Returns the node after them. */
    const remove = (first: Node): Node => {
      const level = tree.level(first);
      let [last, end, count] = [first, tree.after(first), 1];
      for (; isMarkedSibling(end, level); count++) [last, end] = [end, tree.after(end)];
      try {
        planner.remove(first, last);
        counts.changed += count;
        counts.addedNodes -= end - first;
      } catch (error) {
        countSkipped(counts, tree, first, error);
        counts.skipped += count - 1;
      }
      return end;
    };
    const missingKeyCount = (node: Node): number =>
      change.type === 'set' ? change.gaps.findIndex((set) => hasNode(set, node)) + 1 : 0;
    /** By level: the object last visited there and its first marked member, which another thread may have renamed. */
    const firstMarked: { parent: Node; first: Node }[] = [];
    /**
     * Whether an object that began in an earlier part has a marked member before this one, so that keys would clash.
     */
    const hasEarlierMarkedSibling = (node: Node): boolean => {
      const [parent, level] = [tree.parent(node), tree.level(node)];
      if (parent >= partStart) return false;
      if (firstMarked[level]?.parent !== parent) {
        let first = nextNode(marks, parent + 1, node);
        while (first < node && tree.level(first) !== level) first = nextNode(marks, first + 1, node);
        firstMarked[level] = { parent, first };
      }
      return firstMarked[level].first < node && tree.format.traits.isData;
    };
    const renameOrSet = (node: Node): void => {
      if (change.type === 'rename') {
        const old = tree.key(node);
        if (old === undefined) throw new Failure('Only the members of an object have keys.');
        if (old !== change.key && hasEarlierMarkedSibling(node))
          throw new Failure(`Another key of this object becomes ${quoted(change.key)}.`);
        planner.changeText(node, 'key', old, [changeBetween(old, change.key)]);
      } else if (change.type === 'set') {
        const lacking = missingKeyCount(node);
        counts.addedNodes +=
          lacking > 0
            ? planner.addMember(node, change.keys.slice(-lacking), change.json)
            : planner.setValue(node, change.json);
        if (lacking > 0) counts.added++;
      }
    };

    /** The first node of a part that is not covered by the change to a marked node in an earlier part. */
    const startOf = (from: Node, to: Node): Node => {
      const markedAncestor =
        from > tree.root && change.type !== 'rename'
          ? lineage(tree, from - 1).find((node) => hasNode(marks, node))
          : undefined;
      if (markedAncestor === undefined) return from;
      const level = tree.level(markedAncestor);
      let node = tree.after(markedAncestor);
      while (change.type === 'remove' && node < to && isMarkedSibling(node, level)) node = tree.after(node);
      return node;
    };
    const planPart = (from: Node, to: Node): void => {
      if (nextNode(marks, from, to) === to) return;
      partStart = from;
      for (let node = startOf(from, to); node < to && (node = nextNode(marks, node, to)) < to;) {
        if (change.type === 'remove') {
          node = remove(node);
          continue;
        }
        const before = spliceCount;
        try {
          renameOrSet(node);
        } catch (error) {
          countSkipped(counts, tree, node, error);
        }
        if (spliceCount > before) counts.changed++;
        if (change.type === 'rename') {
          node++;
          continue;
        }
        const end = tree.after(node);
        const inner = missingKeyCount(node) > 0 ? nextNode(marks, node + 1, end) : end;
        if (inner < end)
          countSkipped(counts, tree, inner, new Failure('It lies inside another record that is changed.'));
        node = end;
      }
    };
    if (tree.root !== NO_NODE) (editor.plansInParts ? scan : scanInOneThread)(tree.root, tree.nodeCount, planPart);
    late = planner.finish();
  });
  flushCounts();
  return late;
}
