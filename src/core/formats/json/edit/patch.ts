import { Failure, hasCode } from '../../../basics/failure';
import { messageOf, quoted } from '../../../basics/wording';
import type { SplicePart } from '../../../bytes/splices';
import type { Transaction, Tree } from '../../../tree/format';
import { Kind, NO_NODE, type Node } from '../../../tree/kind';
import { childAt, parsePointer } from '../../../tree/paths/resolve';
import { toPointer } from '../../../tree/paths/write';
import { children, isAncestor, member } from '../../../tree/relatives';
import { deepEqual } from '../../../tree/values/equal';
import { parentOrTop } from '../gaps';
import { assertUndamaged } from './damage';
import { type Operation, partsOfJson, readOperation } from './patch-operation';
import { parseArrayIndex, ObjectOverlay } from './patch-overlay';
import { PatchBatch } from './patch-batch';
import { insertChildren } from './siblings';
import { parseValue } from './snippet';
import { copyOf, moveTo, remove } from './structure';
import { type Style, styleAt } from './style';
import { replaceValue } from './edit-text';

/**
 * Applies a JSON Patch (RFC 6902) to a document. Operations are collected in a `PatchBatch` where possible. One that
 * the batch declines is applied by itself here, which is also where a failing operation gets its message.
 */

/** Where an `add` puts its value: over a node that is there, or among a parent's children. */
type AddTarget = { existing: Node } | { parent: Node; index: number; key: string | undefined };

/** A failure whose message already says that the patch changed nothing, and so must not be wrapped again. */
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
    await transaction.reportProgress(number++ / total);
    try {
      const operation = readOperation(patch, node);
      // In a damaged document, each operation is applied and checked by itself.
      const mayBatch = transaction.tree.index.errors === 0;
      if (mayBatch && !batch.isFull && batch.tryAdd(operation)) continue;
      await flush();
      if (mayBatch && batch.tryAdd(operation)) continue;
      await applyOperation(transaction, patch, operation);
      await flush();
    } catch (error) {
      if (!hasCode(error, 'refused') || error instanceof PatchFailure) throw error;
      throw new PatchFailure(`Operation ${number} of the patch failed, so nothing was changed. ${messageOf(error)}`);
    }
  }
  await flush();
}

/** The nodes that the `path` and `from` of a patch's operations name, where those exist before the patch. */
export function nodesNamedByPatch(tree: Tree, json: string): Node[] {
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
    if (!deepEqual(tree, requireNodeAt(tree, path), patch, operation.value))
      throw new Failure(`${quoted(operation.pathText)} has another value.`);
  } else if (operation.op === 'remove') {
    await remove(transaction, [requireNodeAt(tree, path)]);
  } else if ('from' in operation) {
    await copyOrMove(transaction, operation.from, path, operation.op === 'move');
  } else {
    const target = operation.op === 'add' ? addTargetAt(tree, path) : { existing: requireNodeAt(tree, path) };
    await transaction.apply(
      'existing' in target
        ? replaceValue(tree, target.existing, operation.json)
        : insertChildren(tree, target.parent, target.index, (style) => [
            partsOfJson(operation.json)(target.key, style),
          ]),
    );
  }
}

/** Applies a `copy` or a `move`. */
async function copyOrMove(transaction: Transaction, from: string[], path: string[], isMove: boolean): Promise<void> {
  const { tree } = transaction;
  const source = requireNodeAt(tree, from);
  const sharesParent = from.slice(0, -1).every((token, depth) => token === path[depth]);
  if (isMove && sharesParent && (from.length === 0 || from.at(-1) === path[from.length - 1])) {
    if (from.length === path.length) return;
    throw new Failure('A node cannot move into itself.');
  }
  // The RFC resolves `path` after the removal. Here the removal comes last, so a later array index is one higher.
  const adjusted = [...path];
  const depth = from.length - 1;
  if (isMove && sharesParent && tree.key(source) === undefined && /^[1-9]\d*$/.test(path[depth] ?? '')) {
    if (Number(path[depth]) > Number(from[depth])) adjusted[depth] = String(Number(path[depth]) + 1);
  }
  const target = addTargetAt(tree, adjusted, path);
  if (source === 0 || ('existing' in target && target.existing === 0))
    throw new Failure('The records are not one value.');
  if (!('existing' in target)) {
    const item = (style: Style): SplicePart[][] => [copyOf(tree, source, target.key, style)];
    if (isMove) await moveTo(transaction, [source], target, () => target.key);
    else await transaction.apply(insertChildren(tree, target.parent, target.index, item));
    return;
  }
  const { existing } = target;
  assertUndamaged(tree, existing, 'content');
  const parts = copyOf(
    tree,
    source,
    undefined,
    styleAt(tree, parentOrTop(tree, existing), tree.childIndex(existing) + 1),
  );
  const leftBehind = isMove && !isAncestor(tree, existing, source) ? [source] : [];
  const followed = await transaction.apply([{ ...tree.value(existing), parts }], leftBehind);
  if (followed.length > 0) await remove(transaction, followed);
}

function requireNodeAt(tree: Tree, path: readonly string[]): Node {
  return path.reduce((node, token, depth) => {
    const child = childAt(tree, node, token);
    if (child === NO_NODE) throw new Failure(`${quoted(toPointer(path.slice(0, depth + 1)))} does not exist.`);
    return child;
  }, tree.root);
}

/** `asWritten` is the path to name in an error message. */
function addTargetAt(tree: Tree, path: readonly string[], asWritten = path): AddTarget {
  const token = path.at(-1);
  if (token === undefined) return { existing: tree.root };
  const parent = requireNodeAt(tree, path.slice(0, -1));
  const count = tree.childCount(parent);
  if (tree.kind(parent) === Kind.Object) {
    const existing = member(tree, parent, token);
    return existing === NO_NODE ? { parent, index: count, key: token } : { existing };
  }
  const index = token === '-' ? count : parseArrayIndex(token);
  if (tree.kind(parent) !== Kind.Array || index > count)
    throw new Failure(`Nothing can be added at ${quoted(toPointer(asWritten))}.`);
  return { parent, index, key: undefined };
}
