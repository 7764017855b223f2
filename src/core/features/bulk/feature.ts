import { Failure } from '../../basics/failure';
import type { Splice } from '../../bytes/pieces';
import { editorOf } from '../../tree/format';
import { type Address, NO_NODE, type Node } from '../../tree/kind';
import type { Call, Feature } from '../feature';
import { parseQuery, relativeQuery } from '../query/parse';
import type { ValueCondition } from '../result/condition';
import { addNode, emptySet, type NodeSet } from '../result/node-set';
import { listed, matchesOf, type Result } from '../result/result';
import { spellSteps, type ShapeStep } from '../result/steps';
import { HashSet } from './hash-set';
import { hashRows, markMembers, markOthers } from './mark';
import { addTally, type Change, emptyTally, planChange, type ChangeCounts } from './plan';

/** The rows that an edit starts from: a query's matches, one node, the tab's result with a further condition, or the tab's matches. */
export type BulkScope =
  { query: string } | { node: Address } | { result: true; and?: ValueCondition } | { matches: true };

/** An edit of all rows, or of what some steps lead to from each. Plain data. */
export type BulkEdit = { rows: BulkScope } & (
  | { type: 'removeAll'; steps: ShapeStep[] }
  | { type: 'renameAll'; steps: ShapeStep[]; key: string }
  /** With `fills`, an object that lacks the member gets it. */
  | { type: 'setAll'; steps: ShapeStep[]; json: string; fills?: boolean }
  | { type: 'removeOthers' }
  /** `by` leads from each of those nodes to the value that is compared. */
  | { type: 'removeDuplicates'; steps: ShapeStep[]; by?: string | ShapeStep[] }
);

type Planning = Pick<Call, 'tree' | 'tab' | 'require' | 'run' | 'gather'>;

function rowsOf(call: Planning, rows: BulkScope): Result {
  if ('node' in rows) return listed([call.require(rows.node)]);
  if ('result' in rows) return rows.and ? call.tab.result.narrowedBy(rows.and) : call.tab.result.current;
  if ('query' in rows) return parseQuery(rows.query) && matchesOf(rows.query);
  const { matches } = call.tab.result;
  if (!matches) throw new Failure('There is no search. Start one with Find.');
  return matches;
}

async function markDuplicates(
  call: Planning,
  rows: Result,
  edit: BulkEdit & { type: 'removeDuplicates' },
  marks: NodeSet,
): Promise<void> {
  const by = Array.isArray(edit.by) ? `@${spellSteps(edit.by)}` : edit.by;
  if (by !== undefined) parseQuery(relativeQuery(by));
  // A query may select a node twice, which is no duplicate of itself.
  const [seen, firsts] = [new HashSet(), emptySet(call.tree.nodeCount)];
  const take = (items: number[]): void => {
    for (let at = 0; at < items.length; at += 4)
      addNode(seen.add(items[at + 1], items[at + 2], items[at + 3]) ? firsts : marks, items[at]);
  };
  await call.gather(take, hashRows, rows, edit.steps, by);
  firsts.forEach((word, index) => (marks[index] &= ~word));
}

async function markNonMatches(call: Planning, rows: Result, marks: NodeSet): Promise<void> {
  const kept = emptySet(call.tree.nodeCount);
  await call.run(markMembers, rows, [], kept, []);
  const container: Node = rows.type === 'records' ? rows.parent : call.tab.result.container;
  await call.run(markOthers, container, kept, marks);
}

function changeOf(call: Planning, edit: BulkEdit): Change {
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

/** Writes the splices of an edit to a file. The index must be complete. */
export async function planBulkEdit(
  call: Planning,
  edit: BulkEdit,
  descriptor: number,
): Promise<ChangeCounts & { late: Splice[] }> {
  const [rows, change] = [rowsOf(call, edit.rows), changeOf(call, edit)];
  const tally = emptyTally();
  if (call.tree.root === NO_NODE) return { ...tally, late: [] };
  const marks = emptySet(call.tree.nodeCount);
  if (edit.type === 'removeDuplicates') await markDuplicates(call, rows, edit, marks);
  else if (edit.type === 'removeOthers') await markNonMatches(call, rows, marks);
  else await call.run(markMembers, rows, edit.steps, marks, change.type === 'set' ? change.gaps : []);
  const onParts = (parts: ChangeCounts[]): void => parts.forEach((part) => addTally(tally, part));
  const late = await call.gather(onParts, planChange, marks, change, descriptor);
  return { ...tally, late };
}

/** Its edits take turns with all others, so the service makes them. */
export const bulkFeature = { jobs: { markMembers, markOthers, hashRows, planChange }, calls: {} } satisfies Feature;
