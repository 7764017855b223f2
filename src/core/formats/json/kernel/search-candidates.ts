import type { Candidates, Tree } from '../../../tree/format';
import { Field } from '../../../tree/index/block';
import { Kind, type Literal, type Node } from '../../../tree/kind';
import { Flag } from '../../../tree/decoded-block';
import { LiteralFinder } from './literal-finder';

/**
 * Speeds up search: finds the nodes that may contain a searched text by scanning raw bytes with `LiteralFinder`. A
 * candidate may prove not to match, but no match may be skipped.
 */

/** The values that the file may spell differently, as with `None` for null. Numbers, such as `0xFF`, may differ too. */
const WORDS = ['null', 'true', 'false', 'NaN', '-Infinity'];
const IN_NUMBER = /^[-+.\de]$/i;

/** Whether a searched text could be part of a number or of one of `WORDS`, which a scan of the bytes could miss. */
function mayMatchWord(literal: Literal): boolean {
  const fitsAt = (word: string, start: number): boolean =>
    literal.every((forms, index) => forms.includes(word[start + index]));
  return (
    literal.every((forms) => forms.some((form) => IN_NUMBER.test(form))) ||
    WORDS.some((word) => [...word].some((_, start) => fitsAt(word, start)))
  );
}

function spansWords(literal: Literal): boolean {
  return literal.length > 1 && literal.some(([form]) => /\W/.test(form));
}

function startOf(tree: Tree, node: Node): number {
  if (node >= tree.nodeCount) return tree.index.end.offset;
  if (tree.isDecoded(node, node + 1)) return tree.start(node);
  const cursor = tree.index.atNode(node);
  return cursor.node === node ? cursor.offset : tree.start(node);
}

/** The first number or literal from `from` up to `to` that is not spelled as standard JSON, or else `to`. */
function nextNonstandardWord(tree: Tree, from: Node, to: Node): Node {
  for (let node = from; node < to;) {
    const cursor = tree.index.atNode(node);
    if (!cursor.forward((span) => span.node < to && span.get(Field.Irregular) === 0)) break;
    for (node = Math.max(node, cursor.node); node < Math.min(to, cursor.endNode); node++) {
      const row = tree.row(node);
      if (tree.blockOf(node).flags[row] & Flag.Loose && tree.kind(node) > Kind.String) return node;
    }
  }
  return to;
}

function hasRoomForComment(tree: Tree, node: Node): boolean {
  const previousEnd = tree.isContainer(node - 1) ? tree.valueStart(node - 1) : tree.end(node - 1);
  return tree.start(node) - previousEnd > ', '.length;
}

/**
 * The outermost of a node and its ancestors that is not before `from`. The text after a container lies behind its
 * descendants, perhaps past the end of the range, yet the container must be reported before its descendants.
 */
function outermostFrom(tree: Tree, from: Node, node: Node): Node {
  let outermost = node;
  if (node === tree.nodeCount) return node;
  while (tree.level(outermost) > 1 && tree.parent(outermost) >= from) outermost = tree.parent(outermost);
  return outermost;
}

/**
 * Returns a function that gives the next node that may contain one of the texts, or undefined without a kernel. Blocks
 * that contain none of the texts are never decoded.
 */
export function candidatesOf(tree: Tree, literals: Literal[], among: 'all' | 'strings'): Candidates | undefined {
  // A log's prefix is searched without its colour codes, which stand between words.
  const mayHaveColours = among === 'all' && tree.index.asides > 0 && literals.some(spansWords);
  const finder = LiteralFinder.of(tree, mayHaveColours ? [...literals, [['\x1b']]] : literals);
  if (!finder) return undefined;
  const mayBeWord = among === 'all' && tree.index.irregular > 0 && literals.some(mayMatchWord);
  const hasOtherText = among === 'all' && tree.index.irregular > 0;
  let last = { to: -1, end: 0, from: Infinity, found: -1 };
  return (from, to) => {
    const isNewRange = to !== last.to;
    if (isNewRange) last = { to, end: startOf(tree, to), from: Infinity, found: -1 };
    // A hit in the comment before a node is credited to the node before that, or lies before the range.
    const mayFollowHit = hasOtherText && (isNewRange || (from === last.found + 1 && hasRoomForComment(tree, from)));
    if (from < last.from || from > last.found) {
      const offset = finder.find(startOf(tree, from), last.end);
      last.from = from;
      last.found = offset < last.end ? tree.nodeFrom(offset) : to;
    }
    const node = mayBeWord ? nextNonstandardWord(tree, from, last.found) : last.found;
    return mayFollowHit ? from : hasOtherText ? outermostFrom(tree, from, node) : node;
  };
}

/** Like `candidatesOf`, with byte offsets in place of nodes, for searching inside one long value. */
export function offsetsOf(tree: Tree, literals: Literal[]): ((from: number, to: number) => number) | undefined {
  const finder = LiteralFinder.of(tree, literals);
  return finder && ((from, to) => finder.find(from, to));
}
