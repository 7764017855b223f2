import { bisect } from '../../basics/bisect';
import { NO_NODE, type Node } from '../kind';

/** A node that an edit changed, with the node count of its subtree before and after. `after` is 0 for a deletion. */
export interface Resize {
  node: Node;
  before: number;
  after: number;
}

/**
 * Maps old node numbers to new ones after an edit that only deletes nodes or changes their insides. For example, if the
 * subtree at node 5 grows from 1 node to 3, node 5 stays and node 6 becomes node 8.
 */
export class Renumbering {
  private readonly resizes: Resize[] = [];
  /** `shifts[n]` is the growth of the first n resizes. */
  private readonly shifts = [0];

  constructor(resizes: readonly Resize[]) {
    for (const resize of resizes.toSorted((a, b) => a.node - b.node)) {
      const last = this.resizes.at(-1);
      if (last && resize.node < last.node + last.before) continue;
      this.shifts.push(this.addedNodes + resize.after - resize.before);
      this.resizes.push(resize);
    }
  }

  get addedNodes(): number {
    return this.shifts[this.resizes.length];
  }

  get shiftsNothing(): boolean {
    return this.shifts.every((shift) => shift === 0);
  }

  get deletes(): boolean {
    return this.resizes.some(({ after }) => after === 0);
  }

  /** The renumbering for undoing the edit. Undefined after a deletion, whose undo adds nodes without an old number. */
  get inverse(): Renumbering | undefined {
    if (this.deletes) return undefined;
    return new Renumbering(
      this.resizes.map(({ node, before, after }, index) => ({
        node: node + this.shifts[index],
        before: after,
        after: before,
      })),
    );
  }

  /** A node's new number. NO_NODE if it was deleted, and undefined if it lay inside a changed node. */
  map(node: Node): Node | undefined {
    const { resizes } = this;
    const passed = bisect(resizes.length, (index) => resizes[index].node + resizes[index].before <= node);
    const around = resizes.at(passed);
    if (!around || node < around.node) return node + this.shifts[passed];
    if (around.after === 0) return NO_NODE;
    return node === around.node ? node + this.shifts[passed] : undefined;
  }
}
