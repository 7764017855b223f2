import { Failure, hasCode } from '../../basics/failure';
import { messageOf, oneLine, quoted, shorten } from '../../basics/wording';
import type { Splice } from '../../bytes/pieces';
import { writeSplice } from '../../bytes/splice-file';
import { changeBetween } from '../../tree/edit/rules';
import { editorOf, type Tree } from '../../tree/format';
import { NO_NODE, type Node } from '../../tree/kind';
import { displayPath } from '../../tree/paths/write';
import { lineage } from '../../tree/relatives';
import type { JobContext } from '../feature';
import { hasNode, nextNode, type NodeSet } from '../result/node-set';
import { scanAlone } from '../scan';

/** What becomes of each marked node. `gaps` are those of `markMembers`. */
export type Change =
  { type: 'remove' } | { type: 'rename'; key: string } | { type: 'set'; json: string; keys: string[]; gaps: NodeSet[] };

/** Of a part of a plan, or of all of it. */
export interface ChangeCounts {
  changed: number;
  /** How many of those are new members. */
  added: number;
  addedNodes: number;
  /** Nodes that are left as they are, and why the first of them is. */
  skipped: number;
  reason?: string;
}

export const emptyTally = (): ChangeCounts => ({ changed: 0, added: 0, addedNodes: 0, skipped: 0 });

export function addTally(total: ChangeCounts, part: ChangeCounts): void {
  for (const name of ['changed', 'added', 'addedNodes', 'skipped'] as const) total[name] += part[name];
  total.reason ??= part.reason;
}

/** Notes a refusal, and throws any other error on. */
export function skip(tally: ChangeCounts, tree: Tree, node: Node, error: unknown): void {
  if (!hasCode(error, 'refused') && !hasCode(error, 'key-exists')) throw error;
  tally.skipped++;
  tally.reason ??= `${oneLine(shorten(displayPath(tree, node), 200))}: ${messageOf(error)}`;
}

/** Writes the splices of a change to a file, and emits the tally of each part. Returns the splices that come late. */
export function planChange(
  context: JobContext<ChangeCounts>,
  marks: NodeSet,
  change: Change,
  descriptor: number,
): Splice[] {
  const { tree } = context;
  const editor = editorOf(tree);
  let tally = emptyTally();
  let late: Splice[] = [];
  const handOn = (): void => {
    if (tally.changed + tally.skipped > 0) context.emit(tally);
    tally = emptyTally();
  };
  context.atPartEnd(handOn);
  context.write(descriptor, ({ output, scan }) => {
    let [splices, partStart] = [0, 0];
    const planner = editor.planner(tree, (splice) => {
      splices++;
      writeSplice(output, splice);
    });
    const isMarkedSibling = (node: Node, level: number): boolean =>
      node < tree.nodeCount && hasNode(marks, node) && tree.level(node) === level;

    /** Returns the node to go on with. */
    const remove = (first: Node): Node => {
      const level = tree.level(first);
      let [last, end, count] = [first, tree.after(first), 1];
      for (; isMarkedSibling(end, level); count++) [last, end] = [end, tree.after(end)];
      try {
        planner.remove(first, last);
        tally.changed += count;
        tally.addedNodes -= end - first;
      } catch (error) {
        skip(tally, tree, first, error);
        tally.skipped += count - 1;
      }
      return end;
    };
    const gapsAt = (node: Node): number =>
      change.type === 'set' ? change.gaps.findIndex((set) => hasNode(set, node)) + 1 : 0;
    /** By level: the first marked member of the object last met there, which another thread may have renamed. */
    const firsts: { parent: Node; first: Node }[] = [];
    const isSecondIn = (node: Node): boolean => {
      const [parent, level] = [tree.parent(node), tree.level(node)];
      if (parent >= partStart) return false;
      if (firsts[level]?.parent !== parent) {
        let first = nextNode(marks, parent + 1, node);
        while (first < node && tree.level(first) !== level) first = nextNode(marks, first + 1, node);
        firsts[level] = { parent, first };
      }
      return firsts[level].first < node && tree.format.traits.isData;
    };
    const alter = (node: Node): void => {
      if (change.type === 'rename') {
        const old = tree.key(node);
        if (old === undefined) throw new Failure('Only the members of an object have keys.');
        if (old !== change.key && isSecondIn(node))
          throw new Failure(`Another key of this object becomes ${quoted(change.key)}.`);
        planner.retext(node, 'key', old, [changeBetween(old, change.key)]);
      } else if (change.type === 'set') {
        const lacking = gapsAt(node);
        tally.addedNodes +=
          lacking > 0
            ? planner.addMember(node, change.keys.slice(-lacking), change.json)
            : planner.setValue(node, change.json);
        if (lacking > 0) tally.added++;
      }
    };

    /** Where a part begins, past what a marked node before it has dealt with. */
    const startOf = (from: Node, to: Node): Node => {
      const owner =
        from > tree.root && change.type !== 'rename'
          ? lineage(tree, from - 1).find((node) => hasNode(marks, node))
          : undefined;
      if (owner === undefined) return from;
      const level = tree.level(owner);
      let node = tree.after(owner);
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
        const before = splices;
        try {
          alter(node);
        } catch (error) {
          skip(tally, tree, node, error);
        }
        if (splices > before) tally.changed++;
        if (change.type === 'rename') {
          node++;
          continue;
        }
        const end = tree.after(node);
        const inner = gapsAt(node) > 0 ? nextNode(marks, node + 1, end) : end;
        if (inner < end) skip(tally, tree, inner, new Failure('It lies inside another record that is changed.'));
        node = end;
      }
    };
    if (tree.root !== NO_NODE) (editor.plansInParts ? scan : scanAlone)(tree.root, tree.nodeCount, planPart);
    late = planner.finish();
  });
  handOn();
  return late;
}
