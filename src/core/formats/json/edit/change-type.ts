import { Failure } from '../../../basics/failure';
import { quoted } from '../../../basics/wording';
import type { SplicePart, Splice } from '../../../bytes/splices';
import { checkSpliceCount } from '../../../tree/edit/shared-steps';
import type { Tree } from '../../../tree/format';
import { Kind, KIND_NAMES, type KindName, type Node } from '../../../tree/kind';
import { children } from '../../../tree/relatives';
import { compareNumbers } from '../../../tree/values/numbers';
import { jsonText } from '../../../tree/values/value-text';
import { assertUndamaged } from './damage';
import { keyComments } from './siblings';
import { parseValue } from './snippet';
import { styleAt } from './style';
import { isNumberText, replaceValue } from './edit-text';

/** The `changeType` edit: converts a JSON value to another type, such as `"12"` to `12` or an array to an object. */

const TRUE_WORDS = /^(true|yes|on|1)$/i;
const FALSE_WORDS = /^(false|no|off|0|)$/i;

/** Converts a value and keeps its meaning. Refuses a conversion that would lose the meaning, except one to null. */
export function changeType(tree: Tree, node: Node, to: KindName): Splice[] {
  const from = tree.kind(node);
  if (KIND_NAMES[from] === to) return [];
  if (node === 0) throw new Failure('The records cannot change their type all at once.');
  if (tree.isContainer(node) && (to === 'object' || to === 'array')) return changeContainer(tree, node, to);
  return replaceValue(tree, node, to === 'null' ? 'null' : convertedText(tree, node, from, to));
}

function convertedText(tree: Tree, node: Node, from: Kind, to: KindName): string {
  const isEmpty = from === Kind.Null || (tree.isContainer(node) && tree.after(node) === node + 1);
  const text = isEmpty ? '' : tree.isContainer(node) ? jsonText(tree, node, 'compact') : tree.text(node);
  const word = text.trim();
  if (to === 'string') return JSON.stringify(text);
  if (to === 'object' || to === 'array') {
    const [open, close] = to === 'object' ? '{}' : '[]';
    if (word === '') return open + close;
    if (from === Kind.String && word.startsWith(open) && isJsonValue(tree, word)) return word;
    const { start, end } = tree.value(node);
    const value = from === Kind.Invalid ? JSON.stringify(text) : tree.bytes.text(start, end);
    return to === 'array' ? `[${value}]` : `{"value":${value}}`;
  }
  if (to === 'number' && isNumberText(word)) return word;
  if (to === 'number' && (from === Kind.Boolean || word === '')) return word === 'true' ? '1' : '0';
  if (to === 'boolean' && isNumberText(word)) return String(compareNumbers(word, '0') !== 0);
  if (to === 'boolean' && (TRUE_WORDS.test(word) || FALSE_WORDS.test(word))) return String(TRUE_WORDS.test(word));
  throw new Failure(`${quoted(text)} cannot be read as a ${to}. Edit the value first, or change it to null.`);
}

function isJsonValue(tree: Tree, text: string): boolean {
  try {
    parseValue(tree, text);
    return true;
  } catch {
    return false;
  }
}

/** Turns an array into an object whose keys are the indices, or an object into an array without the keys. */
function changeContainer(tree: Tree, node: Node, to: 'object' | 'array'): Splice[] {
  assertUndamaged(tree, node, 'content');
  checkSpliceCount(tree.childCount(node));
  const { start, end } = tree.value(node);
  const style = styleAt(tree, node, 0);
  const [open, close] = to === 'object' ? '{}' : '[]';
  const parts: SplicePart[] = [open];
  let offset = start + 1;
  let index = 0;
  for (const child of children(tree, node)) {
    parts.push({ start: offset, end: tree.start(child) }, to === 'object' ? `"${index++}"${style.colon}` : '');
    parts.push(...keyComments(tree, child, style));
    offset = tree.valueStart(child);
  }
  return [{ start, end, parts: [...parts, { start: offset, end: end - 1 }, close] }];
}
