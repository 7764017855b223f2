import type { SplicePart } from '../../../bytes/splices';
import type { ChildRange, Edit, CopiedEntry } from '../../../tree/edit/edit';
import { childRangeOf } from '../../../tree/edit/shared-steps';
import type { Transaction, Tree } from '../../../tree/format';
import { Kind, NO_NODE, type Node } from '../../../tree/kind';
import { children, member } from '../../../tree/relatives';
import { sourceText } from '../../../tree/values/value-text';
import { LENIENT_FORMS } from '../problem-codes';
import { FreeKeys } from './keys';
import { commentsOf, insertChildren, spaceAfterComment } from './siblings';
import { parseSnippet, parseValue } from './snippet';
import { destination, withKey } from './structure';
import { indented, layOut, type Style } from './style';
import { replaceValue, toleratedIn } from './edit-text';

/** The `insert` edit: adds new, copied or pasted values to an object or an array. */

type NewChild = CopiedEntry & { comments?: string[] };

const STARTS_WITH_KEY = /^(?:\s|\/\/.*\n|\/\*(?:(?!\*\/)[^])*\*\/)*"(?:[^"\\]|\\.)*"\s*:/;
/** `STARTS_WITH_KEY` is tested against only this many characters of the pasted text. */
const MAX_KEY_PROBE_LENGTH = 2 ** 14;

/**
 * Parses pasted text, which holds either values or the children of a container without its brackets. Returns the parsed
 * tree and the node whose children are to be inserted.
 */
function parsePasted(tree: Tree, text: string, tolerated: ReadonlySet<string>): [Tree, Node] {
  const bare = text.trim().replace(/,$/, '');
  if (STARTS_WITH_KEY.test(bare.slice(0, MAX_KEY_PROBE_LENGTH)))
    return [parseValue(tree, `{\n${bare}\n}`, tolerated), 1];
  try {
    return [parseSnippet(tree, bare, tolerated), 0];
  } catch (error) {
    try {
      if (bare.includes(',')) return [parseValue(tree, `[\n${bare}\n]`, tolerated), 1];
    } catch {
      // The first error is about the text as the user gave it.
    }
    throw error;
  }
}

function itemsOf(tree: Tree, content: CopiedEntry[] | string): NewChild[] {
  if (typeof content !== 'string') {
    for (const { json } of content) parseValue(tree, json, LENIENT_FORMS);
    return content;
  }
  const [snippet, parent] = parsePasted(tree, content, toleratedIn(tree));
  return Array.from(children(snippet, parent), (node) => ({
    key: snippet.key(node),
    json: sourceText(snippet, node),
    comments: snippet.index.irregular
      ? commentsOf(snippet, node).map(({ start, end }) => snippet.bytes.text(start, end))
      : [],
  }));
}

/**
 * Inserts the content at a target. Entries that were copied from a tree get unused keys. A member in pasted text keeps
 * its key, so if the object already has that key, the existing member's value is replaced in place.
 */
export async function insert(
  transaction: Transaction,
  target: Node,
  { placement, content, keyPrefix }: Edit & { type: 'insert' },
): Promise<ChildRange> {
  const { parent, index } = destination(transaction.tree, target, placement);
  const isObject = transaction.tree.kind(parent) === Kind.Object;
  const added: NewChild[] = [];
  let replaced = NO_NODE;
  for (const item of itemsOf(transaction.tree, content)) {
    const { tree } = transaction;
    const existing =
      isObject && typeof content === 'string' && item.key !== undefined ? member(tree, parent, item.key) : NO_NODE;
    if (existing === NO_NODE) {
      added.push(item);
    } else {
      replaced = existing;
      await transaction.apply(replaceValue(tree, existing, item.json));
    }
  }
  const { tree } = transaction;
  if (added.length === 0) return childRangeOf(tree, replaced === NO_NODE ? target : replaced);
  const prefixes = added.map(({ key }) => key ?? keyPrefix);
  const keys = new FreeKeys(tree, parent, prefixes);
  const keyFor = (key?: string): string | undefined =>
    !isObject ? undefined : key === undefined ? keys.numbered(keyPrefix) : keys.unique(key);
  const serialize = ({ key, json, keepsLayout, comments = [] }: NewChild, style: Style): SplicePart[] => [
    ...comments.map((comment) => comment + spaceAfterComment(comment.startsWith('//'), style)),
    ...withKey(keyFor(key), [(keepsLayout ? indented : layOut)(json, style)], style),
  ];
  await transaction.apply(insertChildren(tree, parent, index, (style) => added.map((item) => serialize(item, style))));
  return { parent, index, count: added.length };
}
