import { bisect } from '../basics/bisect';
import type { Tree } from '../tree/format';
import { NO_NODE, type Node } from '../tree/kind';
import { lineage, nextSibling, previousSibling } from '../tree/relatives';

const NEARBY_STEP = 5;

function includes(sorted: Float64Array, node: Node): boolean {
  return sorted[bisect(sorted.length, (index) => sorted[index] < node)] === node;
}

/**
 * The rows that a filtered tree shows besides the matches and their ancestors, so that an edit does not make rows
 * vanish under the user, and so that the user can see what surrounds a match. `matched` is always the search's `Matches.shown`: those nodes, in document order.
 */
export class ExtraRows {
  /** The nodes just edited, and their ancestors. They stay visible even if they do not match the filter. */
  private edited: Node[] = [];
  /** The rows that were on screen before an edit stay until the search has run again. */
  private shownBeforeEdit: Node[] = [];

  /** The records that were asked for as the neighbours of others. */
  private nearby = new Set<Node>();

  clear(): void {
    this.nearby.clear();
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

  /** Adds the next few siblings on each side of a record, beyond those that were added before. */
  showAround(tree: Tree, record: Node): void {
    for (const step of [previousSibling, nextSibling]) {
      let added = 0;
      for (let node = step(tree, record); node !== NO_NODE && added < NEARBY_STEP; node = step(tree, node)) {
        if (!this.nearby.has(node)) added++;
        this.nearby.add(node);
      }
    }
  }

  isNearby(node: Node): boolean {
    return this.nearby.has(node);
  }

  renumberNearby(follow: ((node: Node) => Node) | undefined): void {
    this.nearby = new Set(follow ? [...this.nearby].map(follow) : []);
    this.nearby.delete(NO_NODE);
  }

  /** The edited nodes that are not in `matched`, outermost first. */
  unmatched(matched: Float64Array): Node[] {
    return this.edited.filter((node) => !includes(matched, node));
  }

  /** All nodes to show: `matched` and the extra rows, in document order. */
  addedTo(matched: Float64Array, isSearching: boolean): Float64Array {
    if (!isSearching) this.shownBeforeEdit = [];
    const missing = [
      ...new Set([...this.edited, ...this.shownBeforeEdit, ...(matched.length > 0 ? this.nearby : [])]),
    ].filter((node) => !includes(matched, node));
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
