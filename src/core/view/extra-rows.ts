import { bisect } from '../basics/bisect';
import type { Tree } from '../tree/format';
import { NO_NODE, type Node } from '../tree/kind';
import { lineage } from '../tree/relatives';

function includes(sorted: Float64Array, node: Node): boolean {
  return sorted[bisect(sorted.length, (index) => sorted[index] < node)] === node;
}

/**
 * The rows that a filtered tree shows besides the matches and their ancestors, so that an edit does not make rows
 * vanish under the user. `matched` is always the search's `Matches.shown`: those nodes, in document order.
 */
export class ExtraRows {
  /** The nodes just edited, and their ancestors. They stay visible even if they do not match the filter. */
  private edited: Node[] = [];
  /** The rows that were on screen before an edit stay until the search has run again. */
  private shownBeforeEdit: Node[] = [];

  clear(): void {
    this.edited = [];
    this.shownBeforeEdit = [];
  }

  keepEdited(tree: Tree, nodes: readonly Node[]): void {
    this.edited = [...new Set([...lineage(tree, nodes[0]), ...nodes])];
  }

  keepOnScreen(tree: Tree, nodes: readonly Node[]): void {
    this.edited = [];
    this.shownBeforeEdit = nodes.flatMap((node) => (node === NO_NODE ? [] : lineage(tree, node)));
  }

  /** The edited nodes that are not in `matched`, outermost first. */
  unmatched(matched: Float64Array): Node[] {
    return this.edited.filter((node) => !includes(matched, node));
  }

  /** All nodes to show: `matched` and the extra rows, in document order. */
  addedTo(matched: Float64Array, isSearching: boolean): Float64Array {
    if (!isSearching) this.shownBeforeEdit = [];
    const missing = [...new Set([...this.edited, ...this.shownBeforeEdit])].filter((node) => !includes(matched, node));
    if (missing.length === 0) return matched;
    const all = new Float64Array(matched.length + missing.length);
    all.set(matched);
    all.set(missing, matched.length);
    return all.sort();
  }
}

/** The children of `parent` that are in `matched`. It stops at `limit` + 1, so the caller can detect too many. */
export function matchedChildren(tree: Tree, matched: Float64Array, parent: Node, limit: number): Node[] {
  const found: Node[] = [];
  const indexFrom = (node: Node): number => bisect(matched.length, (index) => matched[index] < node);
  const end = tree.after(parent);
  for (let node = matched[indexFrom(parent + 1)]; node < end && found.length <= limit;) {
    found.push(node);
    node = matched[indexFrom(tree.after(node))];
  }
  return found;
}
