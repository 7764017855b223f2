import { oneLine, plural, shorten } from '../../basics/wording';
import type { Tree } from '../format';
import { type Hit, isContainer, isQuoted, Kind, type Node } from '../kind';
import { previewMembers } from './preview-members';

/** One-line previews of values, for rows and lists: an excerpt of a leaf, or a few members of a container. */

const VALUE_LENGTH = 200;
const PREVIEW_LENGTH = 80;
const PREVIEW_VALUE_LENGTH = 24;
const PREVIEW_PROSE_LENGTH = 70;
/** A preview stops after a child with more nodes, since the next child is in another block and not worth decoding. */
const MAX_PASSED_CHILD_NODES = 200;
const HIT_CONTEXT = 20;
const MAX_SHOWN_HIT_START = 2 ** 20;

/** The start of a leaf's text or, for a hit further in, the text around that. `skipped` characters were left out. */
export function excerptOf(tree: Tree, node: Node, hit?: Hit): { text: string; skipped: number } {
  const isFar = hit && hit.start > 3 * HIT_CONTEXT && hit.start < MAX_SHOWN_HIT_START;
  const whole = tree.text(node, (isFar ? hit.start : 0) + VALUE_LENGTH + 1);
  const from = isFar ? hit.start - HIT_CONTEXT : 0;
  const skipped = from > 0 && /[\udc00-\udfff]/.test(whole[from] ?? '') ? from - 1 : from;
  return { text: shorten(whole.slice(skipped), VALUE_LENGTH), skipped };
}

function briefOf(tree: Tree, node: Node, length = PREVIEW_VALUE_LENGTH): string {
  const kind = tree.kind(node);
  if (isContainer(kind)) {
    const inside = tree.after(node) > node + 1 ? '…' : '';
    return kind === Kind.Array ? `[${inside}]` : `{${inside}}`;
  }
  const text = shorten(tree.text(node, length + 1), length);
  return isQuoted(kind) ? `"${text}"` : text;
}

/** A container on one line: its first few children or, for a record that does not fit, its `previewMembers`. */
export function previewOf(tree: Tree, node: Node): string {
  const first = firstChildrenOf(tree, node);
  const members = tree.kind(node) === Kind.Object && first.includes('…') ? previewMembers(tree, node) : [];
  if (members.length === 0) return first;
  const parts: string[] = [];
  let own = 0;
  for (const { path, label, leaf, isProse } of members) {
    if (parts.join().length > PREVIEW_LENGTH) break;
    parts.push(
      `${shorten(label, 2 * PREVIEW_VALUE_LENGTH)}: ${briefOf(tree, leaf, isProse ? PREVIEW_PROSE_LENGTH : undefined)}`,
    );
    own += Number(path.length === 1);
  }
  return oneLine(`{${parts.join(', ')}${own < tree.childCount(node) ? ', …' : ''}}`);
}

function firstChildrenOf(tree: Tree, node: Node): string {
  const kind = tree.kind(node);
  const end = tree.after(node);
  let text = '';
  let child = node + 1;
  for (let passed = 0; child < end && text.length < PREVIEW_LENGTH && passed <= MAX_PASSED_CHILD_NODES;) {
    const key = tree.key(child, PREVIEW_VALUE_LENGTH + 1);
    const parts = [
      key === undefined ? undefined : shorten(key, PREVIEW_VALUE_LENGTH),
      kind === Kind.List ? undefined : briefOf(tree, child),
    ];
    text += (child > node + 1 ? ', ' : '') + parts.filter((part) => part !== undefined).join(': ');
    passed = tree.after(child) - child;
    child += passed;
  }
  if (child < end) text += ', …';
  return oneLine(kind === Kind.Array ? `[${text}]` : kind === Kind.Object ? `{${text}}` : text);
}

export function countLabel(kind: Kind, count: number): string {
  return plural(
    count,
    kind === Kind.Array ? 'item' : kind === Kind.Object ? 'key' : kind === Kind.List ? 'chunk' : 'attribute',
  );
}

/** Any node's value on one line. */
export function summaryOf(tree: Tree, node: Node, hit?: Hit): string {
  const kind = tree.kind(node);
  if (isContainer(kind)) return previewOf(tree, node);
  const preview = tree.format.preview?.(tree, node);
  if (preview !== undefined && !hit) return oneLine(preview);
  const { text, skipped } = excerptOf(tree, node, hit);
  const shown = oneLine(skipped > 0 ? `…${text}` : text);
  return isQuoted(kind) ? `"${shown}"` : shown;
}
