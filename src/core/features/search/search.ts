import type { Tree } from '../../tree/format';
import { type Hit, isContainer, Kind, KIND_NAMES, NO_NODE, type Node } from '../../tree/kind';
import { pathOf } from '../../tree/paths/write';
import { member } from '../../tree/relatives';
import { deepEqual } from '../../tree/values/equal';
import { walk } from '../../tree/walk';
import type { Guard } from '../feature';
import { isByRecord, runQuery } from '../query/evaluate';
import { findByShape } from '../shape/find';
import { bytesOfHex, literalForms, patternOf } from './pattern';
import type { SearchRequest, TextSearch } from './request';

export type OnMatch = (node: Node, keyHit?: Hit, valueHit?: Hit) => void;

/** A regular expression sees a value of up to this size whole, so that its anchors and repeats mean what they say. */
const WHOLE_BYTES = 2 ** 24;
/** A match in a huge value is found if it is no longer than this. */
const OVERLAP = 2 ** 14;

/** Reports each match, and never holds them. `from` is the node that a scope or an equality refers to. */
export function runSearch(
  tree: Tree,
  request: SearchRequest,
  from: Node,
  guard: Guard,
  onMatch: OnMatch,
  since?: Node,
): void {
  if (request.mode === 'query') return runQuery(tree, request.text, guard, onMatch, since);
  if (tree.root === NO_NODE) return;
  if (request.mode === 'text') return searchText(tree, request, nodesToTry(tree, request, from, since), guard, onMatch);
  if (request.mode === 'shape') return findByShape(tree, from, request.steps, request.kind, onMatch);
  const wanted = tree.kind(from);
  for (const node of walk(tree, tree.root, 'preorder')) {
    const kind = tree.kind(node);
    const matches =
      request.mode === 'equal'
        ? kind === wanted && deepEqual(tree, from, tree, node)
        : isContainer(kind) && kind !== Kind.Array && member(tree, node, request.key) !== NO_NODE;
    if (matches) onMatch(node);
  }
}

/** Whether the matches in each record follow those in the one before, and depend on no other. */
export function goesByRecord(request: SearchRequest): boolean {
  if (request.mode === 'query') return isByRecord(request.text);
  return (
    request.mode === 'text' &&
    (request.scope ?? 'document') === 'document' &&
    (request.order ?? 'preorder') === 'preorder'
  );
}

function nodesToTry(tree: Tree, search: TextSearch, from: Node, since: Node | undefined): Iterable<Node> {
  const { scope = 'document', order = 'preorder', within = 'all' } = search;
  if (scope === 'node') return [from];
  if (scope === 'ancestors') return [...walk(tree, from, 'ascending')].slice(1);
  const top = scope === 'subtree' ? from : tree.root;
  const isLiteral = !search.regex && ['all', 'keys', 'values'].includes(within) && order === 'preorder';
  const [first, end] = [since ?? top, tree.after(top)];
  const quickly = isLiteral ? tree.format.candidates?.(tree, first, end, literalForms(search)) : undefined;
  return quickly ?? (since ? nodesBetween(first, end) : walk(tree, top, order));
}

function* nodesBetween(first: Node, end: Node): Generator<Node> {
  for (let node = first; node < end; node++) yield node;
}

function searchText(tree: Tree, search: TextSearch, nodes: Iterable<Node>, guard: Guard, onMatch: OnMatch): void {
  const { within = 'all' } = search;
  const needle = within === 'hex' ? bytesOfHex(search.text) : undefined;
  const pattern = patternOf(needle ? { text: '' } : search);
  if (search.text === '' && !search.kind) return;
  const firstHit = (text: string, start = 0): Hit | undefined => {
    pattern.lastIndex = start;
    const match = search.regex ? guard(() => pattern.exec(text)) : pattern.exec(text);
    return match ? { start: match.index, length: match[0].length } : undefined;
  };
  const hitInValue = (node: Node): Hit | undefined =>
    search.regex && tree.end(node) - tree.valueStart(node) <= WHOLE_BYTES
      ? firstHit(tree.text(node))
      : hitInPieces(tree.textPieces(node), firstHit);

  for (const node of nodes) {
    const kind = tree.kind(node);
    if (search.kind && KIND_NAMES[kind] !== search.kind) continue;
    if (search.text === '') {
      onMatch(node);
    } else if (within === 'names' || within === 'pathnames') {
      if (firstHit(within === 'names' ? nameOf(tree, node) : pathOf(tree, node, 'nlf'))) onMatch(node);
    } else if (within === 'hex' || within === 'payloads') {
      if (kind !== Kind.Chunk) continue;
      if (needle ? holdsBytes(tree, node, needle) : hitInValue(node)) onMatch(node);
    } else {
      const key = within === 'values' ? undefined : tree.key(node);
      const keyHit = key === undefined ? undefined : firstHit(key);
      const valueHit = within !== 'keys' && hasText(tree, node) ? hitInValue(node) : undefined;
      const beside = within === 'keys' ? undefined : tree.format.textBeside?.(tree, node);
      if (keyHit || valueHit || beside?.some((text) => text !== '' && firstHit(text))) onMatch(node, keyHit, valueHit);
    }
  }
}

function hasText(tree: Tree, node: Node): boolean {
  return !tree.isContainer(node) && !tree.format.payload?.(tree, node);
}

function nameOf(tree: Tree, node: Node): string {
  return tree.format.qualifiedName?.(tree, node) ?? tree.key(node) ?? '';
}

/** Searches a sliding window. A hit that touches an edge of the window waits, since `^`, `$` or a word may go on. */
function hitInPieces(
  pieces: Iterable<string>,
  firstHit: (text: string, start?: number) => Hit | undefined,
): Hit | undefined {
  let text = '';
  let dropped = 0;
  const search = (): Hit | undefined => firstHit(text, dropped > 0 ? 2 : 0);
  for (const piece of pieces) {
    if (text.length > OVERLAP) {
      const hit = search();
      if (hit && (hit.start + hit.length < text.length || hit.length >= OVERLAP - 2)) {
        return { ...hit, start: dropped + hit.start };
      }
      dropped += text.length - OVERLAP;
      text = text.slice(-OVERLAP);
    }
    text += piece;
  }
  const hit = search();
  return hit && { ...hit, start: dropped + hit.start };
}

function holdsBytes(tree: Tree, node: Node, needle: Buffer): boolean {
  let tail = Buffer.alloc(0);
  for (const piece of tree.bytes.pieces(tree.valueStart(node), tree.end(node))) {
    const joined = Buffer.concat([tail, piece]);
    if (joined.includes(needle)) return true;
    tail = joined.subarray(Math.max(0, joined.length - needle.length));
  }
  return false;
}
