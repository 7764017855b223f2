import * as fs from 'node:fs';
import * as path from 'node:path';
import type { Kind } from '../../../tree/kind';
import type { RowColumns } from '../../../tree/decoded-block';

/** Loads the WebAssembly kernel, whose source is in assembly/, and exposes its functions and buffers to TypeScript. */

const KEY_NUMBERS = 2 ** 12 + 1;

type Constant = { readonly value: number };

/** The exports of assembly/index.ts. Each is documented where it is defined. */
interface Exports {
  memory: WebAssembly.Memory;
  INPUT: Constant;
  INPUT_CAPACITY: Constant;
  COUNTS: Constant;
  KINDS: Constant;
  SEARCHED: Constant;
  PATTERN_BITS: Constant;
  PATTERN_VALUES: Constant;
  PATTERN_CAPACITY: Constant;
  WANTED_UNITS: Constant;
  ROW_CAPACITY: Constant;
  ROW_KINDS: Constant;
  ROW_FLAGS: Constant;
  ROW_DEPTHS: Constant;
  ROW_KEY_NUMBERS: Constant;
  ROW_STARTS: Constant;
  ROW_KEY_ENDS: Constant;
  ROW_VALUE_STARTS: Constant;
  ROW_ENDS: Constant;
  ROW_AFTERS: Constant;
  INHERITED_ENDS: Constant;
  GAPS: Constant;
  GAP: Constant;
  GUESSED: Constant;
  GUESSED_DEPTHS: Constant;
  NOTES: Constant;
  RECORD_STARTS: Constant;
  RECORD_ROWS: Constant;
  COLUMN: Constant;
  ORDERS: Constant;
  GROUPS: Constant;
  OPERAND: Constant;
  OPERAND_CAPACITY: Constant;
  smoothValues(length: number, depth: number): number;
  smoothLines(length: number): number;
  nextLine(from: number, length: number): number;
  forgetKeys(): number;
  noteCount(): number;
  skim(from: number, length: number, isKeyed: boolean): number;
  group(): number;
  resetColumn(): void;
  descendByKey(length: number): void;
  descendByIndex(index: number): void;
  compare(kind: Kind, length: number, number: number): void;
  wantCut(offset: number): void;
  decode(length: number, offset: number, firstDepth: number): number;
  begin(offset: number, depth: number, blockSize: number, maxDepth: number, wholeLineBytes: number): void;
  validate(length: number): number;
  isComplete(): number;
  linesSinceCut(): number;
  find(from: number, to: number, length: number): number;
}

/** Is notified of the end of each block that `validate` finds. */
export interface BlockListener {
  endBlock(offset: number, depth: number, lines: number): void;
}

/** An instance of the SIMD kernel. Each reserves 10 GB of address space, so all work in a thread shares one. */
export class Kernel {
  readonly exports: Exports;
  readonly input: Uint8Array;
  /** The owner of the state that `validate` keeps between calls, which is whoever called `begin` last. */
  blockListener: BlockListener | undefined;
  /** The columns of the block that was decoded last. */
  readonly rows: RowColumns;
  /** A cache of decoded keys, indexed by the kernel's current key numbers (see assembly/keys.ts). */
  keys: (string | undefined)[] = new Array<undefined>(KEY_NUMBERS).fill(undefined);
  readonly notes: Int32Array;
  readonly gaps: Int32Array;
  readonly recordStarts: Int32Array;
  readonly recordRows: Int32Array;
  readonly column: Int32Array;
  readonly orders: Uint8Array;
  readonly operand: Uint8Array;
  readonly inheritedEnds: Float64Array;

  constructor(module: WebAssembly.Module) {
    const endBlock: BlockListener['endBlock'] = (offset, depth, lines) =>
      this.blockListener?.endBlock(offset, depth, lines);
    this.exports = new WebAssembly.Instance(module, { validate: { endBlock } }).exports as unknown as Exports;
    this.input = this.bytesAt(this.exports.INPUT.value, this.exports.INPUT_CAPACITY.value);
    const { exports } = this;
    const { buffer } = exports.memory;
    const capacity = exports.ROW_CAPACITY.value;
    this.rows = {
      kinds: new Uint8Array(buffer, exports.ROW_KINDS.value, capacity),
      flags: new Uint8Array(buffer, exports.ROW_FLAGS.value, capacity),
      depths: new Uint16Array(buffer, exports.ROW_DEPTHS.value, capacity),
      keyNumbers: new Uint16Array(buffer, exports.ROW_KEY_NUMBERS.value, capacity),
      starts: new Float64Array(buffer, exports.ROW_STARTS.value, capacity),
      keyEnds: new Float64Array(buffer, exports.ROW_KEY_ENDS.value, capacity),
      valueStarts: new Float64Array(buffer, exports.ROW_VALUE_STARTS.value, capacity),
      ends: new Float64Array(buffer, exports.ROW_ENDS.value, capacity),
      afters: new Int32Array(buffer, exports.ROW_AFTERS.value, capacity),
    };
    this.notes = new Int32Array(buffer, exports.NOTES.value);
    this.recordStarts = new Int32Array(buffer, exports.RECORD_STARTS.value);
    this.recordRows = new Int32Array(buffer, exports.RECORD_ROWS.value);
    this.column = new Int32Array(buffer, exports.COLUMN.value);
    this.orders = this.bytesAt(exports.ORDERS.value);
    this.operand = this.bytesAt(exports.OPERAND.value, exports.OPERAND_CAPACITY.value);
    this.gaps = new Int32Array(buffer, exports.GAPS.value);
    this.inheritedEnds = new Float64Array(buffer, exports.INHERITED_ENDS.value);
  }

  bytesAt(address: number, length?: number): Uint8Array {
    return new Uint8Array(this.exports.memory.buffer, address, length);
  }
}

let cached: { kernel: Kernel | undefined } | undefined;

function makeKernel(): Kernel | undefined {
  const code = fs.readFileSync(path.join(__dirname, 'kernel.wasm'));
  try {
    return new Kernel(new WebAssembly.Module(code));
  } catch {
    return undefined;
  }
}

/**
 * This thread's kernel. Undefined if the system lacks SIMD or address space, in which case the plain scanner and
 * evaluator do the kernel's work.
 */
export function threadKernel(): Kernel | undefined {
  cached ??= { kernel: makeKernel() };
  return cached.kernel;
}
