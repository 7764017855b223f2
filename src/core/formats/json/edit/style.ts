import type { SplicePart } from '../../../bytes/splices';
import type { Range } from '../../../bytes/source';
import type { Tree } from '../../../tree/format';
import { NO_NODE, type Node } from '../../../tree/kind';
import { nextSibling } from '../../../tree/relatives';
import { Char } from '../characters';
import { dialectOf } from '../dialect';

/** Infers the formatting around a place in the document from nearby nodes, and lays out new or moved text to match. */

/** How the text around a place is laid out, and so how text that is put there should be. */
export interface Style {
  lineEnd: string;
  /** One level of indentation. */
  indentUnit: string;
  /** What stands between a key and its value. */
  colon: string;
  /** What stands between two values on one line. */
  comma: string;
  /** What stands between two children here. */
  separator: string;
  /** The indentation of a child's line. */
  indent: string;
  /** Whether a container that is put here is laid out over several lines. */
  isMultiline: boolean;
  /** The children are the file's records. */
  isTopLevel?: boolean;
}

/** How far `styleAt` searches for an example of the formatting, in bytes and in nodes. */
const NEARBY_BYTES = 2 ** 12;
const NEARBY_NODES = 64;
/** Longer text moves with its indentation unchanged, so that the move costs the same at any size. */
const MAX_REINDENTED_BYTES = 2 ** 20;

function textNear(tree: Tree, start: number, end: number): string {
  return tree.bytes.text(start, Math.min(end, start + NEARBY_BYTES));
}

/** The indentation of the line that an offset lies on. */
export function indentAt(tree: Tree, offset: number): string {
  const from = Math.max(dialectOf(tree).markLength, offset - NEARBY_BYTES);
  const before = tree.bytes.slice(from, offset);
  const lineStart = before.lastIndexOf(Char.LineFeed) + 1;
  return lineStart === 0 && before.length === NEARBY_BYTES
    ? ''
    : (/^[ \t]*/.exec(before.toString('latin1', lineStart))?.[0] ?? '');
}

/** The first defined answer of `inspect`, tried on the node itself, then on later nodes, then on earlier ones. */
function nearby<Answer>(tree: Tree, from: Node, inspect: (node: Node) => Answer | undefined): Answer | undefined {
  for (let step = 0; step < 2 * NEARBY_NODES; step++) {
    const node = step < NEARBY_NODES ? from + step : from + NEARBY_NODES - 1 - step;
    const answer = node > 0 && node < tree.nodeCount ? inspect(node) : undefined;
    if (answer !== undefined) return answer;
  }
  return undefined;
}

/** The text between a node and its next sibling, if it is plain punctuation and space. */
function plainGap(tree: Tree, node: Node): string | undefined {
  const next = node === NO_NODE ? NO_NODE : nextSibling(tree, node);
  const gap = next === NO_NODE ? undefined : textNear(tree, tree.end(node), tree.start(next));
  return gap !== undefined && /^\s*,\s*$/.test(gap) ? gap : undefined;
}

/** Whether a container's first child begins a line. Undefined for a node without children. */
function hasMultilineLayout(tree: Tree, node: Node): boolean | undefined {
  if (node === NO_NODE || tree.after(node) === node + 1) return undefined;
  return textNear(tree, tree.valueStart(node), tree.start(node + 1)).includes('\n');
}

