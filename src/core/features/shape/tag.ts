import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { PerKey } from '../../tree/per-key';

const TAG_KEY =
  /^([@_$]*(type|typename|kind|tag|class|variant|op|event|action|method|object)|\w+(_type|Type|_kind|Kind))$/;
const SURE_TAG_KEY = /^[@_$]*(type|typename|kind)$/;
const MEMBERS_SEARCHED = 32;
const LONGEST_TAG = 64;

const isTagKey = new PerKey((key) => key !== undefined && TAG_KEY.test(key), LONGEST_TAG);

/** The member that most likely says what sort of object this is: one called type or kind, else the first like them. */
export function tagOf(tree: Tree, object: Node, wanted?: string): { key: string; value: string } | undefined {
  const end = tree.after(object);
  let likely: { key: string; value: string } | undefined;
  for (let child = object + 1, seen = 0; seen < MEMBERS_SEARCHED && child < end; seen++, child = tree.after(child)) {
    if (!isTagKey.at(tree, child) || tree.kind(child) !== Kind.String) continue;
    const key = tree.key(child, LONGEST_TAG) ?? '';
    const value = wanted === undefined || key === wanted ? tree.text(child, LONGEST_TAG + 1) : undefined;
    if (value === undefined || value.length > LONGEST_TAG) continue;
    if (wanted !== undefined || SURE_TAG_KEY.test(key)) return { key, value };
    likely ??= { key, value };
  }
  return likely;
}
