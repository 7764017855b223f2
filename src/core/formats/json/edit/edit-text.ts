import { Failure, hasCode } from '../../../basics/failure';
import type { Splice } from '../../../bytes/splices';
import type { Range } from '../../../bytes/source';
import type { Draft, TextChange, TextPart } from '../../../tree/edit/edit';
import { restoreLineFormatting } from '../../../tree/edit/line-formatting';
import { applyChanges, changeBetween, checkDecodable, checkDraftSize } from '../../../tree/edit/shared-steps';
import type { Tree } from '../../../tree/format';
import { Kind, NO_NODE, type Node } from '../../../tree/kind';
import { problemsWithin } from '../../../tree/problems';
import { sourceText } from '../../../tree/values/value-text';
import { isLineRecord } from '../surrounding-text';
import { Char } from '../characters';
import { dialectOf } from '../dialect';
import { parentOrTop } from '../gaps';
import { isIdentifier } from '../nonstandard-words';
import { assertUndamaged } from './damage';
import { parseValue } from './snippet';
import { layOut, styleAt } from './style';

/**
 * Edits the text of JSON keys and values: makes the draft that a text field shows, checks what the user has typed, and
 * turns that into splices.
 */

/** What a text field would change or hide: carriage returns, other control characters and lone surrogates. */
const UNTYPABLE = /[^\P{Cc}\n\t]|\p{Cs}/u;
const SCALAR = /^(-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?|true|false|null)$/;

export function isNumberText(text: string): boolean {
  return SCALAR.test(text) && /\d/.test(text);
}

export function isScalarText(text: string): boolean {
  return SCALAR.test(text);
}

export function tokenOf(tree: Tree, node: Node, part: TextPart): Range {
  return part === 'key' ? { start: tree.start(node), end: tree.keyEnd(node) } : tree.value(node);
}

function isDamaged(tree: Tree, node: Node): boolean {
  const [error] = problemsWithin(tree, node, node + 1, 'error');
  return error !== undefined;
}

/**
 * Whether a key or a string is spelled as in standard JSON. In JSON5, other spellings are not reported as problems, so
 * the bytes are checked.
 */
