import { diffArrays } from 'diff';
import type { Tree } from '../../tree/format';
import { isContainer, isKeyed, Kind, NO_NODE, type Node } from '../../tree/kind';
import { member } from '../../tree/relatives';
import { canonicalNumber } from '../../tree/values/numbers';
import { visit } from '../../tree/walk';

/** Myers' algorithm finds the shortest script, in time that grows with the square of its length. */
const LONGEST_EXACT_SCRIPT = 1_000;
const HASHED_CHARACTERS = 4_096;

function hashText(seed: number, text: string): number {
  let hash = seed ^ 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return mix(hash);
}

function mix(hash: number): number {
  const stirred = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return Math.imul(stirred ^ (stirred >>> 13), 0xc2b2ae35);
}

/** Equal subtrees have equal hashes. Hashes only suggest which nodes to compare, so a collision loses nothing. */
function hashOf(tree: Tree, top: Node): number {
  const open = [{ hash: 0, keyed: false }];
  const add = (hash: number): void => {
    const parent = open[open.length - 1];
    parent.hash = parent.keyed ? (parent.hash + mix(hash)) | 0 : mix(Math.imul(parent.hash, 31) + hash);
  };
  visit(tree, top, {
    enter(node, kind) {
      const seed = hashText(kind, tree.key(node) ?? '');
      if (isContainer(kind)) return void open.push({ hash: seed, keyed: isKeyed(kind) });
      const text = kind === Kind.Number ? canonicalNumber(tree.text(node)) : tree.text(node, HASHED_CHARACTERS);
      add(hashText(seed, text.slice(0, HASHED_CHARACTERS)));
    },
    leave: () => add(open.pop()?.hash ?? 0),
  });
  return open[0].hash;
}

/** Entries that are alike on both sides, followed by entries that each side has alone. */
interface Hunk {
  alike: number;
  removed: number;
  added: number;
}

/** A hash that a record likely keeps when it is changed: that of its id, or else of its first child. */
function identityOf(tree: Tree, node: Node): number {
  if (tree.after(node) === node + 1) return hashOf(tree, node);
  const id = tree.kind(node) === Kind.Object ? member(tree, node, 'id') : NO_NODE;
  return hashOf(tree, id === NO_NODE ? node + 1 : id);
}

/** Aligns equal entries, and then among the rest those that seem to be the same record. */
export function alignEntries(a: Tree, before: Node[], b: Tree, after: Node[]): Hunk[] {
  if (before.length === 1 && after.length === 1) return [{ alike: 0, removed: 1, added: 1 }];
  const alignBy = (hash: typeof hashOf, mine: Node[], theirs: Node[]): Hunk[] =>
    align(
      mine.map((node) => hash(a, node)),
      theirs.map((node) => hash(b, node)),
    );
  let [i, j] = [0, 0];
  return alignBy(hashOf, before, after).flatMap((hunk) => {
    const { alike, removed, added } = hunk;
    [i, j] = [i + alike + removed, j + alike + added];
    if (removed === 0 || added === 0 || removed + added === 2) return [hunk];
    return [
      { alike, removed: 0, added: 0 },
      ...alignBy(identityOf, before.slice(i - removed, i), after.slice(j - added, j)),
    ];
  });
}

function align(before: number[], after: number[]): Hunk[] {
  const script = diffArrays(before, after, { maxEditLength: LONGEST_EXACT_SCRIPT });
  if (!script) return alignGreedily(before, after);
  const hunks = [{ alike: 0, removed: 0, added: 0 }];
  for (const { count, added, removed } of script) {
    if (added || removed) hunks[hunks.length - 1][added ? 'added' : 'removed'] += count;
    else hunks.push({ alike: count, removed: 0, added: 0 });
  }
  return hunks;
}

/** At each mismatch, skips to the nearer of the two places where one side's entry turns up on the other. */
function alignGreedily(before: number[], after: number[]): Hunk[] {
  const finder = (hashes: number[]): ((hash: number, from: number) => number) => {
    const places = new Map<number, number[]>();
    for (let index = hashes.length - 1; index >= 0; index--) {
      if (places.get(hashes[index])?.push(index) === undefined) places.set(hashes[index], [index]);
    }
    return (hash, from) => {
      const stack = places.get(hash) ?? [];
      while ((stack.at(-1) ?? Infinity) < from) stack.pop();
      return (stack.at(-1) ?? Infinity) - from;
    };
  };
  const [distanceInBefore, distanceInAfter] = [finder(before), finder(after)];
  const hunks: Hunk[] = [];
  let [i, j] = [0, 0];
  while (i < before.length && j < after.length) {
    let alike = 0;
    for (; i < before.length && j < after.length && before[i] === after[j]; alike++, i++, j++);
    const hunk = { alike, removed: 0, added: 0 };
    if (i < before.length && j < after.length) {
      const [removed, added] = [distanceInBefore(after[j], i), distanceInAfter(before[i], j)];
      const isChange =
        Math.min(removed, added) === Infinity || (removed > 1 && added > 1 && before[i + 1] === after[j + 1]);
      Object.assign(hunk, isChange ? { removed: 1, added: 1 } : removed < added ? { removed } : { added });
    }
    hunks.push(hunk);
    i += hunk.removed;
    j += hunk.added;
  }
  return [...hunks, { alike: 0, removed: before.length - i, added: after.length - j }];
}
