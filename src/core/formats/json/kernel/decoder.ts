import { MAX_DEPTH } from '../../../basics/limits';
import type { Source } from '../../../bytes/source';
import type { Block } from '../../../tree/index/block';
import { ELSEWHERE, type NodeTable } from '../../../tree/node-table';
import { threadKernel } from './kernel';

/** Fills a table from a block of standard JSON with the kernel. It declines one that ends in a huge token. */
export function decodeRegular(source: Source, table: NodeTable, block: Block): boolean {
  const kernel = threadKernel();
  if (!kernel) return false;
  const { exports, input } = kernel;
  if (block.bytes > input.length || block.nodes + MAX_DEPTH >= exports.ROW_CAPACITY.value) return false;
  source.read(table.reserveRaw(block.bytes), table.offset);
  input.set(table.raw);
  const count = exports.decode(block.bytes, table.offset, table.firstDepth);
  const { buffer } = exports.memory;
  table.reserve(count);
  table.kinds.set(new Uint8Array(buffer, exports.ROW_KINDS.value, count));
  table.depths.set(new Uint16Array(buffer, exports.ROW_DEPTHS.value, count));
  table.starts.set(new Float64Array(buffer, exports.ROW_STARTS.value, count));
  table.keyEnds.set(new Float64Array(buffer, exports.ROW_KEY_ENDS.value, count));
  table.valueStarts.set(new Float64Array(buffer, exports.ROW_VALUE_STARTS.value, count));
  table.ends.set(new Float64Array(buffer, exports.ROW_ENDS.value, count));
  table.afters.set(new Int32Array(buffer, exports.ROW_AFTERS.value, count));
  const inherited = new Float64Array(buffer, exports.INHERITED_ENDS.value);
  for (let index = 0; inherited[index] !== ELSEWHERE; index++) {
    table.inheritedEnds.set(table.firstDepth - 1 - index, inherited[index]);
  }
  table.count = count;
  table.endOffset = table.offset + block.bytes;
  return true;
}
