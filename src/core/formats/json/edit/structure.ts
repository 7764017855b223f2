import { Failure } from '../../../basics/failure';
import type { SplicePart, Splice } from '../../../bytes/splices';
import type { ChildRange, Placement } from '../../../tree/edit/edit';
import {
  changeBetween,
  checkSpliceCount,
  commonParent,
  parentOrRefuse,
  childRangeOf,
  siblingRuns,
} from '../../../tree/edit/shared-steps';
import type { Transaction, Tree } from '../../../tree/format';
import { Kind, type Node } from '../../../tree/kind';
import { children, childrenWithKey, isAncestor } from '../../../tree/relatives';
import { isLineRecord, suffixOf } from '../surrounding-text';
import { parentOrTop, interior, readGap } from '../gaps';
import { assertUndamaged } from './damage';
import { FreeKeys, keyClash } from './keys';
import { appendComments, commentsInFront, commentsOf, insertChildren, keyComments } from './siblings';
import { removeRuns } from './removal';
import { indentAt, reindented, type Style, styleAt } from './style';
import { changeString, parseTypedKey } from './edit-text';

/** The structural edits of JSON: delete, duplicate, move, rename, keep only, wrap and unwrap. */

type OnClash = 'replace' | 'keep-both' | undefined;

/** Resolves a placement to a parent and a child index. Inside a leaf means after it; beside the root means inside. */
export function destination(tree: Tree, target: Node, placement: Placement): { parent: Node; index: number } {
  if (tree.isContainer(target) && (placement === 'inside' || target === tree.root)) {
    return { parent: target, index: tree.childCount(target) };
  }
  const parent = parentOrRefuse(tree, target, 'have siblings');
  return { parent, index: tree.childIndex(target) + (placement === 'before' ? 0 : 1) };
}

export function withKey(key: string | undefined, value: SplicePart[], style: Style): SplicePart[] {
  return key === undefined ? value : [JSON.stringify(key) + style.colon, ...value];
}

/** The parts that copy a node's own bytes to another place, reindented, under a key or without one. */
export function copyOf(tree: Tree, node: Node, key: string | undefined, style: Style): SplicePart[] {
  if (style.isTopLevel && isLineRecord(tree, node))
    return [{ start: tree.start(node), end: suffixOf(tree, node)?.end ?? tree.end(node) }];
  assertUndamaged(tree, node, 'content');
  const keepsKey = key !== undefined && key === tree.key(node);
  const range = { start: keepsKey ? tree.start(node) : tree.valueStart(node), end: tree.end(node) };
  const parts = reindented(tree, range, indentAt(tree, tree.start(node)), style.indent);
  return keepsKey ? parts : withKey(key, [...keyComments(tree, node, style), ...parts], style);
}

function withComments(tree: Tree, node: Node, item: SplicePart[], style: Style): SplicePart[] {
  return [...commentsInFront(tree, commentsOf(tree, node), style), ...item];
}

export async function remove(transaction: Transaction, nodes: Node[]): Promise<ChildRange> {
  const { tree } = transaction;
  parentOrRefuse(tree, nodes[0], 'be deleted');
  const place = childRangeOf(tree, nodes[0]);
  await transaction.apply(removeRuns(tree, siblingRuns(tree, nodes)));
  return place;
}

export async function duplicate(transaction: Transaction, nodes: Node[]): Promise<ChildRange> {
  const { tree } = transaction;
  parentOrRefuse(tree, nodes[0], 'be duplicated');
  const runs = siblingRuns(tree, nodes);
  const prefixes = nodes.map((node) => tree.key(node) ?? '');
  const freeKeys = new Map<Node, FreeKeys>();
  const splices = runs.flatMap((run) => {
    const { parent, index } = childRangeOf(tree, run[run.length - 1]);
    const keys = freeKeys.get(parent) ?? new FreeKeys(tree, parent, prefixes);
    freeKeys.set(parent, keys);
    const keyFor = (node: Node): string | undefined =>
      tree.kind(parent) === Kind.Object ? keys.unique(tree.key(node) ?? '') : undefined;
    return insertChildren(tree, parent, index + 1, (style) =>
      run.map((node) => copyOf(tree, node, keyFor(node), style)),
    );
  });
  await transaction.apply(splices);
  const { parent, index } = childRangeOf(transaction.tree, nodes[0]);
  return { parent, index: index + runs[0].length, count: runs[0].length };
}

/** Copies the nodes to their new place, which is cheap because the copies are ranges, then removes the originals. */
export async function moveTo(
  transaction: Transaction,
  nodes: Node[],
  { parent, index }: { parent: Node; index: number },
  keyFor: (node: Node) => string | undefined,
): Promise<ChildRange> {
  const { tree } = transaction;
  if (nodes.some((node) => node === parent || isAncestor(tree, node, parent)))
    throw new Failure('A node cannot move into itself.');
  const leaving = nodes.filter((node) => tree.parent(node) === parent && tree.childIndex(node) < index).length;
  const items = (style: Style): SplicePart[][] =>
    nodes.map((node) => withComments(tree, node, copyOf(tree, node, keyFor(node), style), style));
  const [grown, ...originals] = await transaction.apply(insertChildren(tree, parent, index, items), [parent, ...nodes]);
  const removals = removeRuns(transaction.tree, siblingRuns(transaction.tree, originals), 'all');
  const [shrunk] = await transaction.apply(removals, [grown]);
  return { parent: shrunk, index: index - leaving, count: nodes.length };
}

