import { bisect } from '../basics/bisect';
import { MAX_SELECTED } from '../basics/limits';
import type { Tree } from '../tree/format';
import { NO_NODE, type Node } from '../tree/kind';
import { lineage, nextSibling, previousSibling } from '../tree/relatives';

const NEARBY_STEP = 5;

type Span = [first: Node, last: Node];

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
  /** Those records as runs of siblings, the latest first, and the record that this one was made around. */
  private spans: Span[] = [];
  private lastCentre: Node = NO_NODE;

  clear(): void {
    this.nearby.clear();
    this.spans = [];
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

  /** Widens the span around a record by a few siblings on each side. */
  showAround(tree: Tree, record: Node): void {
    const around = this.spans.find(
      ([first, last]) => first <= record && record <= last && tree.parent(first) === tree.parent(record),
    );
    const isRepeat = around !== undefined && this.lastCentre === record;
    const span = [previousSibling, nextSibling].map((step, side) => {
      let node = isRepeat ? around[side] : record;
      for (let added = 0; added < NEARBY_STEP && step(tree, node) !== NO_NODE; added++) node = step(tree, node);
      return node;
    });
    this.lastCentre = record;
    this.setSpans(tree, [span as Span, ...this.spans]);
  }

  isNearby(node: Node): boolean {
    return this.nearby.has(node);
  }

  /** After a change, a span also has the records that have come in between its ends. */
  renumberNearby(tree: Tree, follow: ((node: Node) => Node) | undefined): void {
    const spans = this.spans.map(([first, last]) =>
      [...this.nearby]
        .filter((node) => node >= first && node <= last)
        .map((node) => follow?.(node) ?? NO_NODE)
        .filter((node) => node !== NO_NODE),
    );
    this.lastCentre = this.lastCentre === NO_NODE ? NO_NODE : (follow?.(this.lastCentre) ?? NO_NODE);
    this.setSpans(
      tree,
      spans.filter((nodes) => nodes.length > 0).map((nodes) => [Math.min(...nodes), Math.max(...nodes)]),
    );
  }

  private setSpans(tree: Tree, spans: Span[]): void {
    this.spans = spans;
    this.nearby = new Set();
    for (const [first, last] of spans)
      for (
        let node = first;
        node !== NO_NODE && node <= last && this.nearby.size < MAX_SELECTED;
        node = nextSibling(tree, node)
      )
        this.nearby.add(node);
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
