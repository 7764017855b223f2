import type { Tree } from '../../../tree/format';
import type { Literal } from '../../../tree/kind';
import { type Kernel, threadKernel } from './kernel';

interface Anchor {
  bits: number[];
  values: number[];
}

/** The longest run of characters that every unescaped match spells in the same number of bytes. */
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

/** Rare cases of common letters, such as the dotted capital I and the Kelvin sign, which would end every anchor. */
const RARE = /[\u0130\u017f\u1c80-\u1c88\u2126\u212a\u212b]|\u0307/g;

/** A text with more bytes than this is looked for by one anchor everywhere, so that windows need not overlap much. */
const LONGEST_WITH_TWO_ANCHORS = 2 ** 14;

/** One of the texts that are looked for. */
interface Needle {
  anchor: Anchor;
  /** For bytes that have none of the rare forms. */
  usualAnchor: Anchor;
  rare: Buffer[];
  /**
   * The two anchors lie at different places in a match, and each window chooses one. So a window must hold all of each match
   * that starts in it, which is at most this long. 0 where there is only one anchor.
   */
  longestMatch: number;
  /** In the window: the anchor to use, and its next place. */
  chosen: Anchor;
  next: number;
}

function needleOf(literal: Literal): Needle {
  const usual = literal.map((forms) => forms.filter((form) => !form.match(RARE)));
  const anchor = anchorOf(literal);
  const usualAnchor = anchorOf(usual.map((forms, index) => (forms.length > 0 ? forms : literal[index])));
  const longestMatch = literal.reduce(
    (total, forms) => total + Math.max(...forms.map((form) => Buffer.byteLength(form))),
    0,
  );
  const isWorthIt = usualAnchor.bits.length > anchor.bits.length && longestMatch <= LONGEST_WITH_TWO_ANCHORS;
  const rare = isWorthIt ? [...new Set(literal.flat().join('').match(RARE))] : [];
  return {
    anchor,
    usualAnchor: rare.length > 0 ? usualAnchor : anchor,
    rare: rare.map((form) => Buffer.from(form)),
    longestMatch: rare.length > 0 ? longestMatch : 0,
    chosen: anchor,
    next: -1,
  };
}

/** The finder whose bytes and escapes the kernel has. */
let current: LiteralFinder | undefined;

/** Skips through the bytes, stopping only at one of some texts or at an escape that spells one of their characters. */
export class LiteralFinder {
  private readonly needles: Needle[];
  private readonly searched: Buffer;
  private readonly bits: Uint8Array;
  private readonly values: Uint8Array;
  private readonly longestMatch: number;
  /** The window finds the matches that start from `start` up to `end`, by anchors that start before `anchorsEnd`. */
  private start = 0;
  private end = 0;
  private anchorsEnd = 0;
  /** The needles know their next places from here on. */
  private asked = 0;

  private constructor(
    private readonly kernel: Kernel,
    private readonly tree: Tree,
    private readonly literals: Literal[],
  ) {
    const { exports } = kernel;
    this.needles = literals.map(needleOf);
    this.longestMatch = Math.max(0, ...this.needles.map((needle) => needle.longestMatch));
    this.searched = Buffer.from(exports.memory.buffer, exports.SEARCHED.value, exports.INPUT_CAPACITY.value);
    this.bits = kernel.bytesAt(exports.PATTERN_BITS.value, exports.PATTERN_CAPACITY.value);
    this.values = kernel.bytesAt(exports.PATTERN_VALUES.value, exports.PATTERN_CAPACITY.value);
  }

  static of(tree: Tree, literals: Literal[]): LiteralFinder | undefined {
    const kernel = threadKernel();
    return kernel && new LiteralFinder(kernel, tree, literals);
  }

  /** The first such offset from one on, or `to`. */
  find(from: number, to: number): number {
    if (current !== this) LiteralFinder.takeKernel(this);
    for (let offset = from; offset < to; offset = this.end) {
      if (offset < this.asked || offset >= this.end) this.read(offset, to);
      let nearest = Infinity;
      for (const needle of this.needles) {
        if (needle.next < offset) needle.next = this.findAnchor(needle.chosen, offset);
        nearest = Math.min(nearest, needle.next);
      }
      this.asked = offset;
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
    this.end = this.anchorsEnd === to ? to : this.anchorsEnd - this.longestMatch;
    for (const needle of this.needles) {
      needle.chosen = needle.rare.some((form) => text.includes(form)) ? needle.anchor : needle.usualAnchor;
      needle.next = -1;
    }
  }

  private static takeKernel(finder: LiteralFinder): void {
    const { kernel, literals } = finder;
    const wanted = kernel.bytesAt(kernel.exports.WANTED_UNITS.value, 2 ** 16 / 8).fill(0);
    for (const unit of literals.flat(2).join('').split(''))
      wanted[unit.charCodeAt(0) >> 3] |= 1 << (unit.charCodeAt(0) & 7);
    finder.end = 0;
    current = finder;
  }
}