export function move(
  transaction: Transaction,
  nodes: Node[],
  target: Node,
  placement: Placement,
  prefix: string,
): Promise<ChildRange> {
  const { tree } = transaction;
  const place = destination(tree, target, placement);
  const first = childRangeOf(tree, nodes[0], nodes.length);
  const isOwnPlace =
    first.parent === place.parent && first.index <= place.index && place.index <= first.index + first.count;
  if (isOwnPlace && siblingRuns(tree, nodes).length === 1) return Promise.resolve(first);
  const keys = new FreeKeys(
    tree,
    place.parent,
    nodes.map((node) => tree.key(node) ?? prefix),
    new Set(nodes),
  );
  return moveTo(transaction, nodes, place, (node) => {
    const key = tree.key(node);
    if (tree.kind(place.parent) !== Kind.Object) return undefined;
    return key === undefined ? keys.numbered(prefix) : tree.parent(node) === place.parent ? key : keys.unique(key);
  });
}

export async function rename(
  transaction: Transaction,
  node: Node,
  typed: string,
  onClash: OnClash,
): Promise<ChildRange> {
  const { tree } = transaction;
  const key = parseTypedKey(tree, node, typed);
  const old = tree.key(node) ?? '';
  const place = childRangeOf(tree, node);
  const others = key === old ? [] : [...childrenWithKey(tree, place.parent, key)];
  if (others.length > 0 && !onClash) throw keyClash([key]);
  const removed = onClash === 'replace' ? others : [];
  const followed = await transaction.apply(changeString(tree, node, 'key', old, [changeBetween(old, key)]), removed);
  await transaction.apply(removeRuns(transaction.tree, siblingRuns(transaction.tree, followed)));
  return { ...place, index: place.index - removed.filter((other) => other < node).length };
}

export async function keepOnly(transaction: Transaction, nodes: Node[]): Promise<ChildRange> {
  const { tree } = transaction;
  const parent = commonParent(tree, nodes, 'be the only one kept');
  checkSpliceCount(tree.childCount(parent));
  const kept = new Set(nodes);
  const others = [...children(tree, parent)].filter((child) => !kept.has(child));
  await transaction.apply(removeRuns(tree, siblingRuns(tree, others)));
  return { parent, index: 0, count: nodes.length };
}

export function wrapInContainer(tree: Tree, node: Node, kind: 'object' | 'array', keyPrefix: string): Splice[] {
  if (node === 0) throw new Failure('The records cannot be wrapped all at once.');
  assertUndamaged(tree, node, 'content');
  const style = styleAt(tree, parentOrTop(tree, node), tree.childIndex(node) + 1);
  const value = tree.value(node);
  const [open, close] = kind === 'object' ? '{}' : '[]';
  const inner = style.isMultiline ? style.indent + style.indentUnit : style.indent;
  const line = (indent: string): string => (style.isMultiline ? style.lineEnd + indent : '');
  const content = withKey(
    kind === 'object' ? `${keyPrefix}1` : undefined,
    reindented(tree, value, style.indent, inner),
    style,
  );
  return [{ ...value, parts: [open + line(inner), ...content, line(style.indent) + close] }];
}

/** Puts a container's children in its place: members into an object, or entries into an array. */
export async function unwrapContainer(transaction: Transaction, node: Node, onClash: OnClash): Promise<ChildRange> {
  let { tree } = transaction;
  const parent = parentOrRefuse(tree, node, 'be unwrapped');
  if (!tree.isContainer(node) || tree.kind(node) !== tree.kind(parent)) {
    throw new Failure('Only an object in an object, or an array in an array, can be unwrapped.');
  }
  checkSpliceCount(tree.childCount(node));
  const keys = new Set(Array.from(children(tree, node), (child) => tree.key(child)));
  const isObject = tree.kind(node) === Kind.Object;
  const clashing = isObject
    ? [...children(tree, parent)].filter((child) => child !== node && keys.has(tree.key(child)))
    : [];
  if (clashing.length > 0 && !onClash) throw keyClash(clashing.map((child) => tree.key(child) ?? ''));
  const [container] = await transaction.apply(
    onClash === 'replace' ? removeRuns(tree, siblingRuns(tree, clashing)) : [],
    [node],
  );

  ({ tree } = transaction);
  const place = childRangeOf(tree, container, tree.childCount(container));
  assertUndamaged(tree, container, 'content');
  const inside = interior(tree, container);
  if (place.count === 0) {
    if (readGap(tree.bytes, inside.start, inside.end).comments.length === 0) return remove(transaction, [container]);
    throw new Failure('This holds nothing but comments, which unwrapping would lose.');
  }
  const last = tree.child(container, place.count - 1);
  const [opening, closing] = [
    readGap(tree.bytes, inside.start, tree.start(container + 1)),
    readGap(tree.bytes, tree.end(last), inside.end),
  ];
  const style = styleAt(tree, parent, place.index + 1);
  const body = { start: opening.comments[0]?.start ?? opening.end, end: closing.start };
  const parts =
    parent === 0
      ? [...children(tree, container)].flatMap((child, index) => [
          index > 0 ? style.separator : '',
          ...withComments(tree, child, copyOf(tree, child, undefined, style), style),
        ])
      : [...keyComments(tree, container, style), ...reindented(tree, body, indentAt(tree, opening.end), style.indent)];
  const trailing =
    parent === 0 || closing.comments.length === 0 ? [] : [appendComments(tree, container, closing.comments, style)];
  await transaction.apply([
    { start: parent === 0 ? tree.valueStart(container) : tree.start(container), end: tree.end(container), parts },
    ...trailing,
  ]);
  return place;
}
