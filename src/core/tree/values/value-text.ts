import { checkTextSize, MAX_TEXT_BYTES } from '../../basics/limits';
import { formatSize } from '../../basics/wording';
import { type JsonStyle, JsonWriter } from '../../bytes/json-writer';
import { writeToString } from '../../bytes/output';
import { looksLikeText } from '../../bytes/sniff';
import type { Tree } from '../format';
import { Kind, type Node } from '../kind';
import { writeAsJson } from './as-json';

/** A node's whole value as one string, for copying, editing and the API: plain text, JSON, or the file's own source. */

/** The message for a value that is over the text limit. `use` names the operation that needed the text. */
export function tooLongFor(use: string, bytes: number): string {
  return `The limit for ${use} is ${formatSize(MAX_TEXT_BYTES)}, and this value has ${formatSize(bytes)}.`;
}

export function jsonText(tree: Tree, node: Node, style: JsonStyle): string {
  return writeToString((output) => writeAsJson(new JsonWriter(output, style), tree, node));
}

/** Whether a payload is text is judged by this many of its first bytes, which are the ones that its row shows. */
export const TEXT_PREVIEW_BYTES = 120;

/** Whether a node is a leaf that reads as text. */
export function hasText(tree: Tree, node: Node): boolean {
  if (tree.isContainer(node)) return false;
  const payload = tree.format.payload?.(tree, node);
  if (!payload) return true;
  const end = Math.min(payload.end, payload.start + TEXT_PREVIEW_BYTES);
  return end > payload.start && looksLikeText(tree.bytes.slice(payload.start, end), end === payload.end);
}

/** A leaf as plain text. A payload that is not text is Base64. */
export function leafText(tree: Tree, node: Node): string {
  if (tree.kind(node) !== Kind.Chunk) return tree.text(node);
  const { start, end } = tree.value(node);
  checkTextSize(end - start);
  const payload = tree.bytes.slice(start, end);
  return payload.toString(looksLikeText(payload, true) ? 'utf8' : 'base64');
}

/** A node's value exactly as the file spells it, less the indentation of the line that it starts on. */
export function sourceText(tree: Tree, node: Node): string {
  const source = tree.format.jsonSource?.(tree, node);
  if (!source) return jsonText(tree, node, 'pretty');
  const { start, end } = source;
  checkTextSize(end - start);
  return unindented(tree.bytes.text(start, end));
}

/** JSON text less the indentation of its last line. */
export function unindented(text: string): string {
  const lastIndent = /^[ \t]*(?=[\]}]$)/.exec(text.slice(text.lastIndexOf('\n') + 1))?.[0];
  return lastIndent ? text.replaceAll(`\n${lastIndent}`, '\n') : text;
}

/** What Copy Value gives: a leaf's text, or a container as JSON. */
export function valueText(tree: Tree, node: Node): string {
  return tree.isContainer(node) ? sourceText(tree, node) : leafText(tree, node);
}
