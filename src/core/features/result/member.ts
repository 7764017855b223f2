import { Failure } from '../../basics/failure';
import type { Tree } from '../../tree/format';
import { type Address, isIndexed, Kind, NO_NODE, type Node } from '../../tree/kind';
import { addressOf, children, lineage, member } from '../../tree/relatives';
import type { TabResult } from '../feature';
import { holdsNamedRecords, holdsRecords } from './records';
import { childContaining } from './each-row';
import { type MemberStep, memberStepsOf, type ShapeStep } from './steps';

/**
 * Works out which member of the records a node stands for, so that a click on one value can filter or count all rows by
 * that member.
 */

/** A path from each row of a result to one of its values. Plain data. */
export interface Member {
  steps: MemberStep[];
  /** The steps start at a query's match, and not at the record that contains the match. */
  isOfMatch?: boolean;
  /** The container of the records that have this member, if that is not the tab's container. */
  records?: Address;
}

const MAX_OFFERED = 200;
const SAMPLED_ROWS = 2_000;
const MAX_VISITED = 30_000;
const MAX_OFFERED_DEPTH = 4;

/** The steps from a row down to a node. An index below the first step becomes "every entry". */
function stepsFrom(tree: Tree, row: Node, node: Node): MemberStep[] {
  const ancestors = lineage(tree, node);
  return ancestors
    .slice(ancestors.indexOf(row) + 1)
    .map((each, index) => tree.key(each) ?? (index === 0 ? tree.childIndex(each) : true));
}

/** Whether the rows are other nodes than the container's children. */
export function hasRowsOfQuery({ current, container }: TabResult): boolean {
  return current.type !== 'records' || current.parent !== container;
}

/**
 * A node as a member of the row that contains it, or else of the tab's record that contains it, or else of the entry of
 * the outermost array or collection of records around it.
 */
export function memberAt(tree: Tree, node: Node, result: TabResult, row?: Node): Member {
  const { current, container } = result;
  const ancestors = lineage(tree, node);
  const isRow = (each: Node): boolean =>
    current.type === 'records' ? tree.parent(each) === current.parent : result.hasRow(each);
  const match = hasRowsOfQuery(result) ? (row ?? ancestors.findLast(isRow)) : undefined;
  if (match !== undefined) return { steps: stepsFrom(tree, match, node), isOfMatch: true };
  const record = childContaining(tree, container, node);
  const outermostCollection = ancestors
    .slice(0, -1)
    .find((each) => isIndexed(tree.kind(each)) || holdsNamedRecords(tree, each));
  const isOwn =
    record !== NO_NODE && (row !== undefined || outermostCollection === undefined || outermostCollection <= container);
  if (isOwn) return { steps: stepsFrom(tree, record, node) };
  const other = outermostCollection ?? ancestors.at(-2);
  if (other === undefined) throw new Failure('Choose a value inside the records.');
  return { steps: stepsFrom(tree, childContaining(tree, other, node), node), records: addressOf(tree, other) };
}

/**
 * The member that a line in the shape of `top` stands for. Its records are the children of the first container on the
 * path whose step is "every child".
 */
export function memberOfShape(tree: Tree, top: Node, shapeSteps: readonly ShapeStep[], result: TabResult): Member {
  const steps = memberStepsOf(shapeSteps);
  const first = steps.indexOf(true);
  const leadingKeys = steps.slice(0, first < 0 ? undefined : first) as string[];
  const parent = leadingKeys.reduce((node: Node, key) => (node === NO_NODE ? node : member(tree, node, key)), top);
  if (parent === NO_NODE) throw new Failure('The document has changed since. Show the shape again.');
  if (first < 0) return memberAt(tree, parent, result);
  return { steps: steps.slice(first + 1), records: parent === result.container ? undefined : addressOf(tree, parent) };
}

/** The paths of the leaves in the first rows, to offer as choices. `withKeys` adds members that are containers. */
export function membersIn(tree: Tree, result: TabResult, withKeys = false): MemberStep[][] {
  const found = new Map<string, MemberStep[]>();
  let visited = 0;
  const visit = (node: Node, steps: MemberStep[]): void => {
    if (!tree.isContainer(node) || (withKeys && typeof steps.at(-1) === 'string'))
      found.set(JSON.stringify(steps), steps);
    if (steps.length === MAX_OFFERED_DEPTH || tree.after(node) === node + 1) return;
    if (tree.kind(node) === Kind.Array && steps.length > 0) return visit(node + 1, [...steps, true]);
    for (const child of children(tree, node)) {
      if (found.size >= MAX_OFFERED || visited++ > MAX_VISITED) break;
      visit(child, [...steps, tree.key(child) ?? tree.childIndex(child)]);
    }
  };
  for (const row of result.firstRows(SAMPLED_ROWS)) if (tree.kind(row) !== Kind.Invalid) visit(row, []);
  return [...found.values()];
}

/** The member to count for a user at a node. Counting whole records is useless, so a record gives its first leaf. */
export function memberToCount(tree: Tree, node: Node, result: TabResult, row?: Node): Member {
  const holdsValues = tree.kind(node) === Kind.Array && tree.after(node) > node + 1 && !holdsRecords(tree, node);
  const firstLeafIn = (top: Node): Node => {
    let leaf = top;
    while (leaf + 1 < tree.after(top) && tree.isContainer(leaf)) leaf++;
    return leaf;
  };
  const isRootOrContainer = node === tree.root || node === result.container;
  const wanted = isRootOrContainer ? undefined : holdsValues || row !== undefined ? node : firstLeafIn(node);
  const own = wanted === undefined ? undefined : memberAt(tree, wanted, result, row);
  // For an array of plain values, the user wants its entries counted.
  if (own && holdsValues && own.records) return memberAt(tree, node + 1, result);
  if (own && (own.isOfMatch || own.records || !hasRowsOfQuery(result)))
    return holdsValues && own.steps.length > 0 ? { ...own, steps: [...own.steps, true] } : own;
  const [firstRow = NO_NODE] = result.firstRows(1);
  return { steps: firstRow === NO_NODE ? (own?.steps ?? []) : stepsFrom(tree, firstRow, firstLeafIn(firstRow)) };
}
