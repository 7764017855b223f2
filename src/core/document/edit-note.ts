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

/** What an edit did, in terms that still mean something when the file has other content. Backups store these. */
export interface EditNote {
  action:
    | Exclude<Edit, { type: 'setPayload' }>
    | { type: 'setPayload'; base64: string }
    | { type: 'replace'; search: TextSearch; text: string; isAll: boolean; count: number }
    | { type: 'bulk'; edit: BulkEdit; count: number }
    /** An undo of something that had been saved, or an edit of unknown kind. It cannot be applied again. */
    | { type: 'unknown' };
  /** The nodes that it applied to, and others whose values it took away. */
  targets: Witness[];
  victims: Witness[];
  /** Where it was made, for people. */
  place: string;
}

/** A key or an index. A key that is not the first of its kind among its siblings comes with how many precede it. */
type WitnessStep = number | string | [key: string, earlier: number];

interface Witness {
  path: WitnessStep[];
  /** A hash of the value or, where the edit left that alone, its kind. */
  value: string;
}

export const UNKNOWN_EDIT: EditNote = { action: { type: 'unknown' }, targets: [], victims: [], place: '' };

/** A longer value is known by its length and its ends. */
const HASHED_BYTES = 2 ** 16;
/** Among more siblings than this, a key is taken to be the only one. */
const MOST_SIBLINGS_COMPARED = 10_000;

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

/** Notes where nodes of one tree are. It remembers the keys of each parent, so many siblings cost one pass. */
export class Witnesses {
  private readonly repeats = new Map<Node, Map<Node, number>>();

  constructor(private readonly tree: Tree) {}

  of(node: Node, withValue: boolean): Witness {
    const { tree } = this;
    const path = lineage(tree, node)
      .slice(1)
      .map((each) => this.stepTo(each));
    return { path, value: withValue ? hashOf(tree, node) : `${tree.kind(node)}` };
  }

  private stepTo(node: Node): WitnessStep {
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
    for (const child of tree.childCount(parent) > MOST_SIBLINGS_COMPARED ? [] : children(tree, parent)) {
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

function childAt(tree: Tree, parent: Node, step: WitnessStep): Node {
  if (typeof step === 'number') return tree.child(parent, step);
  let [, earlier] = typeof step === 'string' ? [step, 0] : step;
  for (const child of childrenWithKey(tree, parent, typeof step === 'string' ? step : step[0])) {
    if (earlier-- === 0) return child;
  }
  return NO_NODE;
}

/** The node at a witness's path, if it is still what it was. */
export function findWitness(tree: Tree, { path, value }: Witness): Node {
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

export function noteOf(tree: Tree, edit: Edit, nodes: readonly Node[], victims: readonly Node[]): EditNote {
  const witnesses = new Witnesses(tree);
  return {
    action:
      edit.type === 'setPayload' ? { type: edit.type, base64: Buffer.from(edit.payload).toString('base64') } : edit,
    targets: nodes.map((node, index) =>
      witnesses.of(node, concernsValue(tree, edit, node, index === nodes.length - 1)),
    ),
    victims: victims.map((node) => witnesses.of(node, true)),
    place: describePlace(tree, nodes[0]),
  };
}

/** Tells a node from those that may take its address: by its path and, inside an array, by the entry that it is part of. */
export function fingerprintOfNode(tree: Tree, node: Node): string {
  const entry = lineage(tree, node)
    .slice(1, -1)
    .findLast((each) => tree.key(each) === undefined);
  return JSON.stringify([new Witnesses(tree).of(node, true), entry && hashOf(tree, entry)]);
}
