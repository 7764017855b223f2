import type { Tree } from '../../../tree/format';
import type { Literal } from '../../../tree/kind';
import { type Kernel, threadKernel } from './kernel';

/** A byte pattern for the kernel's `find`. A byte matches position i if `(byte | bits[i]) === values[i]`. */
interface Anchor {
  bits: number[];
  values: number[];
}

/** The pattern for the longest run of characters that take the same number of bytes in every unescaped match. */
function anchorOf(literal: Literal): Anchor {
  const runs: Anchor[] = [{ bits: [], values: [] }];
  for (const variants of literal) {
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
 * Rare case variants of common letters, such as the dotted capital I and the Kelvin sign. Their lengths in bytes differ
 * from the letters', so they would cut every anchor short.
 */
const RARE = /[\u0130\u017f\u1c80-\u1c88\u2126\u212a\u212b]|\u0307/g;

/** A text with more bytes than this always uses its general anchor, so that windows need not overlap much. */
const MAX_TWO_ANCHOR_BYTES = 2 ** 14;

/** One of the searched texts. */
interface Needle {
  anchor: Anchor;
  /** A longer anchor, for windows that contain none of the `rare` characters. */
  usualAnchor: Anchor;
  rare: Buffer[];
  /**
   * The length in bytes of the longest match, or 0 if there is only one anchor. The two anchors lie at different
   * positions in a match and each window chooses one, so a window must hold the whole of each match that starts in it.
   */
  maxMatchBytes: number;
  /** For the current window: the anchor in use, and the offset of its next occurrence. */
  chosen: Anchor;
  next: number;
}

function needleOf(literal: Literal): Needle {
  const usual = literal.map((forms) => forms.filter((form) => !form.match(RARE)));
  const anchor = anchorOf(literal);
  const usualAnchor = anchorOf(usual.map((forms, index) => (forms.length > 0 ? forms : literal[index])));
  const maxMatchBytes = literal.reduce(
    (total, forms) => total + Math.max(...forms.map((form) => Buffer.byteLength(form))),
    0,
  );
  const isWorthIt = usualAnchor.bits.length > anchor.bits.length && maxMatchBytes <= MAX_TWO_ANCHOR_BYTES;
  const rare = isWorthIt ? [...new Set(literal.flat().join('').match(RARE))] : [];
  return {
    anchor,
    usualAnchor: rare.length > 0 ? usualAnchor : anchor,
    rare: rare.map((form) => Buffer.from(form)),
    maxMatchBytes: rare.length > 0 ? maxMatchBytes : 0,
    chosen: anchor,
    next: -1,
  };
}

/** The finder whose window and wanted escapes are loaded in the kernel. */
let loadedFinder: LiteralFinder | undefined;

/**
 * Scans a document's raw bytes for several texts, a window at a time. It stops where a text may occur, and at any
 * escape that could spell one of the texts' characters. The caller must check each hit.
 */
export class LiteralFinder {
  private readonly needles: Needle[];
  private readonly searched: Buffer;
  private readonly bits: Uint8Array;
  private readonly values: Uint8Array;
  private readonly maxMatchBytes: number;
  /** The window covers matches that start from `start` up to `end`, by anchors that start before `anchorsEnd`. */
  private start = 0;
  private end = 0;
  private anchorsEnd = 0;
  /** Each needle's `next` is valid for searches that start at this offset or later. */
  private cachedFrom = 0;

  private constructor(
    private readonly kernel: Kernel,
    private readonly tree: Tree,
    private readonly literals: Literal[],
  ) {
    const { exports } = kernel;
    this.needles = literals.map(needleOf);
    this.maxMatchBytes = Math.max(0, ...this.needles.map((needle) => needle.maxMatchBytes));
    this.searched = Buffer.from(exports.memory.buffer, exports.SEARCHED.value, exports.INPUT_CAPACITY.value);
    this.bits = kernel.bytesAt(exports.PATTERN_BITS.value, exports.PATTERN_CAPACITY.value);
    this.values = kernel.bytesAt(exports.PATTERN_VALUES.value, exports.PATTERN_CAPACITY.value);
  }

  static of(tree: Tree, literals: Literal[]): LiteralFinder | undefined {
    const kernel = threadKernel();
    return kernel && new LiteralFinder(kernel, tree, literals);
  }

  /** The offset of the first hit from `from` on, or else `to`. */
  find(from: number, to: number): number {
    if (loadedFinder !== this) LiteralFinder.loadIntoKernel(this);
    for (let offset = from; offset < to; offset = this.end) {
      if (offset < this.cachedFrom || offset >= this.end) this.read(offset, to);
      let nearest = Infinity;
      for (const needle of this.needles) {
        if (needle.next < offset) needle.next = this.findAnchor(needle.chosen, offset);
        nearest = Math.min(nearest, needle.next);
      }
      this.cachedFrom = offset;
      if (nearest < Infinity) return Math.min(nearest, to);
    }
    return to;
  }

  private findAnchor({ bits, values }: Anchor, offset: number): number {
    const length = Math.min(bits.length, this.bits.length);
    if (length === 0) return offset;
    for (let index = 0; index < length; index++) {
      this.bits[index] = bits[index];
      this.values[index] = values[index];
    }
    const index = this.kernel.exports.find(offset - this.start, this.anchorsEnd - this.start, length);
    return index < 0 ? Infinity : this.start + index;
  }

  private read(offset: number, to: number): void {
    const { searched } = this;
    const overlap = this.bits.length;
    this.end = 0;
    const read = this.tree.bytes.source.read(searched.subarray(0, to - offset + overlap), offset);
    const text = searched.subarray(0, read);
    this.start = offset;
    this.anchorsEnd = read < searched.length ? to : Math.min(to, offset + read - overlap);
    this.end = this.anchorsEnd === to ? to : this.anchorsEnd - this.maxMatchBytes;
    for (const needle of this.needles) {
      needle.chosen = needle.rare.some((form) => text.includes(form)) ? needle.anchor : needle.usualAnchor;
      needle.next = -1;
    }
  }

  private static loadIntoKernel(finder: LiteralFinder): void {
    const { kernel, literals } = finder;
    const wanted = kernel.bytesAt(kernel.exports.WANTED_UNITS.value, 2 ** 16 / 8).fill(0);
    for (const unit of literals.flat(2).join('').split(''))
      wanted[unit.charCodeAt(0) >> 3] |= 1 << (unit.charCodeAt(0) & 7);
    finder.end = 0;
    loadedFinder = finder;
  }
}
