import { Output } from '../../bytes/output';
import type { Node } from '../../tree/kind';
import { readNodes } from '../result/node-list';
import type { Result } from '../result/result';
import { eachIn } from '../result/rows';
import type { WriteContext } from '../scan';

/** About this much of the document is held while it is put in order. */
const WINDOW_BYTES = 2 ** 25;
const SAMPLED_ROWS = 64;
const MOST_WINDOW_ROWS = 2 ** 18;

/**
 * Writes each node of a result, with `before` ahead of it. The nodes of a sorted list lie all over the document, so they
 * are read a window at a time in the document's order, and written in their own.
 */
export function writeEach(
  writing: WriteContext,
  result: Result,
  write: (node: Node, output: Output) => void,
  before?: () => void,
): void {
  const { tree, output, onEntry } = writing;
  if (result.type !== 'listed' || result.nodes.spilled + result.nodes.held.length < 2)
    return eachIn(writing, result, (node) => {
      onEntry?.();
      before?.();
      write(node, output);
    });
  const [sample = []] = readNodes(result.nodes, SAMPLED_ROWS);
  const bytesEach =
    [...sample].reduce((total, node) => total + tree.end(node) - tree.start(node), 1) / Math.max(1, sample.length);
  for (const nodes of readNodes(result.nodes, Math.min(MOST_WINDOW_ROWS, Math.ceil(WINDOW_BYTES / bytesEach)))) {
    let held = Buffer.allocUnsafe(2 ** 16);
    let length = 0;
    const holding = new Output((bytes) => {
      if (length + bytes.length > held.length)
        held = Buffer.concat([held.subarray(0, length)], Math.ceil((length + bytes.length) * 1.5));
      held.set(bytes, length);
      length += bytes.length;
    });
    const [starts, ends] = [new Float64Array(nodes.length), new Float64Array(nodes.length)];
    for (const index of Uint32Array.from(nodes.keys()).sort((a, b) => nodes[a] - nodes[b])) {
      starts[index] = length + holding.length;
      write(nodes[index], holding);
      ends[index] = length + holding.length;
    }
    holding.flush();
    starts.forEach((start, index) => {
      onEntry?.();
      before?.();
      output.bytes(held, start, ends[index]);
    });
  }
}
