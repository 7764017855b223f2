import { type JsonStyle, JsonWriter } from '../../bytes/json-writer';
import type { Output } from '../../bytes/output';
import type { Tree } from '../format';
import { isContainer, isKeyed, Kind, type Node } from '../kind';
import { Flag } from '../decoded-block';
import { openAround, type Span, visit, type Visitor } from '../walk';

/** Serializes nodes of any format as standard JSON, for export and copying. */

/** Creates a writer whose depth and comma state are right for continuing at the start of `part` of a subtree. */
export function writerAt(output: Output, style: JsonStyle, tree: Tree, root: Node, part: Span): JsonWriter {
  const open = openAround(tree, root, part);
  return new JsonWriter(output, style, open.length, open.at(-1) === part.from - 1);
}

function writeKey(writer: JsonWriter, tree: Tree, node: Node): void {
  const row = tree.row(node);
  const { raw, offset, flags, starts, keyEnds } = tree.blockOf(node);
  if (flags[row] & Flag.OddKey || writer.style === 'ascii') writer.next(tree.key(node) ?? '');
  else writer.nextRawKey(raw, starts[row] - offset, keyEnds[row] - offset);
}

/** Writes a subtree of any format, or a part of it, as standard JSON. Numbers keep their spelling. */
export function writeAsJson(writer: JsonWriter, tree: Tree, root: Node, part?: Span): void {
  const { format } = tree;
  const keyed = part ? openAround(tree, root, part).map((node) => isKeyed(tree.kind(node))) : [];
  const visitor: Visitor = {
    enter(node, kind, depth) {
      if (depth > 0 && keyed[depth - 1]) writeKey(writer, tree, node);
      else if (depth > 0) writer.next();
      keyed[depth] = isKeyed(kind);
      if (format.enterJson?.(tree, node, writer)) return;
      if (isContainer(kind)) writer.open(isKeyed(kind) ? '{' : '[');
      else writeLeaf(writer, tree, node, kind);
    },
    leave(kind) {
      writer.close(isKeyed(kind) ? '}' : ']');
      format.leaveJson?.(kind, writer);
    },
  };
  visit(tree, root, visitor, part);
}

function writeLeaf(writer: JsonWriter, tree: Tree, node: Node, kind: Kind): void {
  const payload = tree.format.payload?.(tree, node);
  // NaN, Infinity and damaged values have no spelling in standard JSON, so they become strings.
  const isBare = kind === Kind.Boolean || kind === Kind.Null || (kind === Kind.Number && /\d/.test(tree.text(node, 2)));
  if (payload) writer.base64(tree.bytes, payload);
  else if (isBare) for (const piece of tree.textPieces(node)) writer.literal(piece);
  else writer.string(tree.textPieces(node));
}
