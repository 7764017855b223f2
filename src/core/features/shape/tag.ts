import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';

const TAG_KEY =
  /^([@_$]*(type|typename|kind|tag|class|variant|op|event|action|method|object)|\w+(_type|Type|_kind|Kind))$/;
const SURE_TAG_KEY = /^[@_$]*(type|typename|kind)$/;
const MEMBERS_SEARCHED = 32;
const LONGEST_TAG = 64;

const REMEMBERED_KEYS = 4096;
const verdicts = new Map<string, boolean>();

function isTagKey(key: string): boolean {
  let verdict = verdicts.get(key);
  if (verdict !== undefined) return verdict;
  if (verdicts.size === REMEMBERED_KEYS) verdicts.clear();
  verdicts.set(key, (verdict = TAG_KEY.test(key)));
  return verdict;
}

/** The member that most likely says what sort of object this is: one called type or kind, else the first like them. */
export function tagOf(tree: Tree, object: Node, wanted?: string): { key: string; value: string } | undefined {
  const level = tree.level(object) + 1;
  let child = object + 1;
  let likely: { key: string; value: string } | undefined;
  for (let seen = 0; seen < MEMBERS_SEARCHED && child < tree.nodeCount && tree.level(child) === level; seen++) {
    const key = tree.kind(child) === Kind.String ? tree.key(child, LONGEST_TAG) : undefined;
    if (key !== undefined && (wanted === undefined ? isTagKey(key) : key === wanted)) {
      const value = tree.text(child, LONGEST_TAG + 1);
      if (value.length <= LONGEST_TAG && (wanted !== undefined || SURE_TAG_KEY.test(key))) return { key, value };
      if (value.length <= LONGEST_TAG) likely ??= { key, value };
    }
    child = tree.after(child);
  }
  return likely;
}
