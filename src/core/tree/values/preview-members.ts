import type { Tree } from '../format';
import { Kind, NO_NODE, type Node } from '../kind';
import { children, member } from '../relatives';
import { wordsOf } from './meaning';

/** Finds the members that tell a record from its siblings. */

/** Keys and indices from a record down to a leaf. */
type Path = (string | number)[];

export interface PreviewMember {
  path: Path;
  label: string;
  /** It is a name or a message, and worth more room. */
  isProse: boolean;
}

/** Keys by how much their values tell, the most first. They are matched as words joined by `_`. */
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
/** At each depth within a record. */
const SAMPLED_CHILDREN = [80, 12, 8];
/** What follows more nodes is in another block, which a preview is not worth decoding. */
const SAMPLED_NODES = 1_500;
const MOST_TELLING = 6;
const MOST_REMEMBERED = 500;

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

function tellingAmong(tree: Tree, parent: Node): PreviewMember[] {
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
  const telling = [...found.values()]
    .filter(({ values }) => values.length * 2 > records && (new Set(values).size > 1 || isAlone))
    .map(({ path }) => ({ path, rank: rankOf(path), isProse: PROSE_RANKS.includes(rankOf(path)) }));
  const hasOwnProse = telling.some(({ path, isProse }) => isProse && path.length === 1);
  const orderOf = ({ path, rank, isProse }: (typeof telling)[number]): number =>
    rank + (path.length - 1) * (isProse && !hasOwnProse ? 0.1 : NESTED_PENALTY);
  return telling
    .sort((a, b) => orderOf(a) - orderOf(b))
    .slice(0, MOST_TELLING)
    .map(({ path, isProse }) => ({ path, label: labelOfPath(path), isProse }));
}

/** The way through an array would take the room of the value. */
function labelOfPath(path: Path): string {
  if (path.every((step) => typeof step === 'string')) return path.join('.');
  return typeof path.at(-1) === 'string' ? `…${path.at(-1)}` : `${path[0]}[${path.at(-1)}]`;
}

const remembered = new WeakMap<Tree, Map<Node, PreviewMember[]>>();

/** Those that an object has, the most telling first. All its siblings go by the same ones, so their rows line up. */
export function previewMembers(tree: Tree, record: Node): (PreviewMember & { leaf: Node })[] {
  const parent = tree.parent(record);
  if (parent === NO_NODE || tree.after(record) - record > SAMPLED_NODES * 10) return [];
  const known = remembered.get(tree) ?? new Map<Node, PreviewMember[]>();
  if (known.size === MOST_REMEMBERED) known.clear();
  const all = known.get(parent) ?? tellingAmong(tree, parent);
  remembered.set(tree, known.set(parent, all));
  const stepDown = (node: Node, step: string | number): Node =>
    node === NO_NODE ? node : typeof step === 'string' ? member(tree, node, step) : tree.child(node, step);
  return all
    .map((each) => ({ ...each, leaf: each.path.reduce(stepDown, record) }))
    .filter(({ leaf }) => leaf !== NO_NODE);
}
