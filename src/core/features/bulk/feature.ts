import { Failure } from '../../basics/failure';
import type { Splice } from '../../bytes/splices';
import { editorOf } from '../../tree/format';
import { type Address, NO_NODE, type Node } from '../../tree/kind';
import type { Call, Feature } from '../feature';
import type { JqProgram } from '../jq/run/request';
import type { TransformCounts } from '../jq/transform/plan-transform';
import { planTransformEdit } from '../jq/transform/transform-edit';
import { parseQuery, relativeQuery } from '../query/parse';
import type { ValueCondition } from '../result/condition';
import { addNode, emptySet, type NodeSet } from '../result/node-set';
import { resultOfNodes, resultOfQuery, type Result } from '../result/result';
import { formatSteps, type ShapeStep } from '../result/steps';
import { HashSet } from './hash-set';
import { hashRows, markMembers, markOthers } from './mark';
import { addCounts, type Change, emptyCounts, planChange, type ChangeCounts } from './plan';

/**
 * Edit All: deletes, renames or sets many nodes at once. `planBulkEdit` first marks the nodes (`mark.ts`) and then
 * writes their splices to a file (`plan.ts`).
 */

/**
 * The rows that an edit starts from: a query's matches, one node, the tab's result with a further condition, or the
 * tab's matches.
 */
export type BulkScope =
  { query: string } | { node: Address } | { result: true; and?: ValueCondition } | { matches: true };

/** An edit of all rows, or of the nodes that `steps` lead to from each row. Plain data. */
export type BulkEdit = { rows: BulkScope } & (
  | { type: 'removeAll'; steps: ShapeStep[] }
  | { type: 'renameAll'; steps: ShapeStep[]; key: string }
  /** With `fills`, the member is added to objects that lack it. */
  | { type: 'setAll'; steps: ShapeStep[]; json: string; fills?: boolean }
  | { type: 'removeOthers' }
  /** `by` leads from each node that `steps` select to the value that is compared. */
  | { type: 'removeDuplicates'; steps: ShapeStep[]; by?: string | ShapeStep[] }
  /** The program runs on the tab's result or, with any other `rows`, on the document. */
  | { type: 'transform'; jq: JqProgram }
);

/** What an edit comes to. Only a jq program has `transform`. */
export type BulkOutcome = ChangeCounts & { transform?: TransformCounts };

type PlanningCall = Pick<Call, 'tree' | 'tab' | 'require' | 'run' | 'gather'>;

function rowsOf(call: PlanningCall, rows: BulkScope): Result {
  if ('node' in rows) return resultOfNodes([call.require(rows.node)]);
  if ('result' in rows) return rows.and ? call.tab.result.narrowedBy(rows.and) : call.tab.result.current;
  if ('query' in rows) return parseQuery(rows.query) && resultOfQuery(rows.query);
  const { matches } = call.tab.result;
  if (!matches) throw new Failure('There is no search. Start one with Find.');
  return matches;
}

async function markDuplicates(
  call: PlanningCall,
  rows: Result,
  edit: BulkEdit & { type: 'removeDuplicates' },
  marks: NodeSet,
): Promise<void> {
  const by = Array.isArray(edit.by) ? `@${formatSteps(edit.by)}` : edit.by;
  if (by !== undefined) parseQuery(relativeQuery(by));
  // A query may select a node twice. A node is no duplicate of itself, so first occurrences are unmarked below.
  const [seen, firstOccurrences] = [new HashSet(), emptySet(call.tree.nodeCount)];
  const onHashes = (items: number[]): void => {
    for (let at = 0; at < items.length; at += 4)
      addNode(seen.add(items[at + 1], items[at + 2], items[at + 3]) ? firstOccurrences : marks, items[at]);
  };
  await call.gather(onHashes, hashRows, rows, edit.steps, by);
  firstOccurrences.forEach((word, index) => (marks[index] &= ~word));
}

async function markNonMatches(call: PlanningCall, rows: Result, marks: NodeSet): Promise<void> {
  const kept = emptySet(call.tree.nodeCount);
  await call.run(markMembers, rows, [], kept, []);
  const container: Node = rows.type === 'records' ? rows.parent : call.tab.result.container;
  await call.run(markOthers, container, kept, marks);
}

function changeOf(call: PlanningCall, edit: BulkEdit): Change {
  if (edit.type === 'renameAll') return { type: 'rename', key: edit.key };
  if (edit.type !== 'setAll') return { type: 'remove' };
  const { tree } = call;
  const { steps, fills } = edit;
  const keys =
    fills && tree.format.traits.isData
      ? (steps.slice(steps.findLastIndex((step) => typeof step !== 'string') + 1) as string[])
      : [];
  return {
    type: 'set',
    json: editorOf(tree).checkValue(tree, edit.json),
    keys,
    gaps: keys.map(() => emptySet(tree.nodeCount)),
  };
}

/** Writes an edit's splices to a file, except the `late` ones from `Planner.finish`. The index must be complete. */
export async function planBulkEdit(
  call: PlanningCall,
  edit: BulkEdit,
  descriptor: number,
): Promise<BulkOutcome & { late: Splice[] }> {
  if (edit.type === 'transform') {
    const rows = 'result' in edit.rows ? call.tab.result.withoutSearch : undefined;
    return { ...(await planTransformEdit(call, { ...edit.jq, rows }, descriptor)), late: [] };
  }
  const [rows, change] = [rowsOf(call, edit.rows), changeOf(call, edit)];
  const counts = emptyCounts();
  if (call.tree.root === NO_NODE) return { ...counts, late: [] };
  const marks = emptySet(call.tree.nodeCount);
  if (edit.type === 'removeDuplicates') await markDuplicates(call, rows, edit, marks);
  else if (edit.type === 'removeOthers') await markNonMatches(call, rows, marks);
  else await call.run(markMembers, rows, edit.steps, marks, change.type === 'set' ? change.gaps : []);
  const onParts = (parts: ChangeCounts[]): void => parts.forEach((part) => addCounts(counts, part));
  const late = await call.gather(onParts, planChange, marks, change, descriptor);
  return { ...counts, late };
}

/** Has no calls: bulk edits are queued with all other edits, so the service calls `planBulkEdit` itself. */
export const bulkFeature = { jobs: { markMembers, markOthers, hashRows, planChange }, calls: {} } satisfies Feature;
