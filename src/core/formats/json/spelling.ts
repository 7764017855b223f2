import type { Bytes } from '../../bytes/bytes';
import type { Range } from '../../bytes/source';
import type { Spelling, Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { characterStart, plainSpelling } from '../../tree/values/spelling';
import { Char } from './characters';
import { dialectOf } from './dialect';
import { contentOf } from './quotes';
import { unescaperFor } from './string-decoding';

/**
 * Maps byte ranges of a value to decoded text, so that any part of a huge string can be shown without reading the rest.
 */

/** Moves an offset back to the start of the character, escape or escaped surrogate pair that contains it. */
function alignToCharacter(bytes: Bytes, content: Range, offset: number): number {
  const { start, end } = content;
  const at = characterStart(bytes, content, offset);
  if (at === end) return end;
  for (let back = 0; back < 6 && at - back >= start; back++) {
    let run = 0;
    while (at - back - run >= start && bytes.at(at - back - run) === Char.Backslash) run++;
    const escape = bytes.text(at - back, at - back + 6);
    if (run % 2 === 0 || (back > 1 && escape[1] !== 'u')) continue;
    const isSecondHalf =
      /^\\ud[c-f]/i.test(escape) && /^\\ud[89ab]/i.test(bytes.text(Math.max(start, at - back - 6), at - back));
    return at - back - (isSecondHalf ? 6 : 0);
  }
  return at;
}

export function spellingOf(tree: Tree, node: Node): Spelling {
  const { bytes } = tree;
  if (tree.kind(node) !== Kind.String) return plainSpelling(bytes, tree.value(node));
  const content = contentOf(bytes, tree.value(node));
  const resolve = unescaperFor(bytes, tree.value(node), dialectOf(tree).json5);
  return {
    ...content,
    text: (start, end) =>
      resolve(bytes.text(alignToCharacter(bytes, content, start), alignToCharacter(bytes, content, end))),
  };
}
