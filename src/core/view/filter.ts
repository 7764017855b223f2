import { bisect } from '../basics/bisect';
import type { Tree } from '../tree/format';
import { NO_NODE, type Node } from '../tree/kind';
import { lineage } from '../tree/relatives';

function includes(sorted: Float64Array, node: Node): boolean {
  return sorted[bisect(sorted.length, (index) => sorted[index] < node)] === node;
}

/** What a filtered tree shows beside the nodes that its search has named. */
export class Extras {
  /** What was just edited, and its ancestors, stay in sight under a filter that they do not match. */
  private edited: Node[] = [];
  /** The rows that were on screen before an edit stay until the search has run again. */
  private lingering: Node[] = [];

  clear(): void {
    this.edited = [];
    this.lingering = [];
  }

  keepEdited(tree: Tree, nodes: readonly Node[]): void {
    this.edited = [...new Set([...lineage(tree, nodes[0]), ...nodes])];
  }

  keepOnScreen(tree: Tree, nodes: readonly Node[]): void {
    this.edited = [];
    this.lingering = nodes.flatMap((node) => (node === NO_NODE ? [] : lineage(tree, node)));
  }

  /** The edited nodes that the search has not named, outermost first. */
  unmatched(named: Float64Array): Node[] {
    return this.edited.filter((node) => !includes(named, node));
  }

  /** All nodes to show, in document order. */
  addedTo(named: Float64Array, isSearching: boolean): Float64Array {
    if (!isSearching) this.lingering = [];
    const missing = [...new Set([...this.edited, ...this.lingering])].filter((node) => !includes(named, node));
    if (missing.length === 0) return named;
    const all = new Float64Array(named.length + missing.length);
    all.set(named);
    all.set(missing, named.length);
    return all.sort();
  }
}

/** Those of a container's children that a search has named. */
export function namedChildren(tree: Tree, named: Float64Array, parent: Node, limit: number): Node[] {
  const found: Node[] = [];
  const indexFrom = (node: Node): number => bisect(named.length, (index) => named[index] < node);
  const end = tree.after(parent);
  for (let node = named[indexFrom(parent + 1)]; node < end && found.length <= limit;) {
    found.push(node);
    node = named[indexFrom(tree.after(node))];
  }
  return found;
}
