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
  type TakePair,
  type TakeSpelling,
  Verdict,
} from '../../../tree/records';
import { Char, isDigit, isOpener } from '../characters';
import { dialectOf } from '../dialect';
import { type Kernel, threadKernel } from './kernel';
import { type Smoothable, Smoother } from './smoothing';

const encoder = new TextEncoder();
const MOST_ENTRIES = 2 ** 30;
/** What a key cannot hold without an escape. */
const NEEDS_ESCAPE = /^$|["\\\p{Cc}]/u;

/** Records that the plain scanner has read, since the kernel could not. */
interface Rest {
  table: DecodedBlock;
  raw: Buffer;
  offset: number;
  /** For each: its index among all records, and its row in the table. */
  places: [index: number, row: number][];
}

/** Undefined for a container, and for a number with an exponent, which may stand for NaN. */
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
    private readonly rest: Rest | undefined,
  ) {
    this.rows = kernel.recordRows;
  }

  column(path: MemberPath): Int32Array {
    const { exports, column } = this.kernel;
    exports.resetColumn();
    for (const step of path) {
      if (typeof step === 'number') exports.descendByIndex(Math.min(step, MOST_ENTRIES));
      else if (!NEEDS_ESCAPE.test(step) && this.load(step) >= 0) exports.descendByKey(Buffer.byteLength(step));
      else return column.fill(Cell.Unsure, 0, this.count);
    }
    const { rest } = this;
    if (rest) for (const [index, row] of rest.places) column[index] = this.valueInRest(rest, row, path);
    return column;
  }

  compare(path: MemberPath, { kind, text }: { kind: Kind; text: string }): Uint8Array {
    const { exports, orders } = this.kernel;
    this.column(path);
    // Only a short number without an exponent is known by its double.
    const length = kind !== Kind.Number ? this.load(text) : /e/i.test(text) ? MOST_ENTRIES : text.length;
    if (length < 0) return orders.fill(Order.Unsure, 0, this.count);
    exports.compare(kind, length, Number(text));
    return orders;
  }

  tally(path: MemberPath, verdicts: Uint8Array, take: TakeSpelling): void {
    const { exports, orders } = this.kernel;
    this.column(path);
    // The kernel may have skimmed past the last sibling that was wanted.
    orders.fill(Verdict.No, this.count, this.skimmed).set(verdicts.subarray(0, this.count));
    const groups = new Int32Array(exports.memory.buffer, exports.GROUPS.value, exports.group() * 3);
    verdicts.set(orders.subarray(0, this.count));
    const { input } = this.kernel;
    if (groups[2] > 0) take(input, 0, 0, groups[2]);
    for (let at = 3; at < groups.length; at += 3) take(input, groups[at], groups[at + 1], groups[at + 2]);
  }

  pair(path: MemberPath, other: MemberPath, verdicts: Uint8Array, take: TakePair): void {
    const { input } = this.kernel;
    const others = this.column(other).slice(0, this.count);
    const starts = this.column(path);
    for (let index = 0; index < this.count; index++) {
      const start = starts[index];
      if (verdicts[index] !== Verdict.Yes || start === Cell.Unsure || others[index] === Cell.Unsure) continue;
      const end = start === Cell.Missing ? start : endOfLeaf(input, start);
      if (end !== undefined && take(input, start, end, others[index])) verdicts[index] = Verdict.No;
    }
  }

  /** Makes some text the operand, and returns its length in bytes, or -1 if it cannot be one. */
  private load(text: string): number {
    const { read, written } = encoder.encodeInto(text, this.kernel.operand);
    return read < text.length || /\p{Cs}/u.test(text) ? -1 : written;
  }

  /** A leaf without a problem is standard JSON, so its bytes go back into the input. */
  private valueInRest({ table, raw, offset }: Rest, record: number, path: MemberPath): number {
    const { kinds, afters, valueStarts, ends, problems } = table;
    if (kinds[record] === Kind.Invalid) return Cell.Unsure;
    let row = record;
    for (const step of path) {
      const parent = row;
      if (kinds[parent] !== (typeof step === 'string' ? Kind.Object : Kind.Array)) return Cell.Missing;
      for (let child = parent + 1, index = 0; child < afters[parent]; child = afters[child], index++) {
        if (step !== (typeof step === 'string' ? this.tree.reader.key(table, child, step.length + 1) : index)) continue;
        if (row !== parent) return Cell.Unsure;
        row = child;
      }
      if (row === parent) return Cell.Missing;
    }
    const isSound = problems.length < MAX_PROBLEMS && problems.every(({ node }) => node !== table.firstNode + row);
    if (!isSound || row === record || kinds[row] < Kind.String || kinds[row] > Kind.Null) return Cell.Unsure;
    const [start, end] = [valueStarts[row] - offset, ends[row] - offset];
    this.kernel.input.set(raw.subarray(start, end), start);
    return start;
  }
}