function isStandard(tree: Tree, node: Node, part: TextPart): boolean {
  if (isDamaged(tree, node)) return false;
  if (!dialectOf(tree).json5) return true;
  const { start, end } = tokenOf(tree, node, part);
  const spelling = tree.bytes.text(start, end);
  return spelling.startsWith('"') && !spelling.replace(/\\["\\/bfnrtu]/g, '').includes('\\');
}

/** New text for a token that is not standard. In JSON5 it keeps its kind of quotes, or its lack of them. */
function serializeLike(tree: Tree, { start }: Range, text: string): string {
  const standard = JSON.stringify(text);
  const opening = tree.bytes.at(start);
  if (!dialectOf(tree).json5 || opening === Char.Quote) return standard;
  if (opening !== Char.Apostrophe) return isIdentifier(text) && !text.includes('\\') ? text : standard;
  return `'${standard.slice(1, -1).replace(/\\.|'/g, (piece) => (piece === "'" ? "\\'" : piece === '\\"' ? '"' : piece))}'`;
}

/** Whether a node is a line of plain text among the records of a log. */
export function isTextLine(tree: Tree, node: Node): boolean {
  return tree.kind(node) === Kind.Invalid && isLineRecord(tree, node) && !isDamaged(tree, node);
}

export function replaceLine(tree: Tree, node: Node, text: string): Splice {
  if (/[\r\n]/.test(text) || text.trim() === '')
    throw new Failure('A row of text must stay one line that is not empty.');
  return { ...tree.value(node), parts: [text] };
}

/** The text to show in a field that edits a key or a value. `isJson` says whether it is JSON or the decoded string. */
export function draftOf(tree: Tree, node: Node, part: TextPart): Draft {
  if (part === 'key' && tree.key(node) === undefined) throw new Failure('Only the members of an object have keys.');
  if (node === 0) throw new Failure('Edit the records one by one.');
  assertUndamaged(tree, node, 'whole');
  const { start, end } = tokenOf(tree, node, part);
  checkDraftSize(end - start);
  checkDecodable(tree, { start, end });
  if (isTextLine(tree, node)) return { text: tree.text(node), isJson: false };
  if (part === 'value' && tree.kind(node) !== Kind.String) return { text: sourceText(tree, node), isJson: true };
  const text = part === 'key' ? (tree.key(node) ?? '') : tree.text(node);
  if (!UNTYPABLE.test(text)) return { text, isJson: false };
  return { text: !isStandard(tree, node, part) ? JSON.stringify(text) : tree.bytes.text(start, end), isJson: true };
}

/** The key that typed text stands for. The text is a JSON string if the key's draft was one. */
export function parseTypedKey(tree: Tree, node: Node, typed: string): string {
  if (!draftOf(tree, node, 'key').isJson) return typed;
  const snippet = parseValue(tree, typed);
  if (snippet.kind(snippet.root) !== Kind.String)
    throw new Failure('Write this key as a JSON string, in double quotes.');
  return snippet.text(snippet.root);
}

/** Applies changes, whose offsets are in the decoded text `old`, and keeps the spelling of the rest of the string. */
export function changeString(tree: Tree, node: Node, part: TextPart, old: string, changes: TextChange[]): Splice[] {
  const token = tokenOf(tree, node, part);
  if (!isStandard(tree, node, part)) {
    const text = applyChanges(old, changes);
    return text === old && !isDamaged(tree, node) ? [] : [{ ...token, parts: [serializeLike(tree, token, text)] }];
  }
  let offset = token.start + 1;
  let units = 0;
  const offsetOf = (index: number): number => {
    while (units < index) {
      const byte = tree.bytes.at(offset);
      if (byte === Char.Backslash) offset += tree.bytes.at(offset + 1) === Char.U ? 6 : 2;
      else offset += byte < 0x80 ? 1 : byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : 4;
      units += byte >= 0xf0 ? 2 : 1;
    }
    if (units > index) throw new Failure('This would cut a character in two.');
    return offset;
  };
  return changes
    .filter(({ start, length, text }) => old.slice(start, start + length) !== text)
    .map(({ start, length, text }) => ({
      start: offsetOf(start),
      end: offsetOf(start + length),
      parts: [JSON.stringify(text).slice(1, -1)],
    }));
}

/** The codes of the lenient forms that new text may use: those that the dialect allows, and those already in `node`. */
export function toleratedIn(tree: Tree, node: Node = NO_NODE): Set<string> {
  const { comments, lines } = dialectOf(tree);
  const present = node === NO_NODE ? [] : [...problemsWithin(tree, node, tree.after(node), 'warning')];
  return new Set([...(comments && !lines ? ['comment', 'trailing-comma'] : []), ...present.map(({ code }) => code)]);
}

/** Checks JSON text that is to replace a node, and returns it without the white space around it. */
export function checkedValue(tree: Tree, node: Node, json: string): string {
  const snippet = parseValue(tree, json, toleratedIn(tree, node));
  const { start, end } = snippet.value(snippet.root);
  if ((snippet.bytes.text(0, start) + snippet.bytes.text(end, snippet.bytes.size)).trim()) {
    throw new Failure('Here a comment can stand only inside an object or an array.');
  }
  return sourceText(snippet, snippet.root);
}

/** Replaces a value by valid JSON text, laid out like its surroundings. */
export function replaceValue(tree: Tree, node: Node, json: string): Splice[] {
  if (node === 0) throw new Failure('The records cannot be replaced all at once.');
  assertUndamaged(tree, node, 'whole');
  const text = /^[[{]/.test(json)
    ? layOut(json, styleAt(tree, parentOrTop(tree, node), tree.childIndex(node) + 1))
    : json;
  const { start, end } = tree.value(node);
  return end - start === Buffer.byteLength(text) && tree.bytes.text(start, end) === text
    ? []
    : [{ start, end, parts: [text] }];
}

/**
 * Returns the JSON for text typed as a value. Over null, which is what a new value starts as, text that is not meant as
 * JSON becomes a string. The same holds over a string, since the field may already have stored part of the text.
 */
export function parseTypedValue(tree: Tree, node: Node, typed: string): string {
  const takesText =
    tree.kind(node) === Kind.Null || (tree.kind(node) === Kind.String && !draftOf(tree, node, 'value').isJson);
  try {
    return checkedValue(tree, node, typed);
  } catch (error) {
    if (!takesText || !hasCode(error, 'refused') || /^\s*(["[{]|$)/.test(typed)) throw error;
    return JSON.stringify(typed);
  }
}

/** The splices that replace a value with what the user typed over its draft. */
export function setValue(tree: Tree, node: Node, typed: string, isJson?: boolean): Splice[] {
  const draft = draftOf(tree, node, 'value');
  if (!(isJson ?? draft.isJson)) {
    if (isTextLine(tree, node)) return typed === draft.text ? [] : [replaceLine(tree, node, typed)];
    if (tree.kind(node) !== Kind.String) return replaceValue(tree, node, JSON.stringify(typed));
    const old = tree.text(node);
    return changeString(tree, node, 'value', old, [changeBetween(old, typed)]);
  }
  // A text field turns CRLF into LF.
  if (draft.isJson && typed === draft.text.replaceAll('\r\n', '\n')) return [];
  const json = parseTypedValue(tree, node, typed);
  if (tree.after(node) === node + 1) return replaceValue(tree, node, json);
  // The user saw the container's own layout and kept what they wanted of it, so it is not laid out again.
  const { start, end } = tree.value(node);
  const old = tree.bytes.text(start, end);
  const style = styleAt(tree, parentOrTop(tree, node), tree.childIndex(node) + 1);
  if (dialectOf(tree).lines && json.includes('\n')) return replaceValue(tree, node, json);
  const indent = /\n([ \t]*)[\]}]$/.exec(old)?.[1] ?? '';
  const change = changeBetween(old, restoreLineFormatting(old, draft.text, json, indent, style.lineEnd));
  const from = start + Buffer.byteLength(old.slice(0, change.start));
  return [
    { start: from, end: from + Buffer.byteLength(old.substr(change.start, change.length)), parts: [change.text] },
  ];
}
