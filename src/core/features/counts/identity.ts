import { Failure, hasCode } from '../../basics/failure';
import { MAX_TEXT_BYTES } from '../../basics/limits';
import type { Tree } from '../../tree/format';
import { isKeyed, Kind, type Node } from '../../tree/kind';
import { children } from '../../tree/relatives';
import { membersOf } from '../../tree/values/equal';
import { canonicalNumber } from '../../tree/values/numbers';
import { jsonText, leafText, tooLongFor } from '../../tree/values/value-text';

/**
 * Decides which values are equal, for counting and for removing duplicates. A value is handled as compact JSON. Its
 * identity is a string that equal values share however they are spelled: `1`, `1.0` and `1e0` have the same one, as do
 * objects that differ only in the order of their keys.
 */

/** Stands for the value of a record that lacks the member. */
export const MISSING = '';
/** From this depth on, containers are compared as text, so the order of their keys matters. */
const MAX_NORMALIZED_DEPTH = 200;

export function isNumberIdentity(value: string): boolean {
  return /^-?\d/.test(value);
}

export function identityOfLeaf(value: string): string {
  if (value === MISSING || value.charCodeAt(0) > 0x39 || value[0] === '"') return value;
  // Most numbers are integers, which have one plain spelling.
  if (value.length <= 21 && /^(0|-?[1-9]\d*)$/.test(value)) return value;
  const canonical = canonicalNumber(value);
  const [, sign, digits, power] = /^(-?)(\d*)e(-?\d+)$/.exec(canonical) ?? [];
  if (digits === '') return '0';
  const isInteger = digits !== undefined && Number(power) >= digits.length && Number(power) + sign.length <= 21;
  return isInteger ? sign + digits.padEnd(Number(power), '0') : `#${canonical}`;
}

/** A node's value as compact JSON. Throws if the value is too long. */
export function valueOf(tree: Tree, node: Node): string {
  try {
    return compactJsonOf(tree, node);
  } catch (error) {
    const size = hasCode(error, 'refused') ? tree.end(node) - tree.valueStart(node) : 0;
    throw size > MAX_TEXT_BYTES ? new Failure(tooLongFor('a value that is counted', size)) : error;
  }
}

function compactJsonOf(tree: Tree, node: Node): string {
  const kind = tree.kind(node);
  if (tree.isContainer(node)) return jsonText(tree, node, 'compact');
  if (kind === Kind.Number && !/\d/.test(tree.text(node))) return JSON.stringify(tree.text(node));
  return kind > Kind.String && kind <= Kind.Null ? tree.text(node) : JSON.stringify(leafText(tree, node));
}

export function identityOf(tree: Tree, node: Node, depth = 0): string {
  if (!tree.isContainer(node)) return identityOfLeaf(valueOf(tree, node));
  if (depth === MAX_NORMALIZED_DEPTH || !tree.format.traits.isData) return jsonText(tree, node, 'compact');
  const inner = (child: Node): string => identityOf(tree, child, depth + 1);
  if (!isKeyed(tree.kind(node))) return `[${Array.from(children(tree, node), inner).join()}]`;
  return `{${Array.from(membersOf(tree, node), ([key, child]) => `${JSON.stringify(key)}:${inner(child)}`)
    .sort()
    .join()}}`;
}
