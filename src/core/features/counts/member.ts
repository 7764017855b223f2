import { Failure } from '../../basics/failure';
import type { Tree } from '../../tree/format';
import { type Address, isIndexed, Kind, NO_NODE, type Node } from '../../tree/kind';
import { toJsonPath } from '../../tree/paths/write';
import { addressOf, children, lineage, member } from '../../tree/relatives';
import type { Tab } from '../feature';
import { holdsNamedRecords, recordsNear } from '../result/records';
import type { ShapeStep } from '../shape/steps';

/** A key, an index, or `true` for every child. */
export type MemberStep = string | number | true;

/** Something that records have. Plain data. */
export interface Member {
  /** Of the container whose children the records are, unless the tab's query has chosen others. */
  address: Address;
  steps: MemberStep[];
  /** The records are that container's children whatever the tab's search is. */
  isApart?: boolean;
}

/** The steps as JSONPath, without the `$` or `@`. */
export function spellSteps(steps: readonly MemberStep[]): string {
  return steps.map((step) => (step === true ? '[*]' : toJsonPath([step]).slice(1))).join('');
}

/** What a node is to the record that it lies in: `row`, the tab's match around it, or else the outermost entry. */
export function memberAt(tree: Tree, node: Node, tab: Tab, row?: Node): Member {
  const way = lineage(tree, node);
  const isQuery = tab.narrowing?.request.mode === 'query';
  const match = isQuery ? way.findLastIndex((each) => tab.isMatch(each)) : -1;
  const holder = way.slice(0, -1).findIndex((each) => isIndexed(tree.kind(each)) || holdsNamedRecords(tree, each));
  const isInMatch = match > 0 && !(match === holder && tree.kind(way[match]) === Kind.Array);
  const record =
    row !== undefined ? Math.max(0, way.indexOf(row)) : isInMatch ? match : holder >= 0 ? holder + 1 : way.length - 1;
  if (record === 0) return { address: [], steps: [], isApart: isQuery };
  const steps = way
    .slice(record + 1)
    .map((each, index) => tree.key(each) ?? (index === 0 ? tree.childIndex(each) : true));
  // For an array of values, it is these that a person wants counted.
  const holdsValues =
    steps.length > 0 && tree.kind(node) === Kind.Array && tree.after(node) > node + 1 && !tree.isContainer(node + 1);
  return {
    address: addressOf(tree, way[record - 1]),
    steps: holdsValues ? [...steps, true] : steps,
    isApart: isQuery && !isInMatch && row === undefined,
  };
}

/** What a line of a shape stands for. Its records are the children of the first container that it takes whole. */
export function memberOfShape(tree: Tree, top: Node, shapeSteps: readonly ShapeStep[], tab: Tab): Member {
  const steps = shapeSteps.flatMap((step): MemberStep[] =>
    'key' in step ? [step.key] : 'every' in step ? [true] : [],
  );
  const first = steps.indexOf(true);
  const lead = steps.slice(0, first < 0 ? undefined : first) as string[];
  const parent = lead.reduce((node: Node, key) => (node === NO_NODE ? node : member(tree, node, key)), top);
  if (parent === NO_NODE) throw new Failure('The document has changed since. Show the shape again.');
  return first < 0 ? memberAt(tree, parent, tab) : { address: addressOf(tree, parent), steps: steps.slice(first + 1) };
}

const MOST_OFFERED = 100;
const DEEPEST_OFFERED = 4;

/** The values of a record, for offering others to count. */
export function membersIn(
  tree: Tree,
  node: Node,
  steps: MemberStep[] = [],
  found: MemberStep[][] = [],
): MemberStep[][] {
  if (!tree.isContainer(node)) found.push(steps);
  else if (steps.length === DEEPEST_OFFERED || tree.after(node) === node + 1) return found;
  else if (tree.kind(node) === Kind.Array && steps.length > 0) membersIn(tree, node + 1, [...steps, true], found);
  else
    for (const child of children(tree, node)) {
      if (found.length >= MOST_OFFERED || child - node > MOST_OFFERED * 20) break;
      membersIn(tree, child, [...steps, tree.key(child) ?? tree.childIndex(child)], found);
    }
  return found;
}

/** What to count for someone who is at a node. Whole records are no use to count, so it is then the first value in one. */
export function memberToCount(tree: Tree, node: Node, tab: Tab, row?: Node): Member {
  if (row !== undefined || !tree.isContainer(node)) return memberAt(tree, node, tab, row);
  const own = memberAt(tree, node, tab);
  if (own.steps.at(-1) === true && tree.kind(node) === Kind.Array) return own;
  const end = tree.after(node);
  let leaf = node === tree.root ? recordsNear(tree, node) : node;
  while (leaf + 1 < end && tree.isContainer(leaf)) leaf++;
  return memberAt(tree, leaf, tab);
}
