import type { Part } from '../../../bytes/pieces';
import type { Tree } from '../../../tree/format';
import { Kind, NO_NODE } from '../../../tree/kind';
import { partsOfJson } from './operation';
import type { PendingValue } from './patch-value';
import { copyOf, withKey } from './structure';
import { indentAt, reindented, type Style, styleAt } from './style';

/**
 * The text of a pending value for a new place in the document. What comes from the document keeps its layout, and what
 * comes from the patch gets that of the place. A changed value must have no comments.
 */
export function partsOf(document: Tree, value: PendingValue, key: string | undefined, style: Style): Part[] {
  const { tree, node } = value;
  if (!value.isChanged) {
    if (tree === document) return copyOf(tree, node, key, style);
    return partsOfJson(value.json ?? tree.bytes.text(tree.valueStart(node), tree.end(node)))(key, style);
  }
  const hasLayout = tree === document && tree.after(node) > node + 1;
  const inside = hasLayout ? childrenInOwnLayout(value, style) : childrenInStyle(document, value, style);
  const [open, close] = tree.kind(node) === Kind.Object ? '{}' : '[]';
  return keyed(document, value, key, [open, ...inside, close], style);
}

/** A member that keeps its key keeps the spelling of that. */
function keyed(
  document: Tree,
  { tree, node }: PendingValue,
  key: string | undefined,
  parts: Part[],
  style: Style,
): Part[] {
  const keepsKey = tree === document && key !== undefined && key === tree.key(node);
  return keepsKey ? [{ start: tree.start(node), end: tree.valueStart(node) }, ...parts] : withKey(key, parts, style);
}

function childrenInStyle(document: Tree, parent: PendingValue, style: Style): Part[] {
  const { tree } = parent;
  const inner = { ...style, indent: style.indent + (style.spread ? style.unit : ''), isTop: false };
  const lineOf = ({ indent }: Style): string => (style.spread ? style.lineEnd + indent : '');
  const parts = parent.children().flatMap(({ slot, key, value }, index): Part[] => {
    const before = index === 0 ? lineOf(inner) : style.spread ? `,${lineOf(inner)}` : style.comma;
    if (slot === NO_NODE || key === undefined) return [before, ...partsOf(document, value, key, inner)];
    const spelledKey = tree.bytes.text(tree.start(slot), tree.keyEnd(slot));
    return [before + spelledKey + style.colon, ...partsOf(document, value, undefined, inner)];
  });
  return parts.length === 0 ? [] : [...parts, lineOf(style)];
}

function childrenInOwnLayout(parent: PendingValue, style: Style): Part[] {
  const { tree, node } = parent;
  const oldIndent = indentAt(tree, tree.start(node));
  const kept = (start: number, end: number): Part[] => reindented(tree, { start, end }, oldIndent, style.indent);
  const moved = (indent: string): string =>
    indent.startsWith(oldIndent) ? style.indent + indent.slice(oldIndent.length) : indent;
  const count = tree.childCount(node);
  const own = styleAt(tree, node, count);
  const inner = { ...own, indent: moved(own.indent) };
  const separator = own.separator.replace(/(?<=\n)[ \t]*/, moved);

  const parts = parent.children().flatMap(({ slot, key, value }, index, all): Part[] => {
    const previous = index > 0 ? all[index - 1].slot : NO_NODE;
    const wasNext = previous !== NO_NODE && tree.after(previous) === slot;
    const before = index === 0 ? [] : wasNext ? kept(tree.end(previous), tree.start(slot)) : [separator];
    if (slot === NO_NODE) return [...before, ...partsOf(tree, value, key, inner)];
    if (!value.isPlaced && !value.isChanged) return [...before, ...kept(tree.start(slot), tree.end(slot))];
    const place = { ...inner, indent: moved(indentAt(tree, tree.start(slot))) };
    return [...before, ...kept(tree.start(slot), tree.valueStart(slot)), ...partsOf(tree, value, undefined, place)];
  });
  if (parts.length === 0) return [];
  const [first, last] = [node + 1, tree.child(node, count - 1)];
  return [...kept(tree.valueStart(node) + 1, tree.start(first)), ...parts, ...kept(tree.end(last), tree.end(node) - 1)];
}
