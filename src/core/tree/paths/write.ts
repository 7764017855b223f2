import type { Tree } from '../format';
import { Kind, type Node } from '../kind';
import { addressOf, children, labelOf, lineage } from '../relatives';
import type { Notation } from './notations';

/** Writes a node's path in each notation, for Copy Path and for display. `resolve.ts` does the reverse. */

/** The variable that a JavaScript path starts from. */
export const JAVASCRIPT_ROOT = 'root';

/** In a longer list, checking that an identifier is unique costs too much, so the path uses the index. */
const MAX_SIBLINGS_CHECKED = 256;

/** A key, or an index. */
export type PathStep = string | number;

/** A chunk whose identifier is not unique in its list is named by its index. */
function stepTo(tree: Tree, parent: Node, node: Node): PathStep {
  const key = tree.key(node);
  if (key === undefined) return tree.childIndex(node);
  if (tree.kind(parent) !== Kind.List) return key;
  const isUnique =
    tree.childCount(parent) <= MAX_SIBLINGS_CHECKED &&
    [...children(tree, parent)].every((child) => child === node || tree.key(child) !== key);
  return isUnique ? key : tree.childIndex(node);
}

function stepsOf(tree: Tree, node: Node): PathStep[] {
  const nodes = lineage(tree, node);
  return nodes.slice(1).map((step, depth) => stepTo(tree, nodes[depth], step));
}

export function toPointer(steps: readonly PathStep[]): string {
  return steps.map((step) => `/${String(step).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
}

function accessors(steps: readonly PathStep[], plainName: RegExp, quote: (key: string) => string): string {
  return steps
    .map((step) => (typeof step === 'number' ? `[${step}]` : plainName.test(step) ? `.${step}` : `[${quote(step)}]`))
    .join('');
}

export function singleQuoted(key: string): string {
  const escaped = JSON.stringify(key).slice(1, -1);
  return `'${escaped.replace(/\\.|'/g, (found) => (found === '\\"' ? '"' : found === "'" ? "\\'" : found))}'`;
}

export function toJsonPath(steps: readonly PathStep[]): string {
  return `$${accessors(steps, /^[\p{L}_][\p{L}\d_]*$/u, singleQuoted)}`;
}

export function toJqPath(steps: readonly PathStep[]): string {
  return accessors(steps, /^[A-Za-z_]\w*$/, JSON.stringify).replace(/^\.?/, '.');
}

/** The path from the node's record, since jq reads a file's records one by one. Undefined outside such a record. */
export function jqPathInRecord(tree: Tree, node: Node): string | undefined {
  return tree.root === 0 && node > 0 ? toJqPath(stepsOf(tree, node).slice(1)) : undefined;
}

export function pathOf(tree: Tree, node: Node, notation: Notation): string {
  switch (notation) {
    case 'pointer':
      return toPointer(stepsOf(tree, node));
    case 'jsonpath':
      return toJsonPath(stepsOf(tree, node));
    case 'jq':
      return toJqPath(stepsOf(tree, node));
    case 'javascript':
      return JAVASCRIPT_ROOT + accessors(stepsOf(tree, node), /^[A-Za-z_$][\w$]*$/, JSON.stringify);
    case 'indices':
      return `[${addressOf(tree, node).join(', ')}]`;
    case 'nlf':
      return lineage(tree, node)
        .filter((step) => step !== tree.root || tree.key(step) !== undefined)
        .map((step) => labelOf(tree, step))
        .join('.');
  }
}

/** The path in the format's own notation, as shown to the user. */
export function displayPath(tree: Tree, node: Node): string {
  return pathOf(tree, node, tree.format.traits.shownNotation);
}
