import type { Tree } from '../../tree/format';
import { Kind, NO_NODE, type Node } from '../../tree/kind';
import { children } from '../../tree/relatives';
import { isLittleEndian, listHeader } from './layout';

/** Looks up the namespace, the qualified name and the attributes of an NLF chunk. */

/** The namespace that a list declares itself, or the empty string. */
export function ownNamespace(tree: Tree, node: Node): string {
  if (tree.kind(node) !== Kind.List) return '';
  const { namespace } = listHeader(tree.bytes, tree.valueStart(node), isLittleEndian(tree.bytes));
  return tree.bytes.text(namespace.start, namespace.end);
}

/** The namespace of the nearest list that declares one, from the node itself upwards, or the empty string. */
export function namespaceOf(tree: Tree, node: Node): string {
  for (let current = node; current !== NO_NODE; current = tree.parent(current)) {
    const namespace = ownNamespace(tree, current);
    if (namespace) return namespace;
  }
  return '';
}

/** `namespace|identifier`, or the bare identifier. */
export function qualifiedName(tree: Tree, node: Node): string {
  const namespace = namespaceOf(tree, node);
  return (namespace && `${namespace}|`) + (tree.key(node) ?? '');
}

/** A list's $ATTR, wherever in the list it stands, or NO_NODE. */
export function attributesOf(tree: Tree, list: Node): Node {
  for (const child of children(tree, list)) if (tree.kind(child) === Kind.Attributes) return child;
  return NO_NODE;
}
