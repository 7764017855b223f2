import { createHash } from 'node:crypto';
import { oneLine, shorten } from '../basics/wording';
import type { BulkEdit } from '../features/bulk/feature';
import type { TextSearch } from '../features/search/request';
import type { Edit } from '../tree/edit/edit';
import type { Tree } from '../tree/format';
import { NO_NODE, type Node } from '../tree/kind';
import { displayPath } from '../tree/paths/write';
import { children, childrenWithKey, lineage } from '../tree/relatives';
import { jsonText } from '../tree/values/value-text';

/**
 * Describes each edit by the paths and value hashes of its nodes, not by offsets. When the file has changed on disk,
 * these notes let unsaved edits be applied again to the new content.
 */

/** What an edit did, in terms that still mean something when the file has other content. Backups store these. */
export interface EditNote {
  action:
    | Exclude<Edit, { type: 'setPayload' }>
    | { type: 'setPayload'; base64: string }
    | { type: 'replace'; search: TextSearch; text: string; isAll: boolean; count: number }
    | { type: 'bulk'; edit: BulkEdit; count: number }
    /** An undo of something that had been saved, or an edit of unknown kind. It cannot be applied again. */
    | { type: 'unknown' };
  /** `targets` are the nodes that the edit applied to, and `victims` are other nodes whose values it removed. */
  targets: NodeLocator[];
  victims: NodeLocator[];
  /** The path at which the edit was made, for display. */
  place: string;
}

/** A key or an index. A repeated key comes with the number of earlier siblings that have the same key. */
type LocatorStep = number | string | [key: string, earlier: number];

/** Finds a node again in other content, and shows whether the node is still the same. */
interface NodeLocator {
  path: LocatorStep[];
  /** A hash of the node's value or, if the edit does not depend on the value, the node's kind. */
  value: string;
}

export const UNKNOWN_EDIT: EditNote = { action: { type: 'unknown' }, targets: [], victims: [], place: '' };

/** For a longer value, only its length and this many bytes at each end are hashed. */
const HASHED_BYTES = 2 ** 16;
/** Among more siblings than this, keys are assumed not to repeat. */
const MAX_SIBLINGS_COMPARED = 10_000;

function hashOf(tree: Tree, node: Node): string {
  const { start, end } = tree.value(node);
  const hash = createHash('sha256');
  if (end - start <= HASHED_BYTES) hash.update(jsonText(tree, node, 'compact'));
  else
    hash
      .update(`${end - start}`)
      .update(tree.bytes.slice(start, start + HASHED_BYTES))
      .update(tree.bytes.slice(end - HASHED_BYTES, end));
  return hash.digest('base64').slice(0, 22);
}

/**
 * Makes locators for the nodes of one tree. It caches the repeated keys of each parent, so many siblings cost one pass.
 */
export class NodeLocatorFactory {
  private readonly repeats = new Map<Node, Map<Node, number>>();

  constructor(private readonly tree: Tree) {}

  of(node: Node, withValue: boolean): NodeLocator {
    const { tree } = this;
    const path = lineage(tree, node)
      .slice(1)
      .map((each) => this.stepTo(each));
    return { path, value: withValue ? hashOf(tree, node) : `${tree.kind(node)}` };
  }

  private stepTo(node: Node): LocatorStep {
    const key = this.tree.key(node);
    if (key === undefined) return this.tree.childIndex(node);
    const earlier = this.repeatsIn(this.tree.parent(node)).get(node);
    return earlier ? [key, earlier] : key;
  }

  private repeatsIn(parent: Node): Map<Node, number> {
    const { tree } = this;
    const known = this.repeats.get(parent);
    if (known) return known;
    const repeats = new Map<Node, number>();
    const counts = new Map<string | undefined, number>();
    for (const child of tree.childCount(parent) > MAX_SIBLINGS_COMPARED ? [] : children(tree, parent)) {
      const key = tree.key(child);
      const earlier = counts.get(key) ?? 0;
      if (earlier > 0) repeats.set(child, earlier);
      counts.set(key, earlier + 1);
    }
    this.repeats.set(parent, repeats);
    return repeats;
  }
}

export function describePlace(tree: Tree, node: Node): string {
  return oneLine(shorten(displayPath(tree, node), 300));
}

function childAt(tree: Tree, parent: Node, step: LocatorStep): Node {
  if (typeof step === 'number') return tree.child(parent, step);
  let [, earlier] = typeof step === 'string' ? [step, 0] : step;
  for (const child of childrenWithKey(tree, parent, typeof step === 'string' ? step : step[0])) {
    if (earlier-- === 0) return child;
  }
  return NO_NODE;
}

/** The node at a locator's path, or NO_NODE if there is none or its value has changed. */
export function findLocatedNode(tree: Tree, { path, value }: NodeLocator): Node {
  const node = path.reduce(
    (parent: Node, step) => (parent === NO_NODE ? parent : childAt(tree, parent, step)),
    tree.root,
  );
  return node !== NO_NODE && (value === `${tree.kind(node)}` || value === hashOf(tree, node)) ? node : NO_NODE;
}

/** Whether an edit is about a node's value, and not just about the place that the node marks. */
function concernsValue(tree: Tree, edit: Edit, node: Node, isLast: boolean): boolean {
  if (['patch', 'repair', 'sort', 'setByteOrder', 'setNamespace', 'rename'].includes(edit.type)) return false;
  const marksPlace = edit.type === 'insert' || edit.type === 'add' || (edit.type === 'move' && isLast);
  return !marksPlace || !(tree.isContainer(node) && (edit.placement === 'inside' || node === tree.root));
}

/** Makes the note for an edit. `tree` is the tree before the edit. */
export function noteOf(tree: Tree, edit: Edit, nodes: readonly Node[], victims: readonly Node[]): EditNote {
  const locators = new NodeLocatorFactory(tree);
  return {
    action:
      edit.type === 'setPayload' ? { type: edit.type, base64: Buffer.from(edit.payload).toString('base64') } : edit,
    targets: nodes.map((node, index) => locators.of(node, concernsValue(tree, edit, node, index === nodes.length - 1))),
    victims: victims.map((node) => locators.of(node, true)),
    place: describePlace(tree, nodes[0]),
  };
}

/**
 * A string that tells a node from others that may later have its address. It covers the node's path and value and,
 * inside an array, the value of the entry that contains the node.
 */
export function fingerprintOfNode(tree: Tree, node: Node): string {
  const entry = lineage(tree, node)
    .slice(1, -1)
    .findLast((each) => tree.key(each) === undefined);
  return JSON.stringify([new NodeLocatorFactory(tree).of(node, true), entry && hashOf(tree, entry)]);
}
