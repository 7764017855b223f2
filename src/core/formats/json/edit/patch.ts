import { Failure } from '../../../basics/failure';
import { quoted } from '../../../basics/wording';
import type { Part } from '../../../bytes/pieces';
import type { Transaction, Tree } from '../../../tree/format';
import { Kind, NO_NODE, type Node } from '../../../tree/kind';
import { childAt, parsePointer } from '../../../tree/paths/resolve';
import { toPointer } from '../../../tree/paths/write';
import { children, isAncestor, member } from '../../../tree/relatives';
import { deepEqual } from '../../../tree/values/equal';
import { unindented } from '../../../tree/values/value-text';
import { holderOf } from '../gaps';
import { assertSound } from './damage';
import { insertChildren } from './siblings';
import { parseValue } from './snippet';
import { copyOf, moveTo, remove, withKey } from './structure';
import { layOut, type Style, styleAt } from './style';
import { replaceValue } from './text';

/** Where an `add` puts its value: over a node that is there, or among a parent's children. */
type Slot = { existing: Node } | { parent: Node; index: number; key: string | undefined };

/** Applies RFC 6902. The patch comes as text, so that its numbers keep their digits. */
export async function applyPatch(transaction: Transaction, json: string): Promise<void> {
  const patch = parseValue(transaction.tree, json.replace(/^\ufeff/, ''));
  if (patch.kind(patch.root) !== Kind.Array) throw new Failure('A JSON Patch is an array of operations.');
  let number = 0;
  for (const operation of children(patch, patch.root)) {
    number++;
    try {
      await applyOperation(transaction, patch, operation);
    } catch (error) {
      if (!(error instanceof Failure) || error.code !== 'refused') throw error;
      throw new Failure(`Operation ${number} of the patch failed, so nothing was changed. ${error.message}`);
    }
  }
}

/** The nodes that a patch's operations name, as far as those exist before it. */
export function victimsOfPatch(tree: Tree, json: string): Node[] {
  const patch = parseValue(tree, json.replace(/^\ufeff/, ''));
  const nodeAt = (pointer: Node): Node =>
    (parsePointer(patch.text(pointer)) ?? []).reduce(
      (node, token) => (node === NO_NODE ? node : childAt(tree, node, token)),
      tree.root,
    );
  return [...children(patch, patch.root)]
    .flatMap((operation) => ['path', 'from'].map((name) => member(patch, operation, name)))
    .filter((pointer) => pointer !== NO_NODE && patch.kind(pointer) === Kind.String)
    .map(nodeAt)
    .filter((node) => node !== NO_NODE);
}

async function applyOperation(transaction: Transaction, patch: Tree, operation: Node): Promise<void> {
  const field = (name: string): Node => {
    const node = patch.kind(operation) === Kind.Object ? member(patch, operation, name) : NO_NODE;
    if (node === NO_NODE) throw new Failure(`It has no "${name}".`);
    return node;
  };
  const string = (name: string): string => {
    if (patch.kind(field(name)) !== Kind.String) throw new Failure(`Its "${name}" is not a string.`);
    return patch.text(field(name));
  };
  const pointer = (name: string): string[] => {
    const tokens = parsePointer(string(name));
    if (!tokens) throw new Failure(`${quoted(string(name))} is not a JSON Pointer.`);
    return tokens;
  };

  const { tree } = transaction;
  const op = string('op');
  const path = pointer('path');
  if (op === 'test') {
    if (!deepEqual(tree, find(tree, path), patch, field('value')))
      throw new Failure(`${quoted(string('path'))} has another value.`);
  } else if (op === 'remove') {
    await remove(transaction, [find(tree, path)]);
  } else if (op === 'add' || op === 'replace') {
    const slot = op === 'add' ? slotAt(tree, path) : { existing: find(tree, path) };
    const { start, end } = patch.value(field('value'));
    const json = unindented(patch.bytes.text(start, end));
    const item = (key: string | undefined) => (style: Style) => [withKey(key, [layOut(json, style)], style)];
    await transaction.apply(
      'existing' in slot
        ? replaceValue(tree, slot.existing, json)
        : insertChildren(tree, slot.parent, slot.index, item(slot.key)),
    );
  } else if (op === 'copy' || op === 'move') {
    await transfer(transaction, pointer('from'), path, op === 'move');
  } else {
    throw new Failure(`${quoted(op)} is not an operation.`);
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
  const index = token === '-' ? count : /^(0|[1-9]\d*)$/.test(token) ? Number(token) : Infinity;
  if (tree.kind(parent) !== Kind.Array || index > count)
    throw new Failure(`Nothing can be added at ${quoted(toPointer(asWritten))}.`);
  return { parent, index, key: undefined };
}
