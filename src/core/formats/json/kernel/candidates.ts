import type { Tree } from '../../../tree/format';
import type { Node } from '../../../tree/kind';
import { threadKernel } from './kernel';

interface Anchor {
  bits: number[];
  values: number[];
}

/** The longest run of characters that every unescaped match spells in the same number of bytes. */
function anchorOf(forms: string[][]): Anchor {
  const runs: Anchor[] = [{ bits: [], values: [] }];
  for (const variants of forms) {
    const spellings = variants.map((variant) => Buffer.from(variant));
    const [first] = spellings;
    // U+FFFD also stands for bytes that are not UTF-8.
    if (first.includes('\ufffd') || spellings.some(({ length }) => length !== first.length)) {
      runs.push({ bits: [], values: [] });
      continue;
    }
    first.forEach((byte, index) => {
      const bits = spellings.reduce((differing, spelling) => differing | (spelling[index] ^ byte), 0);
      runs[runs.length - 1].bits.push(bits);
      runs[runs.length - 1].values.push(byte | bits);
    });
  }
  return runs.reduce((longest, run) => (run.bits.length > longest.bits.length ? run : longest));
}

/**
 * The nodes from `from` up to `to` that may hold some literal text. It skips through the bytes, stopping only at the
 * text itself or at an escape that spells one of its characters, so blocks with neither are never decoded. A thread
 * runs one such search at a time.
 */
export function* candidates(tree: Tree, from: Node, to: Node, forms: string[][]): Generator<Node> {
  const kernel = threadKernel();
  const { bits, values } = anchorOf(forms);
  if (!kernel || bits.length === 0) {
    for (let node = from; node < to; node++) yield node;
    return;
  }
  const { exports } = kernel;
  const input = kernel.bytesAt(exports.SEARCHED.value, exports.INPUT_CAPACITY.value);
  const overlap = exports.PATTERN_CAPACITY.value;
  const length = Math.min(bits.length, overlap);
  kernel.bytesAt(exports.PATTERN_BITS.value).set(bits.slice(0, length));
  kernel.bytesAt(exports.PATTERN_VALUES.value).set(values.slice(0, length));
  const wanted = kernel.bytesAt(exports.WANTED_UNITS.value, 2 ** 16 / 8).fill(0);
  for (const unit of forms.flat().join('').split('')) wanted[unit.charCodeAt(0) >> 3] |= 1 << (unit.charCodeAt(0) & 7);

  const startOf = (node: Node): number => (node < tree.nodeCount ? tree.start(node) : tree.index.end.offset);
  const end = startOf(to);
  for (let offset = startOf(from); offset < end;) {
    const inputStart = offset;
    const read = tree.bytes.source.read(input, inputStart);
    const limit = Math.min(end - inputStart, read < input.length ? read : read - overlap);
    while (offset < inputStart + limit) {
      const index = exports.find(offset - inputStart, limit, length);
      if (index < 0) break;
      const node = tree.nodeFrom(inputStart + index);
      yield node;
      offset = startOf(node + 1);
    }
    offset = Math.max(offset, inputStart + limit);
  }
}
