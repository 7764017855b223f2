import { oneLine } from '../../basics/wording';
import type { Output } from '../../bytes/output';
import type { Tree } from '../../tree/format';
import { isContainer, isQuoted, Kind, type Node } from '../../tree/kind';
import { labelOf } from '../../tree/relatives';

/**
 * The export format `text`: writes exactly one line, such as `name: "Ada"`, for each node from `root` up to `end`,
 * indented by two spaces for each level.
 */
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
    const preview = tree.format.preview?.(tree, node);
    const remarks = tree.format.remarks?.(tree, node) ?? [];
    if (isContainer(kind)) {
      if (tree.after(node) === node + 1 && tree.format.traits.isData)
        output.text(kind === Kind.Array ? ': []' : ': {}');
    } else if (preview !== undefined) {
      if (preview) output.text(`: ${oneLine(preview)}`);
    } else {
      const hasQuotes = isQuoted(kind);
      output.text(hasQuotes ? ': "' : ': ');
      for (const piece of tree.textPieces(node))
        output.text(oneLine(hasQuotes ? piece.replace(/["\\]/g, '\\$&') : piece));
      if (hasQuotes) output.text('"');
    }
    output.text(remarks.length > 0 ? `  (${oneLine(remarks.join(', '))})\n` : '\n');
  }
}
