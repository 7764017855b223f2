import { isContainer, Kind, type Node } from '../tree/kind';
import { labelOf } from '../tree/relatives';
import type { Tree } from '../tree/tree';
import { oneLine } from '../wording';
import type { Output } from './output';

/** Writes exactly one line for each node from `root` up to `end`, indented by two spaces for each level. */
export function writeIndentedText(tree: Tree, root: Node, output: Output, end = tree.after(root)): void {
  const base = tree.level(root);
  const counts: number[] = [];
  for (let node = root; node < end; node++) {
    const depth = tree.level(node) - base;
    const kind = tree.kind(node);
    counts[depth + 1] = 0;
    const label = depth === 0 ? labelOf(tree, node) || 'root' : (tree.key(node) ?? String(counts[depth]));
    counts[depth]++;
    output.text('  '.repeat(depth) + (oneLine(label) || '""'));
    const { preview, remarks } = tree.reader.textual
      ? { preview: undefined, remarks: [] }
      : tree.reader.annotate(tree, node);
    if (isContainer(kind)) {
      if (tree.after(node) === node + 1 && tree.reader.textual) output.text(kind === Kind.Array ? ': []' : ': {}');
    } else if (preview !== undefined) {
      if (preview) output.text(`: ${oneLine(preview)}`);
    } else {
      const isQuoted = kind === Kind.String || kind === Kind.Attribute;
      output.text(isQuoted ? ': "' : ': ');
      for (const piece of tree.textPieces(node))
        output.text(oneLine(isQuoted ? piece.replace(/["\\]/g, '\\$&') : piece));
      if (isQuoted) output.text('"');
    }
    output.text(remarks.length > 0 ? `  (${oneLine(remarks.join(', '))})\n` : '\n');
  }
}
