import { looksLikeText } from '../bytes/sniff';
import { Kind, type Node } from '../tree/kind';
import { checkTextSize, type Tree } from '../tree/tree';
import { type JsonStyle, JsonWriter } from './json';
import { writeToString } from './output';

export function jsonText(tree: Tree, node: Node, style: JsonStyle): string {
  return writeToString((output) => new JsonWriter(output, style).subtree(tree, node));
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
  if (node === 0 || !tree.reader.textual) return jsonText(tree, node, 'pretty');
  const { start, end } = tree.value(node);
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
