import { Failure, hasCode } from '../../../basics/failure';
import { messageOf, quoted } from '../../../basics/wording';
import type { Part } from '../../../bytes/pieces';
import type { Transaction, Tree } from '../../../tree/format';
import { Kind, NO_NODE, type Node } from '../../../tree/kind';
import { childAt, parsePointer } from '../../../tree/paths/resolve';
import { toPointer } from '../../../tree/paths/write';
import { children, isAncestor, member } from '../../../tree/relatives';
import { deepEqual } from '../../../tree/values/equal';
import { holderOf } from '../gaps';
import { assertSound } from './damage';
import { type Operation, partsOfJson, readOperation } from './operation';
import { indexOf, ObjectOverlay } from './overlay';
import { PatchBatch } from './patch-batch';
import { insertChildren } from './siblings';
import { parseValue } from './snippet';
import { copyOf, moveTo, remove } from './structure';
import { type Style, styleAt } from './style';
import { replaceValue } from './text';

/** Where an `add` puts its value: over a node that is there, or among a parent's children. */
type Slot = { existing: Node } | { parent: Node; index: number; key: string | undefined };

/** Its message already says what has become of the patch. */
class PatchFailure extends Failure {}

/** Applies RFC 6902. The patch comes as text, so that its numbers keep their digits. */
export async function applyPatch(transaction: Transaction, json: string): Promise<void> {
  const patch = parseValue(transaction.tree, json.replace(/^\ufeff/, ''));
  if (patch.kind(patch.root) !== Kind.Array) throw new Failure('A JSON Patch is an array of operations.');
  const total = patch.childCount(patch.root);
  let batch = new PatchBatch(transaction.tree, patch);
  const flush = async (): Promise<void> => {
    try {
      if (batch.size > 0) await batch.apply(transaction);
    } catch (error) {
      throw hasCode(error, 'refused')
        ? new PatchFailure(`The patch failed, so nothing was changed. ${messageOf(error)}`)
        : error;
    }
    batch = new PatchBatch(transaction.tree, patch);
  };
  let number = 0;
  for (const node of children(patch, patch.root)) {
    await transaction.goOn(number++ / total);
    try {
      const operation = readOperation(patch, node);
      // Beside damage, each operation is checked by itself.
      const mayJoin = transaction.tree.index.errors === 0;
      if (mayJoin && !batch.isFull && batch.take(operation)) continue;
      await flush();
      if (mayJoin && batch.take(operation)) continue;
      await applyOperation(transaction, patch, operation);
      await flush();
    } catch (error) {
      if (!hasCode(error, 'refused') || error instanceof PatchFailure) throw error;
      throw new PatchFailure(`Operation ${number} of the patch failed, so nothing was changed. ${messageOf(error)}`);
    }
  }
  await flush();
}

/** The nodes that a patch's operations name, as far as those exist before it. */
export function victimsOfPatch(tree: Tree, json: string): Node[] {
  const patch = parseValue(tree, json.replace(/^\ufeff/, ''));
  const objects = new Map<Node, ObjectOverlay<never>>();
  const step = (node: Node, token: string): Node => {
    if (node === NO_NODE || tree.kind(node) !== Kind.Object)
      return node === NO_NODE ? node : childAt(tree, node, token);
    if (!objects.has(node)) objects.set(node, new ObjectOverlay(tree, node));
    return objects.get(node)?.at(token) as Node;
  };
  const nodeAt = (pointer: Node): Node => (parsePointer(patch.text(pointer)) ?? []).reduce(step, tree.root);
  return [...children(patch, patch.root)]
    .flatMap((operation) => ['path', 'from'].map((name) => member(patch, operation, name)))
    .filter((pointer) => pointer !== NO_NODE && patch.kind(pointer) === Kind.String)
    .map(nodeAt)
    .filter((node) => node !== NO_NODE);
}

async function applyOperation(transaction: Transaction, patch: Tree, operation: Operation): Promise<void> {
  const { tree } = transaction;
  const { path } = operation;
  if (operation.op === 'test') {
    if (!deepEqual(tree, find(tree, path), patch, operation.value))
      throw new Failure(`${quoted(operation.spelledPath)} has another value.`);
  } else if (operation.op === 'remove') {
    await remove(transaction, [find(tree, path)]);
  } else if ('from' in operation) {
    await transfer(transaction, operation.from, path, operation.op === 'move');
  } else {
    const slot = operation.op === 'add' ? slotAt(tree, path) : { existing: find(tree, path) };
    await transaction.apply(
      'existing' in slot
        ? replaceValue(tree, slot.existing, operation.json)
        : insertChildren(tree, slot.parent, slot.index, (style) => [partsOfJson(operation.json)(slot.key, style)]),
    );
  }
}

async function transfer(transaction: Transaction, from: string[], path: string[], isMove: boolean): Promise<void> {
  const { tree } = transaction;
  const source = find(tree, from);
  const sharesParent = from.slice(0, -1).every((token, depth) => token === path[depth]);
  if (isMove && sharesParent && (from.length === 0 || from.at(-1) === path[from.length - 1])) {
    if (from.length === path.length) return;
    throw new Failure('A node cannot move into itself.');
  }
  // The RFC reads the path after the removal, which comes last here.
  const adjusted = [...path];
  const depth = from.length - 1;
  if (isMove && sharesParent && tree.key(source) === undefined && /^[1-9]\d*$/.test(path[depth] ?? '')) {
    if (Number(path[depth]) > Number(from[depth])) adjusted[depth] = String(Number(path[depth]) + 1);
  }
  const slot = slotAt(tree, adjusted, path);
  if (source === 0 || ('existing' in slot && slot.existing === 0)) throw new Failure('The records are not one value.');
  if (!('existing' in slot)) {
    const item = (style: Style): Part[][] => [copyOf(tree, source, slot.key, style)];
    if (isMove) await moveTo(transaction, [source], slot, () => slot.key);
    else await transaction.apply(insertChildren(tree, slot.parent, slot.index, item));
    return;
  }
  const { existing } = slot;
  assertSound(tree, existing, 'content');
  const parts = copyOf(tree, source, undefined, styleAt(tree, holderOf(tree, existing), tree.childIndex(existing) + 1));
  const leftBehind = isMove && !isAncestor(tree, existing, source) ? [source] : [];
  const followed = await transaction.apply([{ ...tree.value(existing), parts }], leftBehind);
  if (followed.length > 0) await remove(transaction, followed);
}

function find(tree: Tree, path: readonly string[]): Node {
  return path.reduce((node, token, depth) => {
    const child = childAt(tree, node, token);
    if (child === NO_NODE) throw new Failure(`${quoted(toPointer(path.slice(0, depth + 1)))} does not exist.`);
    return child;
  }, tree.root);
}

function slotAt(tree: Tree, path: readonly string[], asWritten = path): Slot {
  const token = path.at(-1);
  if (token === undefined) return { existing: tree.root };
  const parent = find(tree, path.slice(0, -1));
  const count = tree.childCount(parent);
  if (tree.kind(parent) === Kind.Object) {
    const existing = member(tree, parent, token);
    return existing === NO_NODE ? { parent, index: count, key: token } : { existing };
  }
  const index = token === '-' ? count : indexOf(token);
  if (tree.kind(parent) !== Kind.Array || index > count)
    throw new Failure(`Nothing can be added at ${quoted(toPointer(asWritten))}.`);
  return { parent, index, key: undefined };
}
