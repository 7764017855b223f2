import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { KeyMemo } from '../../tree/key-memo';

/**
 * Guesses an object's tag: the string member that says what sort of object it is, as `type` does in `{"type": "click",
 * "x": 1}`. Show Shape groups objects by their tag, and `result/steps.ts` selects the same groups.
 */

const TAG_KEY =
  /^([@_$]*(type|typename|kind|tag|class|variant|op|event|action|method|object)|\w+(_type|Type|_kind|Kind))$/;
const SURE_TAG_KEY = /^[@_$]*(type|typename|kind)$/;
const MAX_MEMBERS_SEARCHED = 32;
const MAX_TAG_LENGTH = 64;

const isTagKey = new KeyMemo((key) => key !== undefined && TAG_KEY.test(key), MAX_TAG_LENGTH);

/**
 * An object's tag: the member with the key `wantedKey` if that is given, else one called `type` or `kind`, else the
 * first with a similar key.
 */
export function tagOf(tree: Tree, object: Node, wantedKey?: string): { key: string; value: string } | undefined {
  const end = tree.after(object);
  let likely: { key: string; value: string } | undefined;
  for (
    let child = object + 1, seen = 0;
    seen < MAX_MEMBERS_SEARCHED && child < end;
    seen++, child = tree.after(child)
  ) {
    if (!isTagKey.at(tree, child) || tree.kind(child) !== Kind.String) continue;
    const key = tree.key(child, MAX_TAG_LENGTH) ?? '';
    const value = wantedKey === undefined || key === wantedKey ? tree.text(child, MAX_TAG_LENGTH + 1) : undefined;
    if (value === undefined || value.length > MAX_TAG_LENGTH) continue;
    if (wantedKey !== undefined || SURE_TAG_KEY.test(key)) return { key, value };
    likely ??= { key, value };
  }
  return likely;
}
