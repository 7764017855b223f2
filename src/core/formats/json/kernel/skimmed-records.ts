import { bisect } from '../../../basics/bisect';
import { MAX_PROBLEMS } from '../../../basics/limits';
import type { Tree } from '../../../tree/format';
import { Field } from '../../../tree/index/block';
import { Kind, type Node } from '../../../tree/kind';
import type { DecodedBlock } from '../../../tree/decoded-block';
import {
  Cell,
  type MemberPath,
  Order,
  type RecordBatch,
  type Siblings,
  type PairCallback,
  type SpellingCallback,
  Verdict,
} from '../../../tree/record-batch';
import { Char, isDigit, isOpener } from '../characters';
import { dialectOf } from '../dialect';
import { type Kernel, threadKernel } from './kernel';
import { type BlockSummary, Smoother } from './smoothing';

/**
 * Implements `RecordBatch` with the kernel, so that filters and counts can read one member of many records without
 * decoding blocks. The kernel's `skim` finds the records, and assembly/columns.ts extracts and compares the member.
 * `recordsFrom` is the entry point.
 */

const encoder = new TextEncoder();
const HUGE_COUNT = 2 ** 30;
/** Matches the keys that the kernel cannot search for: the empty key, and keys that need an escape. */
const NEEDS_ESCAPE = /^$|["\\\p{Cc}]/u;

/** Records that the plain scanner has read, since the kernel could not. */
interface RefusedRecords {
  decoded: DecodedBlock;
  raw: Buffer;
  offset: number;
  /** For each of these records: its index in the batch, and its row in `decoded`. */
  places: [index: number, row: number][];
}

/**
 * The end of the leaf at `start`. Undefined for a container, and for a number with an exponent, which may be a smoothed
 * NaN.
 */
function endOfLeaf(input: Uint8Array, start: number): number | undefined {
  let at = start + 1;
  if (input[start] === Char.Quote) {
    for (; input[at] !== Char.Quote; at++) if (input[at] === Char.Backslash) at++;
    return at + 1;
  }
  if (isOpener(input[start])) return undefined;
  if (input[start] > Char.Colon) return start + (input[start + 4] === Char.E ? 5 : 4);
  while (isDigit(input[at]) || input[at] === Char.Dot) at++;
  return input[at] === Char.E || input[at] === Char.UpperE ? undefined : at;
}

class KernelRecords implements RecordBatch {
  readonly rows: Int32Array;

  constructor(
    private readonly kernel: Kernel,
    private readonly tree: Tree,
    readonly first: Node,
    readonly count: number,
    private readonly skimmed: number,
    readonly nextOffset: number | undefined,
    private readonly refused: RefusedRecords | undefined,
    /** The document's offset of the kernel's input. */
    private readonly offset: number,
  ) {
    this.rows = kernel.recordRows;
  }

  startsOf(verdicts: Uint8Array): number[] | undefined {
    if (this.refused) return undefined;
    const { recordStarts } = this.kernel;
    const starts: number[] = [];
    for (let index = 0; index < this.count; index++)
      if (verdicts[index] !== Verdict.No) starts.push(this.offset + recordStarts[index]);
    return starts;
  }

  column(path: MemberPath): Int32Array {
    const { exports, column } = this.kernel;
    exports.resetColumn();
    for (const step of path) {
      if (typeof step === 'number') exports.descendByIndex(Math.min(step, HUGE_COUNT));
      else if (!NEEDS_ESCAPE.test(step) && this.loadOperand(step) >= 0) exports.descendByKey(Buffer.byteLength(step));
      else return column.fill(Cell.Unsure, 0, this.count);
    }
    const { refused } = this;
    if (refused) for (const [index, row] of refused.places) column[index] = this.valueInRefused(refused, row, path);
    return column;
  }

  compare(path: MemberPath, { kind, text }: { kind: Kind; text: string }): Uint8Array {
    const { exports, orders } = this.kernel;
    this.column(path);
    // Only a short number without an exponent is identified by its double. Any other is passed as very long.
    const length = kind !== Kind.Number ? this.loadOperand(text) : /e/i.test(text) ? HUGE_COUNT : text.length;
    if (length < 0) return orders.fill(Order.Unsure, 0, this.count);
    exports.compare(kind, length, Number(text));
    return orders;
  }

  tally(path: MemberPath, verdicts: Uint8Array, emit: SpellingCallback): void {
    const { exports, orders } = this.kernel;
    this.column(path);
    // The kernel may have skimmed past the last sibling that was wanted.
    orders.fill(Verdict.No, this.count, this.skimmed).set(verdicts.subarray(0, this.count));
    const groups = new Int32Array(exports.memory.buffer, exports.GROUPS.value, exports.group() * 3);
    verdicts.set(orders.subarray(0, this.count));
    const { input } = this.kernel;
    if (groups[2] > 0) emit(input, 0, 0, groups[2]);
    for (let at = 3; at < groups.length; at += 3) emit(input, groups[at], groups[at + 1], groups[at + 2]);
  }

  pair(path: MemberPath, other: MemberPath, verdicts: Uint8Array, emit: PairCallback): void {
    const { input } = this.kernel;
    const others = this.column(other).slice(0, this.count);
    const starts = this.column(path);
    for (let index = 0; index < this.count; index++) {
      const start = starts[index];
      if (verdicts[index] !== Verdict.Yes || start === Cell.Unsure || others[index] === Cell.Unsure) continue;
      const end = start === Cell.Missing ? start : endOfLeaf(input, start);
      if (end !== undefined && emit(input, start, end, others[index])) verdicts[index] = Verdict.No;
    }
  }

  /**
   * Copies text into the kernel's operand buffer. Returns its length in bytes, or -1 if it is too long or malformed.
   */
  private loadOperand(text: string): number {
    const { read, written } = encoder.encodeInto(text, this.kernel.operand);
    return read < text.length || /\p{Cs}/u.test(text) ? -1 : written;
  }

  /**
   * The column's entry for a record that the plain scanner read. A leaf without a problem is standard JSON, so its
   * bytes are copied back into the kernel's input to be compared there.
   */
  private valueInRefused({ decoded, raw, offset }: RefusedRecords, record: number, path: MemberPath): number {
    const { kinds, afters, valueStarts, ends, problems } = decoded;
    if (kinds[record] === Kind.Invalid) return Cell.Unsure;
    let row = record;
    for (const step of path) {
      const parent = row;
      if (kinds[parent] !== (typeof step === 'string' ? Kind.Object : Kind.Array)) return Cell.Missing;
      for (let child = parent + 1, index = 0; child < afters[parent]; child = afters[child], index++) {
        if (step !== (typeof step === 'string' ? this.tree.reader.key(decoded, child, step.length + 1) : index))
          continue;
        if (row !== parent) return Cell.Unsure;
        row = child;
      }
      if (row === parent) return Cell.Missing;
    }
    const isUndamaged =
      problems.length < MAX_PROBLEMS && problems.every(({ node }) => node !== decoded.firstNode + row);
    if (!isUndamaged || row === record || kinds[row] < Kind.String || kinds[row] > Kind.Null) return Cell.Unsure;
    const [start, end] = [valueStarts[row] - offset, ends[row] - offset];
    this.kernel.input.set(raw.subarray(start, end), start);
    return start;
  }
}

/** Sums as many blocks as fit into the kernel's input, starting at the block of the first sibling. */
function windowAt(
  tree: Tree,
  { node, end }: Siblings,
  capacity: number,
): { offset: number; depth: number; block: BlockSummary } {
  const { index } = tree;
  const cursor = index.atNode(node);
  const { offset, depth } = cursor;
  const block = { bytes: 0, depthChange: 0, errors: 0, warnings: 0, asides: 0, irregular: 0 };
  for (; !cursor.atEnd && cursor.node < end && block.bytes + cursor.get(Field.Bytes) <= capacity; cursor.next()) {
    // The last block closes the top level, which smoothing does not.
    if (cursor.endNode === index.end.node && block.irregular + cursor.get(Field.Irregular) > 0) break;
    block.bytes += cursor.get(Field.Bytes);
    block.depthChange += cursor.get(Field.DepthChange);
    block.errors += cursor.get(Field.Errors);
    block.warnings += cursor.get(Field.Warnings);
    block.asides += cursor.get(Field.Asides);
    block.irregular += cursor.get(Field.Irregular);
  }
  return { offset, depth, block };
}

let rawBuffer: Buffer | undefined;

export function recordsFrom(tree: Tree, siblings: Siblings): RecordBatch | undefined {
  const kernel = threadKernel();
  if (!kernel) return undefined;
  const { input, exports, recordStarts, recordRows } = kernel;
  const { offset, depth, block } = windowAt(tree, siblings, input.length);
  const from = siblings.offset - offset;
  if (from >= block.bytes) return undefined;
  let refused: RefusedRecords | undefined;
  if (block.irregular) {
    const raw = (rawBuffer ??= Buffer.allocUnsafe(input.length)).subarray(0, block.bytes);
    const smoother = new Smoother(kernel, tree.bytes, dialectOf(tree));
    if (!smoother.canTry(block, depth)) return undefined;
    tree.bytes.source.read(raw, offset);
    if (!smoother.smooth(raw, offset, depth, block)) return undefined;
    refused = { decoded: smoother.refused, raw, offset, places: [] };
    if (!writePlaceholders(input, refused, siblings)) return undefined;
  } else {
    tree.bytes.source.read(input.subarray(from, block.bytes), siblings.offset);
  }

  const count = exports.skim(from, block.bytes, siblings.isKeyed);
  if (refused) countPlaceholderNodes(kernel, refused, count, from);
  const nextOffset = recordStarts[count] < 0 ? undefined : offset + recordStarts[count];
  const wanted = bisect(count, (index) => siblings.node + recordRows[index] < siblings.end);
  if (wanted === 0) return undefined;
  return new KernelRecords(
    kernel,
    tree,
    siblings.node,
    wanted,
    count,
    wanted < count ? undefined : nextOffset,
    refused,
    offset,
  );
}

/** Writes `[]` into the input for each record that the plain scanner read. False if the siblings lie inside one. */
function writePlaceholders(input: Uint8Array, { decoded, offset }: RefusedRecords, siblings: Siblings): boolean {
  for (let row = 0; row < decoded.count; row = decoded.afters[row]) {
    const start = decoded.valueStarts[row];
    if (start < siblings.offset && decoded.ends[row] > siblings.offset) return false;
    input.set([Char.OpenArray, Char.CloseArray], start - offset);
  }
  return true;
}

/** Corrects `recordRows` by the true number of nodes of each `[]` placeholder, and fills in `places`. */
function countPlaceholderNodes(
  { recordStarts, recordRows }: Kernel,
  { decoded, offset, places }: RefusedRecords,
  count: number,
  from: number,
): void {
  let row = 0;
  while (row < decoded.count && decoded.valueStarts[row] - offset < from) row = decoded.afters[row];
  for (let index = 0, extra = 0; index <= count && (row < decoded.count || extra > 0); index++) {
    recordRows[index] += extra;
    if (index === count || row === decoded.count || recordStarts[index] !== decoded.valueStarts[row] - offset) continue;
    places.push([index, row]);
    extra += decoded.afters[row] - row - 1;
    row = decoded.afters[row];
  }
}
