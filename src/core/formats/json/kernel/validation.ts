import { MAX_DEPTH, WHOLE_LINE_BYTES } from '../../../basics/limits';
import { LEVELS } from '../../../tree/index/block';
import { Char } from '../characters';
import type { Kernel } from './kernel';

/** The kernel works on this many bytes at a time, and may look as far past them. */
export const STRIDE = 64;
/** As an offset or a size that is never reached. */
export const FAR = 2 ** 53;

/** What the nodes at one depth are in. */
export const enum Context {
  InArray,
  InObject,
  AtTop,
  Unknown = 4,
}

/** White space after the end makes the kernel settle a last number or literal. Returns the length to validate. */
export function padInput(kernel: Kernel, length: number): number {
  const padded = length - (length % STRIDE) + STRIDE;
  kernel.bytesAt(kernel.exports.INPUT.value).fill(Char.Space, length, padded + STRIDE);
  return padded;
}

/** Validates the input as one block of whole lines. Returns the start of the stride that has a fault, if one has. */
export function validateLines(kernel: Kernel, length: number): number | undefined {
  const { exports } = kernel;
  kernel.validator = undefined;
  kernel.bytesAt(exports.KINDS.value)[1] = Context.AtTop;
  exports.begin(0, 1, FAR, MAX_DEPTH, WHOLE_LINE_BYTES);
  const padded = padInput(kernel, length);
  const valid = exports.validate(padded);
  return valid === padded && exports.isComplete() ? undefined : valid;
}

/** Takes the counts of the block that the kernel has just ended, which began at a depth. */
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
