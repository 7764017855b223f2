import { MAX_DEPTH, WHOLE_LINE_BYTES } from '../../../basics/limits';
import { LEVELS } from '../../../tree/index/block';
import { Char } from '../characters';
import type { Kernel } from './kernel';

/** Constants and small wrappers for calling the kernel's `validate` (assembly/validate.ts) and reading its results. */

/** The kernel works on this many bytes at a time, and may look as far past them. */
export const STRIDE = 64;
/** An offset or size that is never reached. */
export const UNREACHABLE = 2 ** 53;

/** The type of container that the nodes at one depth are in, as stored in the kernel's `KINDS`. */
export const enum ParentKind {
  InArray,
  InObject,
  AtTop,
  Unknown = 4,
}

/** Pads the input with spaces, so that the kernel finishes a last number or literal. Returns the length to validate. */
export function padInput(kernel: Kernel, length: number): number {
  const padded = length - (length % STRIDE) + STRIDE;
  kernel.bytesAt(kernel.exports.INPUT.value).fill(Char.Space, length, padded + STRIDE);
  return padded;
}

/** Validates the input as one block of whole lines. Returns the start of the first invalid stride, or undefined. */
export function validateLines(kernel: Kernel, length: number): number | undefined {
  const { exports } = kernel;
  kernel.blockListener = undefined;
  kernel.bytesAt(exports.KINDS.value)[1] = ParentKind.AtTop;
  exports.begin(0, 1, UNREACHABLE, MAX_DEPTH, WHOLE_LINE_BYTES);
  const padded = padInput(kernel, length);
  const valid = exports.validate(padded);
  return valid === padded && exports.isComplete() ? undefined : valid;
}

/** Reads and clears the node counts of the block that the kernel has just ended. The block began at `depth`. */
export function takeCounts(counts: Int32Array, depth: number): { lowest: number; nodes: number; levels: number[] } {
  let lowest = 1;
  while (lowest < depth && counts[lowest] === 0) lowest++;
  const levels: number[] = [];
  let nodes = 0;
  for (let level = lowest; level <= depth || counts[level] > 0 || levels.length < LEVELS; level++) {
    nodes += counts[level];
    counts[level] = 0;
    if (levels.length < LEVELS) levels.push(nodes);
  }
  return { lowest, nodes, levels };
}
