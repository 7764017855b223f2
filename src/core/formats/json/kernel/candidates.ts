import type { Tree } from '../../../tree/format';
import { Field } from '../../../tree/index/block';
import type { Node } from '../../../tree/kind';
import { dialectOf } from '../dialect';
import { type Kernel, threadKernel } from './kernel';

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

/** The dotted capital I, and the dot of its small form. They are rare, and would end an anchor at every i. */
const DOTS = ['\u0130', '\u0307'];

/**
 * The nodes from `from` up to `to` that may hold some literal text. It skips through the bytes, stopping only at the
 * text itself or at an escape that spells one of its characters, so blocks with neither are never decoded. A thread
 * runs one such search at a time.
 */
function* skipThrough(kernel: Kernel, tree: Tree, from: Node, to: Node, forms: string[][]): Generator<Node, void> {
  const { exports } = kernel;
  const undotted = forms.map((all) => all.filter((form) => !DOTS.some((dot) => form.includes(dot))));
  const anchors = [forms, undotted.map((some, index) => (some.length > 0 ? some : forms[index]))].map(anchorOf);
  const mayDiffer = anchors[0].bits.length !== anchors[1].bits.length;
  const input = kernel.bytesAt(exports.SEARCHED.value, exports.INPUT_CAPACITY.value);
  const overlap = exports.PATTERN_CAPACITY.value;

  const startOf = (node: Node): number => (node < tree.nodeCount ? tree.start(node) : tree.index.end.offset);
  const end = startOf(to);
  for (let offset = startOf(from); offset < end;) {
    const inputStart = offset;
    const read = tree.bytes.source.read(input.subarray(0, end - inputStart + overlap), inputStart);
    const limit = Math.min(end - inputStart, read < input.length ? read : read - overlap);
    const text = Buffer.from(input.buffer, input.byteOffset, read);
    const { bits, values } = anchors[mayDiffer && !DOTS.some((dot) => text.includes(dot)) ? 1 : 0];
    const length = Math.min(bits.length, overlap);
    kernel.bytesAt(exports.PATTERN_BITS.value).set(bits.slice(0, length));
    kernel.bytesAt(exports.PATTERN_VALUES.value).set(values.slice(0, length));
    while (offset < inputStart + limit) {
      const index = length === 0 ? offset - inputStart : exports.find(offset - inputStart, limit, length);
      if (index < 0) break;
      const node = tree.nodeFrom(inputStart + index);
      yield node;
      offset = startOf(node + 1);
    }
    offset = Math.max(offset, inputStart + limit);
  }
}

/** Where a block has problems, a value's text may be other than its bytes, so each of its nodes is a candidate. */
function* byBlocks(tree: Tree, from: Node, to: Node, forms: string[][]): Generator<Node, void> {
  const kernel = dialectOf(tree).json5 ? undefined : threadKernel();
  const wanted = kernel?.bytesAt(kernel.exports.WANTED_UNITS.value, 2 ** 16 / 8).fill(0) ?? [];
  for (const unit of forms.flat().join('').split('')) wanted[unit.charCodeAt(0) >> 3] |= 1 << (unit.charCodeAt(0) & 7);
  for (let node = from; node < to;) {
    const cursor = tree.index.atNode(node);
    if (kernel) cursor.forward((span) => span.node < to && span.get(Field.Errors) + span.get(Field.Warnings) === 0);
    const soundEnd = Math.min(to, cursor.node);
    if (kernel && soundEnd > node) yield* skipThrough(kernel, tree, node, soundEnd, forms);
    const end = cursor.atEnd ? to : Math.min(to, cursor.endNode);
    for (node = Math.max(node, soundEnd); node < end; node++) yield node;
  }
}

/** The text after a record lies behind its last descendant, so in a log a record comes before any of those. */
export function* candidates(tree: Tree, from: Node, to: Node, forms: string[][]): Generator<Node, void> {
  if (!dialectOf(tree).lines || tree.index.asides === 0) return yield* byBlocks(tree, from, to, forms);
  let last = from - 1;
  for (const node of byBlocks(tree, from, to, forms)) {
    let record = node;
    while (tree.level(record) > 1) record = tree.parent(record);
    if (record > last && record < node) yield record;
    last = node;
    yield node;
  }
}
