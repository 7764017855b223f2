import type { Tree } from '../format';
import { Kind, NO_NODE, type Node } from '../kind';
import { children, member } from '../relatives';
import { wordsOf } from './meaning';

/**
 * Chooses the members to show in the preview of a collapsed record. It samples the first few siblings, keeps the leaves
 * that most of them have with differing values, and ranks those by key: `level` and `name` come before `id`.
 */

/** Keys and indices from a record down to a leaf. */
type Path = (string | number)[];

export interface PreviewMember {
  path: Path;
  label: string;
  /** The value is a name or a message, and gets more room. */
  isProse: boolean;
}

/** Key patterns, the most informative first. Keys are matched as words joined by `_`. */
const RANKS = [
  /^(level|lvl|severity|role|method)$/,
  /^((full|display|screen|user|file|product)_?)?(name|title|label|subject|headline)$/,
  /^(full_)?(message|msg|text|content|summary|description|question|prompt|instruction|body|error|url|path)$/,
  /^_?(id|uuid|key|sku|slug|code|email|login)$|_(name|title)$/,
  /^_?(type|kind|event|action|status|time|timestamp|ts|date|created_at)$/,
];
const PROSE_RANKS = [1, 2];
const NESTED_PENALTY = 2.5;
const SAMPLED_RECORDS = 8;
/** How many children are sampled at each depth within a record. */
const SAMPLED_CHILDREN = [80, 12, 8];
/** How many nodes of a record are sampled. Later nodes are in another block, not worth decoding for a preview. */
const SAMPLED_NODES = 1_500;
const MAX_PREVIEW_MEMBERS = 6;
const MAX_CACHED_PARENTS = 500;

function* leavesIn(tree: Tree, parent: Node, path: Path, end: Node): Generator<[Path, Node]> {
  const limit = tree.kind(parent) === Kind.Array ? 3 : SAMPLED_CHILDREN[path.length];
  let index = 0;
  for (const child of children(tree, parent)) {
    const inner = [...path, tree.key(child) ?? index];
    if (!tree.isContainer(child)) yield [inner, child];
    else if (inner.length < SAMPLED_CHILDREN.length) yield* leavesIn(tree, child, inner, end);
    if (++index === limit || tree.after(child) >= end) return;
  }
}

function rankOf(path: Path): number {
  const words = wordsOf(String(path.at(-1)));
  const rank = RANKS.findIndex((pattern) => pattern.test(words));
  return rank < 0 ? RANKS.length : rank;
}

function chooseMembers(tree: Tree, parent: Node): PreviewMember[] {
  const found = new Map<string, { path: Path; values: string[] }>();
  let [records, passed] = [0, 0];
  for (const record of children(tree, parent)) {
    if (passed++ === SAMPLED_RECORDS * 4 || records === SAMPLED_RECORDS) break;
    if (tree.kind(record) !== Kind.Object) continue;
    records++;
    for (const [path, leaf] of leavesIn(tree, record, [], record + SAMPLED_NODES)) {
      const label = JSON.stringify(path);
      const text = tree.kind(leaf) === Kind.Null ? '' : tree.text(leaf, 60).slice(0, 60);
      if (text !== '') found.set(label, { path, values: [...(found.get(label)?.values ?? []), text] });
    }
  }
  const isAlone = records === 1 && tree.kind(parent) === Kind.Array;
  const distinctive = [...found.values()]
    .filter(({ values }) => values.length * 2 > records && (new Set(values).size > 1 || isAlone))
    .map(({ path }) => ({ path, rank: rankOf(path), isProse: PROSE_RANKS.includes(rankOf(path)) }));
  const hasOwnProse = distinctive.some(({ path, isProse }) => isProse && path.length === 1);
  const orderOf = ({ path, rank, isProse }: (typeof distinctive)[number]): number =>
    rank + (path.length - 1) * (isProse && !hasOwnProse ? 0.1 : NESTED_PENALTY);
  return distinctive
    .sort((a, b) => orderOf(a) - orderOf(b))
    .slice(0, MAX_PREVIEW_MEMBERS)
    .map(({ path, isProse }) => ({ path, label: labelOfPath(path), isProse }));
}

/** Abbreviates a path that goes through an array, which in full would leave no room for the value. */
function labelOfPath(path: Path): string {
  if (path.every((step) => typeof step === 'string')) return path.join('.');
  return typeof path.at(-1) === 'string' ? `…${path.at(-1)}` : `${path[0]}[${path.at(-1)}]`;
}

const membersByParent = new WeakMap<Tree, Map<Node, PreviewMember[]>>();

/** The preview members that `record` has, best first. All siblings use the same choice, so their rows line up. */
export function previewMembers(tree: Tree, record: Node): (PreviewMember & { leaf: Node })[] {
  const parent = tree.parent(record);
  if (parent === NO_NODE || tree.after(record) - record > SAMPLED_NODES * 10) return [];
  const known = membersByParent.get(tree) ?? new Map<Node, PreviewMember[]>();
  if (known.size === MAX_CACHED_PARENTS) known.clear();
  const all = known.get(parent) ?? chooseMembers(tree, parent);
  membersByParent.set(tree, known.set(parent, all));
  const stepDown = (node: Node, step: string | number): Node =>
    node === NO_NODE ? node : typeof step === 'string' ? member(tree, node, step) : tree.child(node, step);
  return all
    .map((each) => ({ ...each, leaf: each.path.reduce(stepDown, record) }))
    .filter(({ leaf }) => leaf !== NO_NODE);
}
