import { MAX_PROBLEMS } from '../basics/limits';
import { type Block, LEVELS, type Position } from './index/block';
import { isContainer, type Kind, type Node, type NodeProblem, type Problem } from './kind';

/** In `ends` and `afters`: the container ends in a later block. In `parents`: the parent is in an earlier block. */
export const ELSEWHERE = -1;

/** How a node differs from the plain case, where its key and a string's text are the bytes between quotes in `raw`. */
export const enum Flag {
  /** The key cannot be copied from `raw`, and must be read through the `Reader`. */
  OddKey = 1,
  /** The value is not spelled as standard JSON, or not in `raw`. A container's children have flags of their own. */
  Loose = 2,
  /** The string has escapes. */
  Escaped = 4,
  /** The text has characters outside ASCII. */
  Wide = 8,
}

export type RowColumns = Pick<
  DecodedBlock,
  'kinds' | 'flags' | 'depths' | 'keyNumbers' | 'starts' | 'keyEnds' | 'valueStarts' | 'ends' | 'afters'
>;

export function copyRows(from: RowColumns, to: RowColumns, count: number): void {
  to.kinds.set(from.kinds.subarray(0, count));
  to.flags.set(from.flags.subarray(0, count));
  to.depths.set(from.depths.subarray(0, count));
  to.keyNumbers.set(from.keyNumbers.subarray(0, count));
  to.starts.set(from.starts.subarray(0, count));
  to.keyEnds.set(from.keyEnds.subarray(0, count));
  to.valueStarts.set(from.valueStarts.subarray(0, count));
  to.ends.set(from.ends.subarray(0, count));
  to.afters.set(from.afters.subarray(0, count));
}

const NO_BYTES = Buffer.alloc(0);

/**
 * The nodes of one block as flat columns. A "row" here is an index into the columns (`node - firstNode`), not a row on
 * screen. A format's reader fills the columns, `Nodes` reads them, and one instance is reused for block after block.
 */
export class DecodedBlock {
  firstNode: Node = 0;
  firstDepth = 0;
  count = 0;
  /** The depth that the next node would have. */
  depth = 0;
  offset = 0;
  endOffset = 0;
  /** Whether the block is the document's last. */
  last = false;

  kinds: Uint8Array = new Uint8Array(0);
  flags: Uint8Array = new Uint8Array(0);
  depths: Uint16Array = new Uint16Array(0);
  /** A number shared only by rows with the same key, or 0 for none. `keys` caches the decoded keys by that number. */
  keyNumbers: Uint16Array = new Uint16Array(0);
  keys: (string | undefined)[] = [];
  /** Byte offsets. A node runs from `starts` to `ends`. Its key ends at `keyEnds`, which is `starts` without a key. */
  starts: Float64Array = new Float64Array(0);
  keyEnds: Float64Array = new Float64Array(0);
  valueStarts: Float64Array = new Float64Array(0);
  ends: Float64Array = new Float64Array(0);
  /** The row after a node's last descendant. */
  afters: Int32Array = new Int32Array(0);

  /** The block's bytes, where the scanner kept them. */
  raw: Buffer = NO_BYTES;
  problems: NodeProblem[] = [];
  errors = 0;
  warnings = 0;
  /**
   * Counts the asides: oddities that may run through a whole file, such as a log's prefixes. Only the first is kept.
   */
  asides = 0;
  firstAside: NodeProblem | undefined;
  /** See `Block.irregular`. */
  irregular = false;
  /** The block has problems or asides, and was decoded without them. */
  lacksProblems = false;
  /** The end offsets, by depth, of containers that began in an earlier block and end in this one. */
  readonly inheritedEnds = new Map<number, number>();
  /** Caches, by depth: the containers that began in an earlier block, and how many children precede this block. */
  readonly inheritedNodes = new Map<number, Node>();
  readonly inheritedChildren = new Map<number, number>();

  private store: Buffer = NO_BYTES;
  private readonly openRows: number[] = [];
  private links: { parents: Int32Array; indices: Int32Array } | undefined;

  get capacity(): number {
    return this.kinds.length;
  }

  /** Roughly how many bytes of memory this object holds. */
  get memoryBytes(): number {
    return this.capacity * 48 + this.store.length;
  }

  /** Empties the columns for the block that starts at `start`. */
  begin(start: Position): void {
    this.firstNode = start.node;
    this.firstDepth = this.depth = start.depth;
    this.offset = this.endOffset = start.offset;
    this.count = this.errors = this.warnings = this.asides = this.openRows.length = 0;
    this.firstAside = undefined;
    this.last = this.irregular = this.lacksProblems = false;
    this.raw = NO_BYTES;
    this.problems = [];
    this.links = undefined;
    this.inheritedEnds.clear();
    this.inheritedNodes.clear();
    this.inheritedChildren.clear();
  }