/** The blocks from a node's on that fit into the kernel, as one. */
function windowAt(
  tree: Tree,
  { node, end }: Siblings,
  capacity: number,
): { offset: number; depth: number; block: Smoothable } {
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

let store: Buffer | undefined;

export function recordsFrom(tree: Tree, siblings: Siblings): RecordBatch | undefined {
  const kernel = threadKernel();
  if (!kernel) return undefined;
  const { input, exports, recordStarts, recordRows } = kernel;
  const { offset, depth, block } = windowAt(tree, siblings, input.length);
  const from = siblings.offset - offset;
  if (from >= block.bytes) return undefined;
  let rest: Rest | undefined;
  if (block.irregular) {
    const raw = (store ??= Buffer.allocUnsafe(input.length)).subarray(0, block.bytes);
    const smoother = new Smoother(kernel, tree.bytes, dialectOf(tree));
    if (!smoother.knows(block, depth)) return undefined;
    tree.bytes.source.read(raw, offset);
    if (!smoother.smooth(raw, offset, depth, block)) return undefined;
    rest = { table: smoother.rest, raw, offset, places: [] };
    if (!standIn(input, rest, siblings)) return undefined;
  } else {
    tree.bytes.source.read(input.subarray(from, block.bytes), siblings.offset);
  }

  const count = exports.skim(from, block.bytes, siblings.isKeyed);
  if (rest) placeRest(kernel, rest, count, from);
  const nextOffset = recordStarts[count] < 0 ? undefined : offset + recordStarts[count];
  const wanted = bisect(count, (index) => siblings.node + recordRows[index] < siblings.end);
  if (wanted === 0) return undefined;
  return new KernelRecords(kernel, tree, siblings.node, wanted, count, wanted < count ? undefined : nextOffset, rest);
}

/** Puts an empty array for each record that the plain scanner has read. False if the siblings lie inside one. */
function standIn(input: Uint8Array, { table, offset }: Rest, siblings: Siblings): boolean {
  for (let row = 0; row < table.count; row = table.afters[row]) {
    const start = table.valueStarts[row];
    if (start < siblings.offset && table.ends[row] > siblings.offset) return false;
    input.set([Char.OpenArray, Char.CloseArray], start - offset);
  }
  return true;
}

/** Gives the stand-ins their true number of nodes. */
function placeRest(
  { recordStarts, recordRows }: Kernel,
  { table, offset, places }: Rest,
  count: number,
  from: number,
): void {
  let row = 0;
  while (row < table.count && table.valueStarts[row] - offset < from) row = table.afters[row];
  for (let index = 0, extra = 0; index <= count && (row < table.count || extra > 0); index++) {
    recordRows[index] += extra;
    if (index === count || row === table.count || recordStarts[index] !== table.valueStarts[row] - offset) continue;
    places.push([index, row]);
    extra += table.afters[row] - row - 1;
    row = table.afters[row];
  }
}
