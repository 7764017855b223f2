import { shorten } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import { isContainer, isQuoted, Kind, type Node } from '../../tree/kind';
import { Flag } from '../../tree/decoded-block';
import { unitsOfByte } from '../../tree/positions';
import { isSpelledAsInteger } from '../../tree/values/numbers';
import { openAround, type Span } from '../../tree/walk';
import { MAX_SHAPE_DEPTH, MAX_VARIANTS, Shape, type Variant } from './shape';
import { tagOf } from './tag';

/**
 * Infers a `Shape` from a document's nodes: `shapeOfPart` scans one range, and `ShapeAccumulator` merges the shapes of
 * the ranges. The heuristics for treating an object as a dictionary and for dropping a useless tag are in `finalize`.
 */

/** Past this many paths, new containers are counted but not entered. */
const MAX_PATHS = 20_000;
const EXAMPLE_LENGTH = 60;
const DOT = 0x2e;
/** Keys that are plainly data: numbers, dates, hashes and UUIDs, URLs and addresses. */
const DATA_KEY = /^[\d.:TZ_-]+$|^[\da-f-]{16,}$|^[\w-]{0,12}\d{4,}$|[/@]./i;

/** A container that the scan is inside. */
interface OpenShape {
  node: Node;
  shape: Shape;
  /** Undefined for an array. */
  variant: Variant | undefined;
  children: number;
}

/**
 * Adds a part of the subtree at `top` to `root` in one pass. Consecutive parts' shapes merge into that of the whole.
 */
export function shapeOfPart(tree: Tree, top: Node, part: Span, root = new Shape()): Shape {
  const frames: OpenShape[] = [];
  const base = tree.level(top);
  const shapeAt = (node: Node, parent: OpenShape | undefined): Shape =>
    !parent ? root : (parent.variant?.memberAt(parent.children, tree.key(node) ?? '') ?? parent.shape.entry());
  const enter = (node: Node, kind: Kind, shape: Shape): Variant | undefined => {
    const variant = kind === Kind.Array ? undefined : variantFor(tree, node, kind, shape);
    frames.push({ node, shape, variant, children: 0 });
    return variant;
  };
  let node = part.from;
  for (const open of openAround(tree, top, part)) {
    if (frames.length === MAX_SHAPE_DEPTH) {
      node = tree.after(open);
      break;
    }
    enter(open, tree.kind(open), shapeAt(open, frames.at(-1)));
  }

  let paths = 0;
  while (node < part.to) {
    const depth = tree.level(node) - base;
    const kind = tree.kind(node);
    while (frames.length > depth) {
      const frame = frames.pop() as OpenShape;
      if (!frame.variant && frame.node >= part.from) frame.shape.addLength(frame.children);
    }
    const parent = depth > 0 ? frames[depth - 1] : undefined;
    const shape = shapeAt(node, parent);
    if (shape.count++ === 0 && ++paths % MAX_PATHS === 0) paths = Math.min(countPaths(root), MAX_PATHS);
    if (parent) {
      parent.children++;
      if (shape.lastParent !== parent.node) shape.presentIn++;
      if (shape.firstParent < 0) shape.firstParent = parent.node;
      shape.lastParent = parent.node;
    }
    shape.addKind(kind);
    if (!isContainer(kind)) {
      addLeaf(tree, node++, kind, shape);
    } else if (shape.isTruncated || depth === MAX_SHAPE_DEPTH || (paths >= MAX_PATHS && shape.count === 1)) {
      shape.isTruncated = true;
      node = tree.after(node);
    } else {
      const variant = enter(node++, kind, shape);
      if (variant) variant.count++;
    }
  }
  for (const { node: open, shape, variant } of frames)
    if (!variant && open >= part.from) shape.addLength(tree.childCount(open));
  return root;
}

/** The size of the sample that gives the first partial report and fixes the tags that all parts use. */
const SAMPLED_NODES = 20_000;

export function shapeOfSample(tree: Tree, top: Node): Shape {
  return shapeOfPart(tree, top, { from: top, to: Math.min(tree.after(top), top + SAMPLED_NODES) });
}

/** Merges the shapes of parts, which must be added in document order. */
export class ShapeAccumulator {
  private readonly root = new Shape();

  add(part: Shape): void {
    this.root.merge(Shape.restorePrototypes(part));
    // Each part keeps to `MAX_PATHS` by itself, but their sum may not. Past twice the limit, the deepest paths are
    // dropped.
    let paths = 0;
    for (let level = [this.root]; level.length > 0;) {
      const next = level.flatMap(({ children }) => children);
      paths += next.length;
      if (paths > 2 * MAX_PATHS) return level.filter(({ children }) => children.length > 0).forEach(truncate);
      level = next;
    }
  }

  /** A finalized copy of the shape of the parts that have been added so far. */
  get shape(): Shape {
    const copy = Shape.restorePrototypes(structuredClone(this.root));
    finalize(copy);
    return copy;
  }
}

