import { Output } from '../../bytes/output';
import type { Node } from '../../tree/kind';
import { readNodes } from '../result/node-list';
import type { Result } from '../result/result';
import { eachIn } from '../result/each-row';
import type { WriteContext } from '../scan';

/** The approximate size of one window: the nodes whose output is buffered while it is put in order. */
const WINDOW_BYTES = 2 ** 25;
const SAMPLED_ROWS = 64;
const MAX_WINDOW_ROWS = 2 ** 18;

/**
 * Calls `write` for each node of an exported result, and puts `writeSeparator`'s text ahead of each node's. The output
 * has the result's order. The nodes of a sorted list lie all over the document, and jumping between them is slow. So
 * each window of them is written to a buffer in document order, and copied out in the list's order.
 */
export function writeEach(
  context: WriteContext,
  result: Result,
  write: (node: Node, output: Output) => void,
  writeSeparator?: () => void,
): void {
  const { tree, output, onEntry } = context;
  if (result.type !== 'listed' || result.nodes.spilled + result.nodes.held.length < 2)
    return eachIn(context, result, (node) => {
      onEntry?.();
      writeSeparator?.();
      write(node, output);
    });
  const [sample = []] = readNodes(result.nodes, SAMPLED_ROWS);
  const averageNodeBytes =
    [...sample].reduce((total, node) => total + tree.end(node) - tree.start(node), 1) / Math.max(1, sample.length);
  for (const nodes of readNodes(result.nodes, Math.min(MAX_WINDOW_ROWS, Math.ceil(WINDOW_BYTES / averageNodeBytes)))) {
    let buffer = Buffer.allocUnsafe(2 ** 16);
    let length = 0;
    const bufferedOutput = new Output((bytes) => {
      if (length + bytes.length > buffer.length)
        buffer = Buffer.concat([buffer.subarray(0, length)], Math.ceil((length + bytes.length) * 1.5));
      buffer.set(bytes, length);
      length += bytes.length;
    });
    const [starts, ends] = [new Float64Array(nodes.length), new Float64Array(nodes.length)];
    for (const index of Uint32Array.from(nodes.keys()).sort((a, b) => nodes[a] - nodes[b])) {
      starts[index] = length + bufferedOutput.length;
      write(nodes[index], bufferedOutput);
      ends[index] = length + bufferedOutput.length;
    }
    bufferedOutput.flush();
    starts.forEach((start, index) => {
      onEntry?.();
      writeSeparator?.();
      output.bytes(buffer, start, ends[index]);
    });
  }
}