  /** Resizes `raw` to `length` bytes and returns it for the caller to fill. */
  reserveRaw(length: number): Buffer {
    if (this.store.length < length) this.store = Buffer.allocUnsafeSlow(length + (length >> 3));
    this.raw = this.store.subarray(0, length);
    return this.raw;
  }

  reserve(capacity: number): void {
    if (capacity <= this.capacity) return;
    const widen = <Column extends { set(from: Column): void }>(from: Column, to: Column): Column => {
      to.set(from);
      return to;
    };
    const length = capacity + (capacity >> 2) + 16;
    this.kinds = widen(this.kinds, new Uint8Array(length));
    this.flags = widen(this.flags, new Uint8Array(length));
    this.depths = widen(this.depths, new Uint16Array(length));
    this.keyNumbers = widen(this.keyNumbers, new Uint16Array(length));
    this.starts = widen(this.starts, new Float64Array(length));
    this.keyEnds = widen(this.keyEnds, new Float64Array(length));
    this.valueStarts = widen(this.valueStarts, new Float64Array(length));
    this.ends = widen(this.ends, new Float64Array(length));
    this.afters = widen(this.afters, new Int32Array(length));
  }

  /** Adds a node. A container stays open, and the nodes that follow go inside it, until `close` gives its end. */
  add(kind: Kind, start: number, keyEnd: number, valueStart: number, end = ELSEWHERE): void {
    if (this.count === this.capacity) this.reserve(this.count * 2 + 1);
    const row = this.count++;
    this.kinds[row] = kind;
    this.flags[row] = Flag.OddKey | Flag.Loose;
    this.depths[row] = this.depth;
    this.keyNumbers[row] = 0;
    this.starts[row] = start;
    this.keyEnds[row] = keyEnd;
    this.valueStarts[row] = valueStart;
    this.ends[row] = end;
    this.afters[row] = row + 1;
    if (isContainer(kind)) {
      this.afters[row] = ELSEWHERE;
      this.openRows.push(row);
      this.depth++;
    }
  }

  close(end: number): void {
    this.depth--;
    const row = this.openRows.pop();
    if (row === undefined) {
      this.inheritedEnds.set(this.depth, end);
    } else {
      this.ends[row] = end;
      this.afters[row] = this.count;
    }
  }

  /** Records a problem of the node that was added last, or of the one about to be. */
  report(problem: Problem, of: 'last' | 'next'): void {
    this.irregular = true;
    if (problem.severity === 'error') this.errors++;
    else this.warnings++;
    if ((problem.severity === 'error' ? this.errors : this.warnings) > MAX_PROBLEMS) return;
    this.problems.push(this.withNode(problem, of));
  }

  /** Returns the problem with a node attached: the node added last, or the next one to be added. */
  withNode(problem: Problem, of: 'last' | 'next'): NodeProblem {
    return { ...problem, node: this.firstNode + this.count - (of === 'last' ? 1 : 0) };
  }

  /**
   * The row to visit after `row` when looking for nodes no deeper than `level`. It skips subtrees that are too deep.
   */
  nextRowAtLevel(row: number, level: number): number {
    if (this.depths[row] < level) return row + 1;
    return this.afters[row] === ELSEWHERE ? this.count : this.afters[row];
  }

  /** Each node's parent row, and its index among the siblings that are in this block. */
  link(): { parents: Int32Array; indices: Int32Array } {
    if (this.links) return this.links;
    const parents = new Int32Array(this.count);
    const indices = new Int32Array(this.count);
    let lowest = Infinity;
    for (let row = 0; row < this.count; row++) {
      const depth = this.depths[row];
      let before = depth < lowest ? ELSEWHERE : row - 1;
      while (before !== ELSEWHERE && this.depths[before] > depth) before = parents[before];
      const isSibling = before !== ELSEWHERE && this.depths[before] === depth;
      parents[row] = isSibling ? parents[before] : before;
      indices[row] = isSibling ? indices[before] + 1 : 0;
      lowest = Math.min(lowest, depth);
    }
    this.links = { parents, indices };
    return this.links;
  }

  /** Makes the block's entry for the index. `markOf` gives the format's mark for a container that is still open. */
  summarize(lines: number, markOf: (row: number) => number): Block {
    const depths = this.depths.subarray(0, this.count);
    let lowest = this.firstDepth;
    for (let row = 0; row < depths.length; row++) if (depths[row] < lowest) lowest = depths[row];
    const levels = new Array<number>(LEVELS).fill(0);
    for (let row = 0; row < depths.length; row++) if (depths[row] - lowest < LEVELS) levels[depths[row] - lowest]++;
    for (let level = 1; level < LEVELS; level++) levels[level] += levels[level - 1];
    return {
      bytes: this.endOffset - this.offset,
      lines,
      nodes: this.count,
      depthChange: this.depth - this.firstDepth,
      lowest: lowest - this.firstDepth,
      levels,
      errors: this.errors,
      warnings: this.warnings,
      asides: this.asides,
      irregular: Number(this.irregular),
      opened: this.openRows.map(markOf),
    };
  }
}