function truncate(shape: Shape): void {
  shape.isTruncated = true;
  shape.entries = undefined;
  shape.variants.clear();
}

/** Paths merge when an object turns out to be a dictionary, so the running count overstates them. */
function countPaths(shape: Shape): number {
  return shape.children.reduce((total, child) => total + countPaths(child), 1);
}

/** The variant that an object counts under, chosen by the value of its tag. */
function variantFor(tree: Tree, node: Node, kind: Kind, shape: Shape): Variant {
  const tag = kind === Kind.Object && shape.tag !== null ? tagOf(tree, node, shape.tag) : undefined;
  if (tag) shape.tag = tag.key;
  if (shape.variants.size === MAX_VARIANTS && !shape.variants.has(tag?.value)) shape.dropTag();
  return shape.variant(shape.tag === null ? undefined : tag?.value);
}

function addNumber(tree: Tree, node: Node, shape: Shape): void {
  const row = tree.row(node);
  const block = tree.blockOf(node);
  const rounded = tree.reader.quickNumber?.(block, row) ?? NaN;
  // Fast path for a number that is no new minimum or maximum. A quick number is short, so if its double equals that of
  // an extreme that is short too, the two numbers are equal.
  const isAbove = rounded > shape.minAsDouble || (rounded === shape.minAsDouble && isShort(shape.min));
  if (isAbove && (rounded < shape.maxAsDouble || (rounded === shape.maxAsDouble && isShort(shape.max)))) {
    const { raw, offset } = block;
    let at = (block.valueStarts[row] - offset) | 0;
    const end = (block.ends[row] - offset) | 0;
    while (at < end && raw[at] !== DOT) at++;
    if (at < end) shape.decimals++;
    return;
  }
  const spelled = tree.text(node, 1000);
  if (!isSpelledAsInteger(spelled)) shape.decimals++;
  else if (spelled.length > 15 && !Number.isSafeInteger(Number(spelled))) shape.unsafeIntegers++;
  shape.addNumber(spelled);
}

/** Whether a number has so few digits that its double identifies it exactly. */
function isShort(spelled = ''): boolean {
  return spelled.length <= 15 && spelled.length > 0 && !spelled.includes('e') && !spelled.includes('E');
}

/** The length of a string in UTF-16 code units. */
function textLength(tree: Tree, node: Node): number {
  const row = tree.row(node);
  const { raw, offset, flags, valueStarts, ends } = tree.blockOf(node);
  let length = 0;
  if (flags[row] & (Flag.Loose | Flag.Escaped)) for (const piece of tree.textPieces(node)) length += piece.length;
  else if (!(flags[row] & Flag.Wide)) return ends[row] - valueStarts[row] - 2;
  else
    for (let at = (valueStarts[row] + 1 - offset) | 0, end = (ends[row] - 1 - offset) | 0; at < end; at++)
      length += unitsOfByte(raw[at]);
  return length;
}

function addLeaf(tree: Tree, node: Node, kind: Kind, shape: Shape): void {
  if (kind === Kind.Null) return;
  if (kind === Kind.Number) {
    addNumber(tree, node, shape);
  } else if (kind === Kind.Chunk) {
    shape.addLength(tree.end(node) - tree.valueStart(node));
  } else if (isQuoted(kind)) {
    shape.addLength(textLength(tree, node));
  }
  if (shape.example !== undefined && shape.example !== '""') return;
  const preview = tree.format.preview?.(tree, node);
  const text = shorten(preview ?? tree.text(node, EXAMPLE_LENGTH + 1), EXAMPLE_LENGTH);
  shape.example = isQuoted(kind) ? `"${text}"` : text;
}

/** A signature of a shape's kinds other than null, and its entries' kinds. It tells a GeoJSON point from a line. */
function kindsOf({ kinds, entries }: Shape): string {
  return `${[...kinds.keys()]
    .filter((kind) => kind !== Kind.Null)
    .sort()
    .join()}[${entries ? kindsOf(entries) : ''}]`;
}

/**
 * Makes the decisions that need the merged counts. A tag is dropped if all its variants have the same members. An
 * object becomes a dictionary if its values have one kind and its keys look like data or are each rare.
 */
function finalize(shape: Shape): void {
  const signature = ({ members }: Variant): string =>
    JSON.stringify([...members].map(([key, member]) => [key, kindsOf(member)]).sort());
  if (shape.tag && new Set([...shape.variants.values()].map(signature)).size < 2) shape.dropTag();
  for (const variant of shape.variants.values()) {
    const members = [...variant.members];
    const isUniform =
      new Set(members.flatMap(([, { kinds }]) => [...kinds.keys()].filter((kind) => kind !== Kind.Null))).size === 1;
    const areRare = members.every(([, { presentIn }]) => presentIn * 10 <= variant.count);
    const areData = members.every(([key]) => DATA_KEY.test(key));
    if (isUniform && (areData ? members.length >= 3 : members.length >= 20 && areRare)) variant.becomeDictionary();
  }
  shape.children.forEach(finalize);
}
