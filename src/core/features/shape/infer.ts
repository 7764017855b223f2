import { shorten } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import { isContainer, isQuoted, Kind, type Node } from '../../tree/kind';
import { Flag } from '../../tree/decoded-block';
import { unitsOfByte } from '../../tree/positions';
import { isSpelledAsInteger } from '../../tree/values/numbers';
import { openAround, type Span } from '../../tree/walk';
import { MAX_SHAPE_DEPTH, MAX_VARIANTS, Shape, type Variant } from './shape';
import { tagOf } from './tag';

/** Past this many paths, new containers are counted but not entered. */
const MAX_PATHS = 20_000;
const EXAMPLE_LENGTH = 60;
const DOT = 0x2e;
/** Keys that are plainly data: numbers, dates, hashes and UUIDs, URLs and addresses. */
const DATA_KEY = /^[\d.:TZ_-]+$|^[\da-f-]{16,}$|^[\w-]{0,12}\d{4,}$|[/@]./i;

interface Frame {
  node: Node;
  shape: Shape;
  /** Undefined for an array. */
  variant: Variant | undefined;
  children: number;
}

/** Summarises a part of a subtree in one pass. The shapes of consecutive parts add up to that of the whole. */
export function shapeOfPart(tree: Tree, top: Node, part: Span, root = new Shape()): Shape {
  const frames: Frame[] = [];
  const base = tree.level(top);
  const shapeAt = (node: Node, parent: Frame | undefined): Shape =>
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
      const frame = frames.pop() as Frame;
      if (!frame.variant && frame.node >= part.from) frame.shape.addLength(frame.children);
    }
    const parent = depth > 0 ? frames[depth - 1] : undefined;
    const shape = shapeAt(node, parent);
    if (shape.count++ === 0 && ++paths % MAX_PATHS === 0) paths = Math.min(countPaths(root), MAX_PATHS);
    if (parent) {
      parent.children++;
      if (shape.lastOwner !== parent.node) shape.presentIn++;
      if (shape.firstOwner < 0) shape.firstOwner = parent.node;
      shape.lastOwner = parent.node;
    }
    shape.addKind(kind);
    if (!isContainer(kind)) {
      addLeaf(tree, node++, kind, shape);
    } else if (shape.cutShort || depth === MAX_SHAPE_DEPTH || (paths >= MAX_PATHS && shape.count === 1)) {
      shape.cutShort = true;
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

/** So many nodes give a first picture, and settle the tags that all parts go by. */
const SAMPLED_NODES = 20_000;

export function shapeOfStart(tree: Tree, top: Node): Shape {
  return shapeOfPart(tree, top, { from: top, to: Math.min(tree.after(top), top + SAMPLED_NODES) });
}

/** The shapes of parts, added up in their order. */
export class ShapeSum {
  private readonly root = new Shape();

  add(part: Shape): void {
    this.root.absorb(Shape.revive(part));
    // Each part keeps to the limit by itself. Past it, the deepest paths go.
    let paths = 0;
    for (let level = [this.root]; level.length > 0;) {
      const next = level.flatMap(({ children }) => children);
      paths += next.length;
      if (paths > 2 * MAX_PATHS) return level.filter(({ children }) => children.length > 0).forEach(cutShort);
      level = next;
    }
  }

  /** Of the parts so far. */
  get shape(): Shape {
    const copy = Shape.revive(structuredClone(this.root));
    settle(copy);
    return copy;
  }
}

function cutShort(shape: Shape): void {
  shape.cutShort = true;
  shape.entries = undefined;
  shape.variants.clear();
}

/** Paths merge when an object turns out to be a dictionary, so the running count overstates them. */
function countPaths(shape: Shape): number {
  return shape.children.reduce((total, child) => total + countPaths(child), 1);
}

function variantFor(tree: Tree, node: Node, kind: Kind, shape: Shape): Variant {
  const tag = kind === Kind.Object && shape.tag !== null ? tagOf(tree, node, shape.tag) : undefined;
  if (tag) shape.tag = tag.key;
  if (shape.variants.size === MAX_VARIANTS && !shape.variants.has(tag?.value)) shape.dropTag();
  return shape.variant(shape.tag === null ? undefined : tag?.value);
}

function addNumber(tree: Tree, node: Node, shape: Shape): void {
  const row = tree.row(node);
  const table = tree.blockOf(node);
  const rounded = tree.reader.quickNumber?.(table, row) ?? NaN;
  // Such a number is short, so with the double of an extreme that is short too it is no new one.
  const isAbove = rounded > shape.above || (rounded === shape.above && isShort(shape.least));
  if (isAbove && (rounded < shape.below || (rounded === shape.below && isShort(shape.most)))) {
    const { raw, offset } = table;
    let at = (table.valueStarts[row] - offset) | 0;
    const end = (table.ends[row] - offset) | 0;
    while (at < end && raw[at] !== DOT) at++;
    if (at < end) shape.decimals++;
    return;
  }
  const spelled = tree.text(node, 1000);
  if (!isSpelledAsInteger(spelled)) shape.decimals++;
  else if (spelled.length > 15 && !Number.isSafeInteger(Number(spelled))) shape.unsafeIntegers++;
  shape.addNumber(spelled);
}

function isShort(spelled = ''): boolean {
  return spelled.length <= 15 && spelled.length > 0 && !spelled.includes('e') && !spelled.includes('E');
}

/** In UTF-16 code units. */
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

/** A shape's kinds but for null, and those of its entries, which is what tells a point from a line in GeoJSON. */
function kindsOf({ kinds, entries }: Shape): string {
  return `${[...kinds.keys()]
    .filter((kind) => kind !== Kind.Null)
    .sort()
    .join()}[${entries ? kindsOf(entries) : ''}]`;
}

/** Decides what only the whole can tell: whether a tag matters, and whether few keys are data all the same. */
function settle(shape: Shape): void {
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
  shape.children.forEach(settle);
}
