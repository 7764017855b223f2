import type { SplicePart } from '../../../bytes/splices';
import type { Tree } from '../../../tree/format';
import { Kind, NO_NODE } from '../../../tree/kind';
import { partsOfJson } from './patch-operation';
import type { PendingValue } from './patch-value';
import { copyOf, withKey } from './structure';
import { indentAt, reindented, type Style, styleAt } from './style';

/** Serializes the pending values of a `PatchBatch` into the parts of a splice. */

/**
 * The text of a pending value for a new place in the document. Text from the document keeps its layout, and text from
 * the patch gets the style of the new place. A changed value must have no comments.
 */
export function partsOfPending(
  document: Tree,
  value: PendingValue,
  key: string | undefined,
  style: Style,
): SplicePart[] {
  const { tree, node } = value;
  if (!value.isChanged) {
    if (tree === document) return copyOf(tree, node, key, style);
    return partsOfJson(value.json ?? tree.bytes.text(tree.valueStart(node), tree.end(node)))(key, style);
  }
  const hasLayout = tree === document && tree.after(node) > node + 1;
  const inside = hasLayout ? childrenInOwnLayout(value, style) : childrenInStyle(document, value, style);
  const [open, close] = tree.kind(node) === Kind.Object ? '{}' : '[]';
  return withMemberKey(document, value, key, [open, ...inside, close], style);
}

/** Puts the key before a value's parts. A member whose key is unchanged keeps the key's original bytes. */
function withMemberKey(
  document: Tree,
  { tree, node }: PendingValue,
  key: string | undefined,
  parts: SplicePart[],
  style: Style,
): SplicePart[] {
  const keepsKey = tree === document && key !== undefined && key === tree.key(node);
  return keepsKey ? [{ start: tree.start(node), end: tree.valueStart(node) }, ...parts] : withKey(key, parts, style);
}

/** The text between a changed container's brackets, laid out in the style of the new place. */
function childrenInStyle(document: Tree, parent: PendingValue, style: Style): SplicePart[] {
  const { tree } = parent;
  const inner = { ...style, indent: style.indent + (style.isMultiline ? style.indentUnit : ''), isTopLevel: false };
  const lineOf = ({ indent }: Style): string => (style.isMultiline ? style.lineEnd + indent : '');
  const parts = parent.children().flatMap(({ slot, key, value }, index): SplicePart[] => {
    const before = index === 0 ? lineOf(inner) : style.isMultiline ? `,${lineOf(inner)}` : style.comma;
    if (slot === NO_NODE || key === undefined) return [before, ...partsOfPending(document, value, key, inner)];
    const keyText = tree.bytes.text(tree.start(slot), tree.keyEnd(slot));
    return [before + keyText + style.colon, ...partsOfPending(document, value, undefined, inner)];
  });
  return parts.length === 0 ? [] : [...parts, lineOf(style)];
}

/** The text between a changed container's brackets, with the container's own white space, reindented. */
function childrenInOwnLayout(parent: PendingValue, style: Style): SplicePart[] {
  const { tree, node } = parent;
  const oldIndent = indentAt(tree, tree.start(node));
  const kept = (start: number, end: number): SplicePart[] => reindented(tree, { start, end }, oldIndent, style.indent);
  const moved = (indent: string): string =>
    indent.startsWith(oldIndent) ? style.indent + indent.slice(oldIndent.length) : indent;
  const count = tree.childCount(node);
  const own = styleAt(tree, node, count);
  const inner = { ...own, indent: moved(own.indent) };
  const separator = own.separator.replace(/(?<=\n)[ \t]*/, moved);

  const parts = parent.children().flatMap(({ slot, key, value }, index, all): SplicePart[] => {
    const previous = index > 0 ? all[index - 1].slot : NO_NODE;
    const wasNext = previous !== NO_NODE && tree.after(previous) === slot;
    const before = index === 0 ? [] : wasNext ? kept(tree.end(previous), tree.start(slot)) : [separator];
    if (slot === NO_NODE) return [...before, ...partsOfPending(tree, value, key, inner)];
    if (!value.isPlaced && !value.isChanged) return [...before, ...kept(tree.start(slot), tree.end(slot))];
    const place = { ...inner, indent: moved(indentAt(tree, tree.start(slot))) };
    return [
      ...before,
      ...kept(tree.start(slot), tree.valueStart(slot)),
      ...partsOfPending(tree, value, undefined, place),
    ];
  });
  if (parts.length === 0) return [];
  const [first, last] = [node + 1, tree.child(node, count - 1)];
  return [...kept(tree.valueStart(node) + 1, tree.start(first)), ...parts, ...kept(tree.end(last), tree.end(node) - 1)];
}
