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

type EndBlock = (offset: number, depth: number, lines: number) => void;

let compiled: WebAssembly.Module | undefined;

/** One instance of the SIMD kernel, with memory of its own. */
export class Kernel {
  readonly exports: Exports;
  readonly input: Uint8Array;

  constructor(endBlock: EndBlock = () => undefined) {
    compiled ??= new WebAssembly.Module(fs.readFileSync(path.join(__dirname, 'kernel.wasm')));
    this.exports = new WebAssembly.Instance(compiled, { validate: { endBlock } }).exports as unknown as Exports;
    this.input = this.bytesAt(this.exports.INPUT.value, this.exports.INPUT_CAPACITY.value);
  }

  bytesAt(address: number, length?: number): Uint8Array {
    return new Uint8Array(this.exports.memory.buffer, address, length);
  }
}
