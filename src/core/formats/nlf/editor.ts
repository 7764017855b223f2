import { Failure } from '../../basics/failure';
import type { Splice } from '../../bytes/splices';
import type { Range } from '../../bytes/source';
import type { ChildRange, Edit, Placement } from '../../tree/edit/edit';
import { restoreLineFormatting } from '../../tree/edit/line-formatting';
import { shift, sort } from '../../tree/edit/reorder';
import {
  checkSpliceCount,
  outermost,
  parentOrRefuse,
  childRangeOf,
  refuseNear,
  siblingRuns,
} from '../../tree/edit/shared-steps';
import type { Editor, Transaction, Tree } from '../../tree/format';
import { Kind, NO_NODE, type Node } from '../../tree/kind';
import { firstErrorIn } from '../../tree/problems';
import { isAncestor, member } from '../../tree/relatives';
import { assertValidExtent, ChunkChanges } from './chunk-changes';
import { decodeClipboard, encodePairs, type PastedContent } from './clipboard';
import { checkFreeAttribute, draftOf, setText } from './edit-text';
import * as encode from './encode';
import * as layout from './layout';
import { attributesOf, ownNamespace } from './names';
import { NlfPlanner, textOfValue } from './planner';

/**
 * The `Editor` of NLF: add, paste, delete, duplicate, move and sort chunks and attributes, and set a payload, a
 * namespace or the byte order. `ChunkChanges` keeps the size fields correct.
 */

function extentOf(tree: Tree, node: Node): Range {
  return { start: tree.start(node), end: tree.end(node) };
}

/** The bytes of a node that is to be moved or copied. Throws if the node is damaged. */
function movableExtentOf(tree: Tree, node: Node): Range {
  assertValidExtent(tree, node);
  if (tree.kind(node) === Kind.Invalid) throw new Failure('These bytes are not a chunk. They can only be deleted.');
  return extentOf(tree, node);
}

function permute(tree: Tree, slots: readonly Node[], order: readonly Node[]): Splice[] {
  return slots.flatMap((slot, index) =>
    slot === order[index] ? [] : [{ ...movableExtentOf(tree, slot), parts: [movableExtentOf(tree, order[index])] }],
  );
}

/** Reserved chunks come first, by their own identifier, and lists among themselves by instance identifier. */
function sortKey(tree: Tree): (child: Node) => string {
  return (child) => (tree.kind(child) === Kind.List ? `${layout.LIST_ID}\0` : '') + (tree.key(child) ?? '');
}

/** Resolves a placement to a parent of the kind `holder`, a child index and a byte offset (`at`). */
function destination(
  tree: Tree,
  target: Node,
  placement: Placement,
  holder: Kind,
): { parent: Node; index: number; at: number } {
  const isInside = tree.kind(target) === holder && (placement === 'inside' || target === tree.root);
  const parent = isInside ? target : parentOrRefuse(tree, target, 'have siblings');
  if (tree.kind(parent) !== holder) {
    if (holder === Kind.List) return destination(tree, parent, 'after', holder);
    throw new Failure('An attribute can only be in the $ATTR of a list.');
  }
  const index = isInside ? tree.childCount(parent) : tree.childIndex(target) + (placement === 'before' ? 0 : 1);
  const previous = tree.child(parent, index - 1);
  if (previous !== NO_NODE) movableExtentOf(tree, previous);
  const next = tree.child(parent, index);
  return { parent, index, at: next === NO_NODE ? tree.end(parent) : tree.start(next) };
}

/** Gives a list its $ATTR, as its first chunk. */
function addAttributesChunk(changes: ChunkChanges, list: Node, pairs: Buffer): ChunkChanges {
  const { tree, littleEndian } = changes;
  const at = layout.listHeader(tree.bytes, tree.valueStart(list), littleEndian).namespace.end;
  return changes.insert(list, at, [encode.attributesChunk(pairs, littleEndian)]);
}

function enclosingList(tree: Tree, target: Node): Node {
  let list = target;
  while (tree.kind(list) !== Kind.List) list = parentOrRefuse(tree, list, 'have attributes unless it is a list');
  return list;
}

function addPairs(changes: ChunkChanges, list: Node, pairs: PastedContent['pairs']): ChildRange {
  const { tree, littleEndian } = changes;
  const [bytes, count] = [encodePairs(pairs, littleEndian), pairs.length];
  const attributes = attributesOf(tree, list);
  if (new Set(pairs.map(([name]) => name)).size < count)
    throw new Failure('Two of these attributes have the same name.');
  if (attributes === NO_NODE) {
    addAttributesChunk(changes, list, bytes);
    return { parent: list + 1, index: 0, count };
  }
  for (const [name] of pairs) checkFreeAttribute(tree, attributes, name);
  const { index, at } = destination(tree, attributes, 'inside', Kind.Attributes);
  changes.insert(attributes, at, [bytes]);
  return { parent: attributes, index, count };
}

