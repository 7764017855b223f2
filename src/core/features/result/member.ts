import { Failure } from '../../basics/failure';
import type { Tree } from '../../tree/format';
import { type Address, isIndexed, Kind, NO_NODE, type Node } from '../../tree/kind';
import { addressOf, children, lineage, member } from '../../tree/relatives';
import type { TabResult } from '../feature';
import { holdsNamedRecords, holdsRecords } from './records';
import { childAround } from './rows';
import { type MemberStep, memberStepsOf, type ShapeStep } from './steps';

/** Something that the rows of a result have. Plain data. */
export interface Member {
  steps: MemberStep[];
  /** The steps start at a query's match, and not at the record around that. */
  isOfMatch?: boolean;
  /** Where it is a member of other records than the tab's: their container. */
  records?: Address;
}

const MOST_OFFERED = 200;
const SAMPLED_ROWS = 2_000;
const MOST_VISITED = 30_000;
const DEEPEST_OFFERED = 4;

function stepsFrom(tree: Tree, row: Node, node: Node): MemberStep[] {
  const way = lineage(tree, node);
  return way
    .slice(way.indexOf(row) + 1)
    .map((each, index) => tree.key(each) ?? (index === 0 ? tree.childIndex(each) : true));
}

/** Whether the rows are other nodes than the container's children. */
export function hasRowsOfQuery({ current, container }: TabResult): boolean {
  return current.type !== 'records' || current.parent !== container;
}

/** What a node is to the row that it lies in, or else to the record, or else to the outermost entry around it. */
export function memberAt(tree: Tree, node: Node, result: TabResult, row?: Node): Member {
  const { current, container } = result;
  const way = lineage(tree, node);
  const isRow = (each: Node): boolean =>
    current.type === 'records' ? tree.parent(each) === current.parent : result.hasRow(each);
  const match = hasRowsOfQuery(result) ? (row ?? way.findLast(isRow)) : undefined;
  if (match !== undefined) return { steps: stepsFrom(tree, match, node), isOfMatch: true };
  const record = childAround(tree, container, node);
  const holder = way.slice(0, -1).find((each) => isIndexed(tree.kind(each)) || holdsNamedRecords(tree, each));
  const isOwn = record !== NO_NODE && (row !== undefined || holder === undefined || holder <= container);
  if (isOwn) return { steps: stepsFrom(tree, record, node) };
  const other = holder ?? way.at(-2);
  if (other === undefined) throw new Failure('Choose a value inside the records.');
  return { steps: stepsFrom(tree, childAround(tree, other, node), node), records: addressOf(tree, other) };
}

/** What a line of the shape of a subtree stands for. Its records are the children of the first container that it takes whole. */
export function memberOfShape(tree: Tree, top: Node, shapeSteps: readonly ShapeStep[], result: TabResult): Member {
  const steps = memberStepsOf(shapeSteps);
  const first = steps.indexOf(true);
  const lead = steps.slice(0, first < 0 ? undefined : first) as string[];
  const parent = lead.reduce((node: Node, key) => (node === NO_NODE ? node : member(tree, node, key)), top);
  if (parent === NO_NODE) throw new Failure('The document has changed since. Show the shape again.');
  if (first < 0) return memberAt(tree, parent, result);
  return { steps: steps.slice(first + 1), records: parent === result.container ? undefined : addressOf(tree, parent) };
}

/** The values that the first rows have, for offering them to choose from. With `withKeys`, the members that hold others come too. */
export function membersIn(tree: Tree, result: TabResult, withKeys = false): MemberStep[][] {
  const found = new Map<string, MemberStep[]>();
  let visited = 0;
  const visit = (node: Node, steps: MemberStep[]): void => {
    if (!tree.isContainer(node) || (withKeys && typeof steps.at(-1) === 'string'))
      found.set(JSON.stringify(steps), steps);
    if (steps.length === DEEPEST_OFFERED || tree.after(node) === node + 1) return;
    if (tree.kind(node) === Kind.Array && steps.length > 0) return visit(node + 1, [...steps, true]);
    for (const child of children(tree, node)) {
      if (found.size >= MOST_OFFERED || visited++ > MOST_VISITED) break;
      visit(child, [...steps, tree.key(child) ?? tree.childIndex(child)]);
    }
  };
  for (const row of result.firstRows(SAMPLED_ROWS)) if (tree.kind(row) !== Kind.Invalid) visit(row, []);
  return [...found.values()];
}

/** What to count for someone who is at a node. Whole records are no use to count, so it is then the first value in one. */
export function memberToCount(tree: Tree, node: Node, result: TabResult, row?: Node): Member {
  const holdsValues = tree.kind(node) === Kind.Array && tree.after(node) > node + 1 && !holdsRecords(tree, node);
  const firstLeafIn = (top: Node): Node => {
    let leaf = top;
    while (leaf + 1 < tree.after(top) && tree.isContainer(leaf)) leaf++;
    return leaf;
  };
  const isAround = node === tree.root || node === result.container;
  const wanted = isAround ? undefined : holdsValues || row !== undefined ? node : firstLeafIn(node);
  const own = wanted === undefined ? undefined : memberAt(tree, wanted, result, row);
  // For an array of values, it is these that a person wants counted.
  if (own && holdsValues && own.records) return memberAt(tree, node + 1, result);
  if (own && (own.isOfMatch || own.records || !hasRowsOfQuery(result)))
    return holdsValues && own.steps.length > 0 ? { ...own, steps: [...own.steps, true] } : own;
  const [firstRow = NO_NODE] = result.firstRows(1);
  return { steps: firstRow === NO_NODE ? (own?.steps ?? []) : stepsFrom(tree, firstRow, firstLeafIn(firstRow)) };
}
