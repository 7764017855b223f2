import type { Tree } from '../../tree/format';
import {
  type Hit,
  isContainer,
  Kind,
  KIND_NAMES,
  type Literal,
  NO_NODE,
  type Node,
  type SiblingPosition,
} from '../../tree/kind';
import { pathOf } from '../../tree/paths/write';
import { member } from '../../tree/relatives';
import { ContainerCache, deepEqual } from '../../tree/values/equal';
import { hasText } from '../../tree/values/value-text';
import { walk } from '../../tree/walk';
import { isResumableQuery, runQuery } from '../query/evaluate';
import { literalsOfRegex } from '../query/regex-literals';
import type { OnBatch } from '../query/child-filter';
import { compileSteps } from '../result/steps';
import type { ScanContext } from '../scan';
import { createViolationScan } from '../schema/known-violations';
import { hitInHugeValue, hitInPieces } from './long-values';
import { bytesOfHex, literalForms, patternOf } from './pattern';
import type { BoundSearch, SearchRequest, TextSearch } from './request';

/**
 * Runs a search of any mode. Text search is implemented here; queries, shapes and violations are passed on to their
 * features.
 */

export type OnMatch = (node: Node, keyHit?: Hit, valueHit?: Hit, place?: SiblingPosition) => void;

/** A regular expression sees a value of up to this size whole, so that its anchors and repeats mean what they say. */
const MAX_UNSPLIT_BYTES = 2 ** 24;

/** Reports each match without collecting them. `from` is the node that a scope or an equality refers to. */
export function runSearch(
  context: ScanContext,
  { request, from, since, violations }: BoundSearch,
  onMatch: OnMatch,
  onBatch?: OnBatch,
): void {
  const { tree, scan } = context;
  if (request.mode === 'query')
    return runQuery(context, request.text, (node, place) => onMatch(node, undefined, undefined, place), {
      since,
      onBatch,
    });
  // A jq program is a test of a container's children (see `resultOf`). It comes here only once that container is gone.
  if (tree.root === NO_NODE || request.mode === 'jq') return;
  if (request.mode === 'text') return searchText(context, request, from, since, onMatch);
  if (request.mode === 'shape') return compileSteps(context, request.steps, request.kind, onMatch)(from);
  if (request.mode === 'violations') {
    const violators = violations && createViolationScan(context, violations, request.cause);
    return violators && scan(since ?? tree.root, tree.nodeCount, (first, end) => violators(first, end, onMatch));
  }
  const wanted = tree.kind(from);
  const known = new ContainerCache(tree);
  scan(tree.root, tree.nodeCount, (first, end) => {
    for (let node = first; node < end; node++) {
      const kind = tree.kind(node);
      const matches =
        request.mode === 'equal'
          ? kind === wanted && deepEqual(tree, from, tree, node, known)
          : isContainer(kind) && kind !== Kind.Array && member(tree, node, request.key) !== NO_NODE;
      if (matches) onMatch(node);
    }
  });
}

/**
 * Whether a search can resume at appended records: its matches come record by record, and depend on no other record.
 */
export function isResumableSearch(request: SearchRequest): boolean {
  if (request.mode === 'query') return isResumableQuery(request.text);
  if (request.mode === 'violations' || request.mode === 'jq') return true;
  return (
    request.mode === 'text' &&
    (request.scope ?? 'document') === 'document' &&
    (request.order ?? 'preorder') === 'preorder'
  );
}

function searchText(
  context: ScanContext,
  search: TextSearch,
  from: Node,
  since: Node | undefined,
  onMatch: OnMatch,
): void {
  const { tree, scan } = context;
  const { scope = 'document', order = 'preorder', within = 'all' } = search;
  const tryNode = matcherOf(context, search, onMatch);
  if (search.text === '' && !search.kind) return;
  if (scope === 'node') return tryNode(from);
  if (scope === 'ancestors') return [...walk(tree, from, 'ascending')].slice(1).forEach(tryNode);
  const top = scope === 'subtree' ? from : tree.root;
  if (order !== 'preorder') {
    for (const node of walk(tree, top, order)) tryNode(node);
    return;
  }
  const isInText = search.text !== '' && ['all', 'keys', 'values'].includes(within);
  const literals = isInText && literalsOf(search);
  const candidates = literals ? tree.format.candidates?.(tree, literals, 'all') : undefined;
  scan(since ?? top, tree.after(top), (first, end) => {
    for (let node = first; node < end; node++) {
      if (candidates) node = candidates(node, end);
      if (node < end) tryNode(node);
    }
  });
}