/** Inserts chunks at a target. Attributes among the content go to the list that gets the chunks. */
function insert(
  changes: ChunkChanges,
  target: Node,
  placement: Placement,
  { chunks, pairs }: PastedContent,
): ChildRange {
  const { tree } = changes;
  if (chunks.length === 0) return addPairs(changes, enclosingList(tree, target), pairs);
  const { parent, index, at } = destination(tree, target, placement, Kind.List);
  const gainsAttributes = pairs.length > 0 && attributesOf(tree, parent) === NO_NODE;
  if (pairs.length > 0) addPairs(changes, parent, pairs);
  changes.insert(parent, at, chunks);
  return { parent, index: index + Number(gainsAttributes), count: chunks.length };
}

function add(changes: ChunkChanges, target: Node, { kind, name, placement }: Edit & { type: 'add' }): ChildRange {
  const chunks = kind === 'attribute' ? [] : [encode[kind](name, changes.littleEndian)];
  return insert(changes, target, placement, { chunks, pairs: kind === 'attribute' ? [[name, '']] : [] });
}

function duplicate(changes: ChunkChanges, nodes: Node[]): ChildRange {
  const { tree, littleEndian } = changes;
  const runs = siblingRuns(tree, nodes);
  /** The names that copies have been given, each after its parent's number. */
  const given = new Set<string>();
  for (const run of runs) {
    const parent = parentOrRefuse(tree, run[0], 'be duplicated');
    const isTaken = (name: string): boolean => member(tree, parent, name) !== NO_NODE || given.has(`${parent} ${name}`);
    const copies = run.flatMap((node) => {
      if (tree.kind(node) === Kind.Attributes) throw new Failure('A list can have only one $ATTR.');
      if (tree.kind(node) !== Kind.Attribute) return [movableExtentOf(tree, node)];
      let counter = 2;
      while (isTaken(`${tree.key(node)}${counter}`)) counter++;
      given.add(`${parent} ${tree.key(node)}${counter}`);
      return [
        encode.attributeName(`${tree.key(node)}${counter}`, littleEndian),
        { start: tree.keyEnd(node), end: tree.end(node) },
      ];
    });
    changes.insert(parent, tree.end(run[run.length - 1]), copies);
  }
  const { parent, index } = childRangeOf(tree, nodes[0]);
  return { parent, index: index + runs[0].length, count: runs[0].length };
}

function remove(changes: ChunkChanges, nodes: readonly Node[]): ChunkChanges {
  const { tree } = changes;
  for (const node of nodes) changes.replace(parentOrRefuse(tree, node, 'be deleted'), extentOf(tree, node), []);
  return changes;
}

async function move(transaction: Transaction, nodes: Node[], target: Node, placement: Placement): Promise<ChildRange> {
  const { tree } = transaction;
  const areAttributes = tree.kind(nodes[0]) === Kind.Attribute;
  if (areAttributes && tree.kind(target) === Kind.List) {
    const attributes = attributesOf(tree, target);
    if (attributes !== NO_NODE) return move(transaction, nodes, attributes, 'inside');
    const changes = addAttributesChunk(new ChunkChanges(tree), target, Buffer.alloc(0));
    const [list, ...pairs] = await transaction.apply(changes.finish(), [target, ...nodes]);
    return move(transaction, pairs, list + 1, 'inside');
  }
  const { parent, index, at } = destination(tree, target, placement, areAttributes ? Kind.Attributes : Kind.List);
  for (const node of nodes) {
    if (node === parent || isAncestor(tree, node, parent)) throw new Failure('A list cannot move into itself.');
    if ((tree.kind(node) === Kind.Attribute) !== areAttributes)
      throw new Failure('Move attributes and chunks separately.');
    if (areAttributes) checkFreeAttribute(tree, parent, tree.key(node) ?? '', node);
    if (tree.kind(node) === Kind.Attributes && ![NO_NODE, node].includes(attributesOf(tree, parent))) {
      throw new Failure('A list can have only one $ATTR.');
    }
  }
  const leaving = nodes.filter((node) => tree.parent(node) === parent && tree.childIndex(node) < index).length;
  const changes = remove(new ChunkChanges(tree), nodes).insert(
    parent,
    at,
    nodes.map((node) => movableExtentOf(tree, node)),
  );
  const [followed] = await transaction.apply(changes.finish(), [parent]);
  return { parent: followed, index: index - leaving, count: nodes.length };
}

