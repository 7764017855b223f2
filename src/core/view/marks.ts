import { bisect } from '../basics/bisect';
import type { KeptRange } from '../bytes/splices';
import { NO_NODE, type Node } from '../tree/kind';

/** What a schema says is wrong with a node. */
export interface Mark {
  severity: 'error' | 'warning';
  message: string;
}

const FIRST_CAPACITY = 64;

/**
 * A list of marks in document order, each with its node and a number of the owner's choosing, such as its cause. The
 * list is append-only, so the `nodes` and `numbers` arrays that jobs share stay valid.
 */
export class Marks<Own extends Mark = Mark> {
  readonly all: Own[] = [];
  private nodeStore = new Float64Array(new SharedArrayBuffer(FIRST_CAPACITY * 8));
  private numberStore = new Uint32Array(new SharedArrayBuffer(FIRST_CAPACITY * 4));

  get nodes(): Float64Array {
    return this.nodeStore.subarray(0, this.all.length);
  }

  get numbers(): Uint32Array {
    return this.numberStore.subarray(0, this.all.length);
  }

  add(node: Node, mark: Own, number = 0): void {
    const { length } = this.all;
    if (length === this.nodeStore.length) {
      const { nodes, numbers } = this;
      this.nodeStore = new Float64Array(new SharedArrayBuffer(length * 16));
      this.numberStore = new Uint32Array(new SharedArrayBuffer(length * 8));
      this.nodeStore.set(nodes);
      this.numberStore.set(numbers);
    }
    this.nodeStore[length] = node;
    this.numberStore[length] = number;
    this.all.push(mark);
  }

  /** Copies the marks of `other` for a run of nodes that has moved from `from` to `to`. */
  addFrom(other: Marks<Own>, { from, to, length }: KeptRange): void {
    for (let index = other.indexFrom(from), end = other.indexFrom(from + length); index < end; index++)
      this.add(other.nodeStore[index] - from + to, other.all[index], other.numberStore[index]);
  }

  /** Up to `limit` of the marks at the nodes in `[from, to)`. */
  within(from: Node, to: Node, limit: number): Own[] {
    const first = this.indexFrom(from);
    return this.all.slice(first, Math.min(first + limit, this.indexFrom(to)));
  }

  /** The nearest marked node on each side of `node`, and the first and last marked nodes, for wrapping around. */
  around(node: Node): Node[] {
    const { nodes } = this;
    const indices = [0, this.indexFrom(node) - 1, this.indexFrom(node + 1), nodes.length - 1];
    return indices.map((index) => nodes[index] ?? NO_NODE).filter((each) => each !== NO_NODE);
  }

  private indexFrom(node: Node): number {
    return bisect(this.all.length, (index) => this.nodeStore[index] < node);
  }
}
