import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { children } from '../../tree/relatives';
import { canonicalNumber } from '../../tree/values/numbers';
import { isJsonNumber, type Json } from './json';

/**
 * Makes the canonical text of a value, which is the same for two values exactly if they are equal: members are sorted
 * and numbers normalized. `enum` and `const` use it to find a value with one lookup in a set.
 */

function objectText(members: string[]): string {
  return `{${members.sort().join()}}`;
}

export function canonicalOfValue(value: Json): string {
  if (isJsonNumber(value)) return canonicalNumber(value.spelled);
  if (Array.isArray(value)) return `[${value.map(canonicalOfValue).join()}]`;
  if (!(value instanceof Map)) return JSON.stringify(value);
  return objectText([...value].map(([key, member]) => `${JSON.stringify(key)}:${canonicalOfValue(member)}`));
}

/**
 * Undefined if the node is damaged, or as soon as its text proves longer than `limit`, so a large node costs little.
 */
export function canonicalOfNode(tree: Tree, node: Node, limit: number): string | undefined {
  const kind = tree.kind(node);
  if (limit < 0 || kind === Kind.Invalid) return undefined;
  if (kind === Kind.Number) return canonicalNumber(tree.text(node));
  if (kind === Kind.String) return JSON.stringify(tree.text(node, limit + 1));
  if (kind !== Kind.Object && kind !== Kind.Array) return tree.text(node);
  // By key, so that the last of repeated keys counts.
  const entries = new Map<string | Node, Node>();
  for (const child of children(tree, node))
    if (entries.set(kind === Kind.Object ? (tree.key(child) ?? '') : child, child).size > limit) return undefined;
  const parts: string[] = [];
  let room = limit - 1;
  for (const [key, child] of entries) {
    const label = typeof key === 'string' ? `${JSON.stringify(key)}:` : '';
    const text = canonicalOfNode(tree, child, room - label.length);
    if (text === undefined || (room -= label.length + text.length + 1) < 0) return undefined;
    parts.push(label + text);
  }
  return kind === Kind.Object ? objectText(parts) : `[${parts.join()}]`;
}