/** Reverses the bytes of every size and two-byte length, and flips the header's flag. No other byte changes. */
function setByteOrder(tree: Tree, littleEndian: boolean): Splice[] {
  const { bytes } = tree;
  if (layout.isLittleEndian(bytes) === littleEndian) return [];
  const problem = firstErrorIn(tree, tree.root);
  if (problem) refuseNear(problem);
  checkSpliceCount(tree.nodeCount);
  const flags = Buffer.of(bytes.at(layout.FLAGS_AT) ^ layout.LITTLE_ENDIAN_FLAG);
  const splices: Splice[] = [{ start: layout.FLAGS_AT, end: layout.FLAGS_AT + 1, parts: [flags] }];
  const reverseField = (start: number, length: number): void => {
    splices.push({ start, end: start + length, parts: [bytes.slice(start, start + length).reverse()] });
  };
  for (let node = tree.root; node < tree.nodeCount; node++) {
    const kind = tree.kind(node);
    reverseField(tree.keyEnd(node), kind === Kind.Attribute ? layout.SHORT_LENGTH : layout.SIZE_LENGTH);
    if (kind === Kind.Attribute) reverseField(tree.start(node), layout.SHORT_LENGTH);
    if (kind === Kind.List) reverseField(layout.identifierField(bytes, tree.valueStart(node)).end, layout.SHORT_LENGTH);
  }
  return splices;
}

/** Adds to `changes` any edit that needs only one round of splices. Returns what to select afterwards. */
function collectChanges(changes: ChunkChanges, nodes: Node[], edit: Edit): ChildRange {
  const { tree, littleEndian } = changes;
  const [node] = nodes;
  if (edit.type === 'add') return add(changes, node, edit);
  if (edit.type === 'insert') return insert(changes, node, edit.placement, decodeClipboard(edit.content, littleEndian));
  if (edit.type === 'duplicate') return duplicate(changes, nodes);
  if (edit.type === 'delete') {
    remove(changes, nodes);
  } else if (edit.type === 'rename') {
    setText(changes, node, 'key', edit.key);
  } else if (edit.type === 'setValue') {
    const { text } = draftOf(tree, node, 'value');
    setText(
      changes,
      node,
      'value',
      edit.text.includes('\r') ? edit.text : restoreLineFormatting(text, text, edit.text),
    );
  } else if (edit.type === 'setPayload') {
    if (tree.kind(node) !== Kind.Chunk) throw new Failure('Only a chunk has a payload.');
    changes.replace(node, tree.value(node), [edit.payload]);
  } else if (edit.type === 'setNamespace') {
    if (tree.kind(node) !== Kind.List) throw new Failure('Only a list has a namespace of its own.');
    const { id, namespace } = layout.listHeader(tree.bytes, tree.valueStart(node), littleEndian);
    const encoded = encode.namespace(edit.namespace, littleEndian);
    if (edit.namespace !== ownNamespace(tree, node))
      changes.replace(node, { start: id.end, end: namespace.end }, [encoded]);
  } else {
    throw new Failure('This edit is for JSON, not for Nested List Files.');
  }
  return childRangeOf(tree, node);
}

export const nlfEditor: Editor = {
  draft: draftOf,

  check(tree, node, part, { text }) {
    setText(new ChunkChanges(tree), node, part, text);
  },

  checkEdit(tree, node, edit) {
    collectChanges(new ChunkChanges(tree), [node], edit);
  },

  checkValue: (_, json) => JSON.stringify(textOfValue(json)),
  planner: (tree, emit) => new NlfPlanner(tree, emit),

  async apply(transaction, selected, edit) {
    const { tree } = transaction;
    const nodes = outermost(tree, edit.type === 'move' ? selected.slice(0, -1) : selected);
    if (edit.type === 'move') return move(transaction, nodes, selected[selected.length - 1], edit.placement);
    if (edit.type === 'shift') return shift(transaction, nodes, edit.by, permute);
    if (edit.type === 'sort') {
      for (const node of nodes) await sort(transaction, node, edit.recursive, sortKey, permute);
      return childRangeOf(tree, nodes[0]);
    }
    if (edit.type === 'setByteOrder') return void (await transaction.apply(setByteOrder(tree, edit.littleEndian)));
    const changes = new ChunkChanges(tree);
    const selection = collectChanges(changes, nodes, edit);
    await transaction.apply(changes.finish());
    return selection;
  },
};