/** The style for a child of `parent` at an index. */
export function styleAt(tree: Tree, parent: Node, index: number): Style {
  const [previous, next] = [tree.child(parent, index - 1), tree.child(parent, index)];
  const neighbour = previous === NO_NODE ? next : previous;
  const near = neighbour === NO_NODE ? parent : neighbour;
  const offset = tree.start(near);
  const around = tree.bytes.text(Math.max(0, offset - NEARBY_BYTES), offset);
  const lineEnd = (/\r?\n(?=[^\n]*$)/.exec(around) ?? /\r?\n/.exec(textNear(tree, offset, Infinity)))?.[0] ?? '\n';
  const { lines } = dialectOf(tree);

  const indentUnit = nearby(tree, parent, (node) =>
    hasMultilineLayout(tree, node)
      ? indentAt(tree, tree.start(node + 1)).slice(indentAt(tree, tree.valueStart(node)).length)
      : undefined,
  );
  const colon = nearby(
    tree,
    near,
    (node) => /^[ \t]*:[ \t]?$/.exec(textNear(tree, tree.keyEnd(node), tree.valueStart(node)))?.[0],
  );
  const inlineComma = nearby(tree, near, (node) => /^ ?, ?$/.exec(plainGap(tree, node) ?? '')?.[0]);
  // With at most node 0 and a root there is no example to follow, so default to indented text with spaces.
  const isBlank = tree.nodeCount <= 2 && !lines;
  const hasSpaces =
    colon === undefined ? (inlineComma?.endsWith(' ') ?? (indentUnit !== undefined || isBlank)) : colon.endsWith(' ');
  const comma = inlineComma ?? (hasSpaces ? ', ' : ',');
  const common = { lineEnd, indentUnit: indentUnit ?? '  ', colon: colon ?? (hasSpaces ? ': ' : ':'), comma };

  const isParentMultiline =
    !lines &&
    (parent === 0 || (hasMultilineLayout(tree, parent) ?? hasMultilineLayout(tree, tree.parent(parent)) ?? isBlank));
  const isMultiline =
    !lines && (hasMultilineLayout(tree, previous) ?? hasMultilineLayout(tree, next) ?? isParentMultiline);
  if (parent === 0) return { ...common, separator: lineEnd, indent: '', isMultiline, isTopLevel: true };
  const parentIndent = indentAt(tree, tree.valueStart(parent));
  const indent =
    neighbour !== NO_NODE
      ? indentAt(tree, offset)
      : isParentMultiline
        ? parentIndent + common.indentUnit
        : parentIndent;
  const example = plainGap(tree, previous) ?? plainGap(tree, next) ?? plainGap(tree, tree.child(parent, index - 2));
  const separator = example?.replace(/\n\s*\n/, '\n') ?? (isParentMultiline ? `,${lineEnd}${indent}` : comma);
  return { ...common, separator, indent, isMultiline };
}

/** Matches an opening quote, a comment, an empty container, a bare word or number, or any other single character. */
const TOKEN_START = /"|\/\/.*|\/\*[^]*?\*\/|\[\s*\]|\{\s*\}|[^\s"[\]{},:/]+|\S/g;

/** The index after the string that opens at `start`. A regular expression would overflow on millions of escapes. */
function endOfString(json: string, start: number): number {
  let index = start + 1;
  while (index < json.length && json[index] !== '"') index += json[index] === '\\' ? 2 : 1;
  return index + 1;
}

function tokensOf(json: string): string[] {
  const tokens: string[] = [];
  TOKEN_START.lastIndex = 0;
  for (let match; (match = TOKEN_START.exec(json));) {
    if (match[0] === '"') TOKEN_START.lastIndex = endOfString(json, match.index);
    tokens.push(json.slice(match.index, TOKEN_START.lastIndex));
  }
  return tokens;
}

/** JSON text with its own layout, moved to a style's indentation and line ends. */
export function indented(json: string, style: Style): string {
  return json.replace(/\r?\n(?=(.?))/g, (_, next: string) => style.lineEnd + (next && style.indent));
}

/** Lays out valid JSON text in a style, leaving each token as it is spelled. */
export function layOut(json: string, style: Style): string {
  if (!/^[[{]/.test(json)) return json;
  const tokens = tokensOf(json);
  // Text with comments or single quotes keeps its own layout, since `tokensOf` and the layout handle neither safely.
  if (tokens.some((token) => /^\/|^[^"]*'/.test(token))) return indented(json, style);
  let depth = 0;
  const line = (): string => (style.isMultiline ? style.lineEnd + style.indent + style.indentUnit.repeat(depth) : '');
  const laidOut = tokens.map((token, index) => {
    if (token === '{' || token === '[') {
      depth++;
      return token + line();
    }
    if (token === '}' || token === ']') {
      depth--;
      return line() + token;
    }
    if (token === ',' && /^[\]}]/.test(tokens[index + 1])) return token;
    if (token === ',') return style.isMultiline ? token + line() : style.comma;
    return token === ':' ? style.colon : /^[[{]/.test(token) ? token[0] + token.slice(-1) : token;
  });
  return laidOut.join('');
}

/** A range of the document with the indentation of its later lines changed, and every other byte kept. */
export function reindented(tree: Tree, range: Range, oldIndent: string, newIndent: string): SplicePart[] {
  if (oldIndent === newIndent || range.end - range.start > MAX_REINDENTED_BYTES) return [range];
  const parts: SplicePart[] = [];
  let { start } = range;
  for (let at = start; (at = tree.bytes.find(Char.LineFeed, at, range.end) + 1) <= range.end;) {
    const first = tree.bytes.at(at);
    if (first === Char.LineFeed || first === Char.Return || tree.bytes.text(at, at + oldIndent.length) !== oldIndent)
      continue;
    parts.push({ start, end: at }, newIndent);
    start = Math.min(at + oldIndent.length, range.end);
  }
  return [...parts, { start, end: range.end }];
}
