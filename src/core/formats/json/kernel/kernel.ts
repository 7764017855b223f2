import * as fs from 'node:fs';
import * as path from 'node:path';

type Constant = { readonly value: number };

/** The exports of assembly/index.ts, where each is explained. */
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
  ROW_DEPTHS: Constant;
  ROW_STARTS: Constant;
  ROW_KEY_ENDS: Constant;
  ROW_VALUE_STARTS: Constant;
  ROW_ENDS: Constant;
  ROW_AFTERS: Constant;
  INHERITED_ENDS: Constant;
  decode(length: number, offset: number, firstDepth: number): number;
  begin(offset: number, depth: number, blockSize: number, maxDepth: number, wholeLineBytes: number): void;
  validate(length: number): number;
  isComplete(): number;
  linesSinceCut(): number;
  find(from: number, to: number, length: number): number;
}

/** Who is told of the blocks that `validate` finds. */
export interface Validator {
  endBlock(offset: number, depth: number, lines: number): void;
}

/** The SIMD kernel. An instance reserves 10 GB of addresses, so all work in a thread shares one. */
export class Kernel {
  readonly exports: Exports;
  readonly input: Uint8Array;
  /** `validate` keeps state from call to call, which belongs to whoever began last. */
  validator: Validator | undefined;

  constructor(module: WebAssembly.Module) {
    const endBlock: Validator['endBlock'] = (offset, depth, lines) => this.validator?.endBlock(offset, depth, lines);
    this.exports = new WebAssembly.Instance(module, { validate: { endBlock } }).exports as unknown as Exports;
    this.input = this.bytesAt(this.exports.INPUT.value, this.exports.INPUT_CAPACITY.value);
  }

  bytesAt(address: number, length?: number): Uint8Array {
    return new Uint8Array(this.exports.memory.buffer, address, length);
  }
}

let made: { kernel: Kernel | undefined } | undefined;

function makeKernel(): Kernel | undefined {
  const code = fs.readFileSync(path.join(__dirname, 'kernel.wasm'));
  try {
    return new Kernel(new WebAssembly.Module(code));
  } catch {
    return undefined;
  }
}

/** Undefined where the system has no addresses left for one, or no SIMD. The plain twins then do its work. */
export function threadKernel(): Kernel | undefined {
  made ??= { kernel: makeKernel() };
  return made.kernel;
}
