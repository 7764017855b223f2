import { Failure } from '../../basics/failure';
import { MAX_TEXT_BYTES } from '../../basics/limits';
import type { Tree } from '../../tree/format';
import { isContainer, Kind, NO_NODE, type Node } from '../../tree/kind';
import { type ContainerCache, deepEqual } from '../../tree/values/equal';
import { compareNumbers } from '../../tree/values/numbers';
import { compareTexts } from '../../tree/values/text-order';
import { tooLongFor } from '../../tree/values/value-text';

/** Values inside JSONPath filters: equality, order and `length()`, for nodes and for the query's own literals alike. */

/** A value that the query itself holds or computes. Numbers stay text, so that they compare exactly. */
export interface Scalar {
  kind: Kind;
  text: string;
  /** For a number, the nearest double. */
  rounded?: number;
}

/** A node of the document, or a scalar. NO_NODE is the "Nothing" of RFC 9535. */
export type Value = Node | Scalar;

const MAX_DETACHED_BYTES = 2 ** 20;

/** Payloads, attribute values and damaged values are strings to a query. */
export function queryKindOf(tree: Tree, value: Value): Kind {
  const kind = typeof value === 'number' ? tree.kind(value) : value.kind;
  return kind >= Kind.Chunk ? Kind.String : kind;
}

function textOf(tree: Tree, value: Value, limit?: number): string {
  return typeof value === 'number' ? tree.text(value, limit) : value.text;
}

/** A value's whole text as one string. Throws if it is too long; `use` names the purpose in that message. */
export function wholeTextOf(tree: Tree, value: Value, use: string): string {
  const size = typeof value === 'number' ? tree.end(value) - tree.valueStart(value) : 0;
  if (size > MAX_TEXT_BYTES) throw new Failure(tooLongFor(use, size));
  return textOf(tree, value);
}

function piecesOf(tree: Tree, value: Value): Iterable<string> {
  return typeof value === 'number' ? tree.textPieces(value) : [value.text];
}

function roundedOf(tree: Tree, value: Value): number {
  if (typeof value !== 'number') return value.rounded ?? NaN;
  const row = tree.row(value);
  return tree.reader.quickNumber?.(tree.blockOf(value), row) ?? NaN;
}

/**
 * Compares two numbers, and gives NaN if they have no order. Rounding never reverses an order, so the exact text is
 * needed only where the doubles are equal or unknown.
 */
function orderOf(tree: Tree, a: Value, b: Value): number {
  const difference = roundedOf(tree, a) - roundedOf(tree, b);
  if (difference) return difference;
  const [x, y] = [wholeTextOf(tree, a, 'a number in a query'), wholeTextOf(tree, b, 'a number in a query')];
  return x !== y && (x === 'NaN' || y === 'NaN') ? NaN : compareNumbers(x, y);
}

/** Copies a small leaf into a `Scalar`, so that repeated use reads nothing. Returns other values unchanged. */
export function toScalarIfSmall(tree: Tree, value: Value): Value {
  if (typeof value !== 'number' || value === NO_NODE || tree.isContainer(value) || tree.kind(value) >= Kind.Chunk)
    return value;
  if (tree.end(value) - tree.valueStart(value) > MAX_DETACHED_BYTES) return value;
  const [kind, text] = [tree.kind(value), tree.text(value)];
  return kind === Kind.Number ? numberOf(text) : { kind, text };
}

export function isEqual(tree: Tree, a: Value, b: Value, known: ContainerCache): boolean {
  if (a === NO_NODE || b === NO_NODE) return a === b;
  const kind = queryKindOf(tree, a);
  if (kind !== queryKindOf(tree, b)) return false;
  if (kind === Kind.Number) return orderOf(tree, a, b) === 0;
  if (typeof b !== 'number') return textOf(tree, a, b.text.length + 1) === b.text;
  if (typeof a !== 'number') return isEqual(tree, b, a, known);
  return isContainer(kind) || tree.kind(a) === tree.kind(b)
    ? deepEqual(tree, a, tree, b, known)
    : compareTexts(tree.textPieces(a), tree.textPieces(b)) === 0;
}

export function isLess(tree: Tree, a: Value, b: Value): boolean {
  if (a === NO_NODE || b === NO_NODE) return false;
  const kind = queryKindOf(tree, a);
  if (kind !== queryKindOf(tree, b) || (kind !== Kind.Number && kind !== Kind.String)) return false;
  if (kind === Kind.Number) return orderOf(tree, a, b) < 0;
  return compareTexts(piecesOf(tree, a), piecesOf(tree, b)) < 0;
}

export function numberOf(spelled: string): Scalar {
  return { kind: Kind.Number, text: spelled, rounded: Number(spelled) };
}

export function countOf(count: number): Scalar {
  return numberOf(String(count));
}

/** The children of a container, the characters of a string, or the bytes of a payload. */
export function queryLengthOf(tree: Tree, value: Value): Value {
  if (value === NO_NODE) return NO_NODE;
  if (typeof value === 'number' && tree.isContainer(value)) return countOf(tree.childCount(value));
  if (typeof value === 'number' && tree.kind(value) === Kind.Chunk)
    return countOf(tree.end(value) - tree.valueStart(value));
  if (queryKindOf(tree, value) !== Kind.String) return NO_NODE;
  let length = 0;
  for (const piece of piecesOf(tree, value)) {
    length += piece.length - (piece.match(/[\ud800-\udbff][\udc00-\udfff]/g)?.length ?? 0);
  }
  return countOf(length);
}
