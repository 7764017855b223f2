import { shorten } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import { isContainer, isQuoted, Kind, type Node } from '../../tree/kind';
import { isSpelledAsInteger } from '../../tree/values/numbers';
import { MAX_SHAPE_DEPTH, MAX_VARIANTS, Shape, type Variant } from './shape';
import { tagOf } from './tag';

/** Past this many paths, new containers are counted but not entered. */
const MAX_PATHS = 20_000;
const EXAMPLE_LENGTH = 60;
/** Keys that are plainly data: numbers, dates, hashes and UUIDs, URLs and addresses. */
const DATA_KEY = /^[\d.:TZ_-]+$|^[\da-f-]{16,}$|^[\w-]{0,12}\d{4,}$|[/@]./i;

interface Frame {
  node: Node;
  shape: Shape;
  /** Undefined for an array. */
  variant: Variant | undefined;
  children: number;
}

/** Summarises a subtree in one pass. */
export function inferShape(tree: Tree, top: Node): Shape {
  const root = new Shape();
  const frames: Frame[] = [];
  const [base, end] = [tree.level(top), tree.after(top)];
  let paths = 0;
  const leaveTo = (depth: number): void => {
    for (const { shape, variant, children } of frames.splice(depth)) if (!variant) shape.addLength(children);
  };
  for (let node = top; node < end;) {
    const depth = tree.level(node) - base;
    if (depth < frames.length) leaveTo(depth);
    const parent = frames.at(-1);
    const shape = !parent ? root : (parent.variant?.member(tree.key(node) ?? '') ?? parent.shape.entry());
    if (shape.count++ === 0 && ++paths % MAX_PATHS === 0) paths = Math.min(countPaths(root), MAX_PATHS);
    if (parent) {
      parent.children++;
      if (shape.lastOwner !== parent.node) shape.presentIn++;
      shape.lastOwner = parent.node;
    }
    const kind = tree.kind(node);
    shape.kinds.set(kind, (shape.kinds.get(kind) ?? 0) + 1);
    if (!isContainer(kind)) {
      addLeaf(tree, node++, kind, shape);
    } else if (shape.cutShort || depth === MAX_SHAPE_DEPTH || (paths >= MAX_PATHS && shape.count === 1)) {
      shape.cutShort = true;
      node = tree.after(node);
    } else {
      frames.push({
        node,
        shape,
        variant: kind === Kind.Array ? undefined : variantFor(tree, node, kind, shape),
        children: 0,
      });
      node++;
    }
  }
  leaveTo(0);
  settle(root);
  return root;
}

function childrenOf(shape: Shape): Shape[] {
  const members = [...shape.variants.values()].flatMap(({ members, values }) => [...members.values(), values]);
  return [shape.entries, ...members].filter((child) => child !== undefined);
}

/** Paths merge when an object turns out to be a dictionary, so the running count overstates them. */
function countPaths(shape: Shape): number {
  return childrenOf(shape).reduce((total, child) => total + countPaths(child), 1);
}

function variantFor(tree: Tree, node: Node, kind: Kind, shape: Shape): Variant {
  const tag = kind === Kind.Object && shape.tag !== null ? tagOf(tree, node, shape.tag) : undefined;
  if (tag) shape.tag = tag.key;
  if (shape.variants.size === MAX_VARIANTS && !shape.variants.has(tag?.value)) shape.dropTag();
  const variant = shape.variant(shape.tag === null ? undefined : tag?.value);
  variant.count++;
  return variant;
}

function addLeaf(tree: Tree, node: Node, kind: Kind, shape: Shape): void {
  if (kind === Kind.Null) return;
  if (kind === Kind.Number) {
    const spelled = tree.text(node, 1000);
    if (!isSpelledAsInteger(spelled)) shape.decimals++;
    else if (spelled.length > 15 && !Number.isSafeInteger(Number(spelled))) shape.unsafeIntegers++;
    shape.addNumber(spelled);
  } else if (kind === Kind.Chunk) {
    shape.addLength(tree.end(node) - tree.valueStart(node));
  } else if (isQuoted(kind)) {
    let length = 0;
    for (const piece of tree.textPieces(node)) length += piece.length;
    shape.addLength(length);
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
  childrenOf(shape).forEach(settle);
}
