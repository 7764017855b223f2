import type { JsonWriter } from '../../bytes/json-writer';
import type { Tree } from '../format';
import { isContainer, isKeyed, Kind, type Node } from '../kind';
import { visit } from '../walk';

/** Writes a subtree of any format as one value of standard JSON. Numbers keep their spelling. */
export function writeAsJson(writer: JsonWriter, tree: Tree, root: Node): void {
  const { format } = tree;
  const keyed: boolean[] = [];
  visit(tree, root, {
    enter(node, kind, depth) {
      if (depth > 0) writer.next(keyed[depth - 1] ? (tree.key(node) ?? '') : undefined);
      keyed[depth] = isKeyed(kind);
      if (format.enterJson?.(tree, node, writer)) return;
      if (isContainer(kind)) writer.open(isKeyed(kind) ? '{' : '[');
      else writeLeaf(writer, tree, node, kind);
    },
    leave(kind) {
      writer.close(isKeyed(kind) ? '}' : ']');
      format.leaveJson?.(kind, writer);
    },
  });
}

function writeLeaf(writer: JsonWriter, tree: Tree, node: Node, kind: Kind): void {
  const payload = tree.format.payload?.(tree, node);
  // NaN, Infinity and damaged values have no spelling in standard JSON, so they become strings.
  const isBare = kind === Kind.Boolean || kind === Kind.Null || (kind === Kind.Number && /\d/.test(tree.text(node, 2)));
  if (payload) writer.base64(tree.bytes, payload);
  else if (isBare) for (const piece of tree.textPieces(node)) writer.literal(piece);
  else writer.string(tree.textPieces(node));
}