/** Texts of which every match contains at least one. Undefined if none can be found. */
function literalsOf(search: TextSearch): Literal[] | undefined {
  return search.regex ? literalsOfRegex(patternOf(search)) : [literalForms(search)];
}

/** Makes a predicate for whether a text search has a match in a node or its descendants. */
export function compileHasTextMatch(context: ScanContext, search: TextSearch): (top: Node) => boolean {
  let hasMatch = false;
  const tryNode = matcherOf(context, search, () => (hasMatch = true));
  return (top) => {
    hasMatch = false;
    for (let node = top, end = context.tree.after(top); node < end && !hasMatch; node++) tryNode(node);
    return hasMatch;
  };
}

/** Makes a function that tests one node, without its descendants, and calls `onMatch` if it matches. */
function matcherOf({ tree, guard }: ScanContext, search: TextSearch, onMatch: OnMatch): (node: Node) => void {
  const { within = 'all' } = search;
  const needle = within === 'hex' ? bytesOfHex(search.text) : undefined;
  const pattern = patternOf(needle ? { text: '' } : search);
  const firstHit = (text: string, start = 0): Hit | undefined => {
    pattern.lastIndex = start;
    const match = search.regex ? guard(() => pattern.exec(text)) : pattern.exec(text);
    return match ? { start: match.index, length: match[0].length } : undefined;
  };
  const hitInValue = (node: Node): Hit | undefined => {
    if (tree.end(node) - tree.valueStart(node) > MAX_UNSPLIT_BYTES)
      return hitInHugeValue(tree, node, literalsOf(search), firstHit);
    return search.regex ? firstHit(tree.text(node)) : hitInPieces(tree.textPieces(node), firstHit);
  };
  const hasOtherHit = (node: Node): boolean =>
    tree.format.otherTexts?.(tree, node).some((pieces) => hitInPieces(pieces, firstHit)) ?? false;

  return (node) => {
    const kind = tree.kind(node);
    if (search.kind && KIND_NAMES[kind] !== search.kind) return;
    if (search.text === '') {
      onMatch(node);
    } else if (within === 'names' || within === 'pathnames') {
      if (firstHit(within === 'names' ? nameOf(tree, node) : pathOf(tree, node, 'nlf'))) onMatch(node);
    } else if (within === 'hex' || within === 'payloads') {
      if (kind !== Kind.Chunk) return;
      const hit = needle ? undefined : hitInValue(node);
      if (hit || (needle && containsBytes(tree, node, needle))) onMatch(node, undefined, hit);
    } else {
      const key = within === 'values' ? undefined : tree.key(node);
      const keyHit = key === undefined ? undefined : firstHit(key);
      const valueHit = within !== 'keys' && hasText(tree, node) ? hitInValue(node) : undefined;
      if (keyHit || valueHit || (within !== 'keys' && hasOtherHit(node))) onMatch(node, keyHit, valueHit);
    }
  };
}

function nameOf(tree: Tree, node: Node): string {
  return tree.format.qualifiedName?.(tree, node) ?? tree.key(node) ?? '';
}

function containsBytes(tree: Tree, node: Node, needle: Buffer): boolean {
  let tail = Buffer.alloc(0);
  for (const piece of tree.bytes.buffers(tree.valueStart(node), tree.end(node))) {
    const joined = Buffer.concat([tail, piece]);
    if (joined.includes(needle)) return true;
    tail = joined.subarray(Math.max(0, joined.length - needle.length));
  }
  return false;
}
