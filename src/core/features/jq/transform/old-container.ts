import { bisect } from '../../../basics/bisect';
import type { Range } from '../../../bytes/source';
import { MAX_RAW_BYTES } from '../stored/windows';
import type { TreeSource } from '../stored/tree-source';
import type { Container, Value } from '../values/value';

/** The bytes between two children, or between a child and a bracket, as offsets in rising order. */
export interface Gap extends Range {
  /** The comma's offset, or -1. */
  comma: number;
  /** Up to here, comments belong to the child before. From here on they belong to the child after. */
  split: number;
  /** The comments of the child before end in one that runs to the end of its line. */
  needsLineEnd: boolean;
  /** The end of the last comment after `split`. It is `split` if there is none. */
  commentsEnd: number;
  /** The white space before the next child: its line break and indentation, or the blanks on the same line. */
  space: string;
}

const GAP_TOKEN = /\/\*[^]*?\*\/|(?:\/\/|#)[^\r\n]*|,|\r?\n|[^\t-\r ]/g;

/** A container as the document has it: where its children lie, and what is between them. */
export class OldContainer {
  readonly range: Range;
  /** It is the list of a file's records, which has no brackets and needs no commas. */
  readonly isTopLevel: boolean;
  readonly starts: number[] = [];
  readonly keyEnds: number[] = [];
  readonly valueStarts: number[] = [];
  readonly ends: number[] = [];

  constructor(
    private readonly source: TreeSource,
    private readonly container: Container,
  ) {
    this.range = source.rangeOf(container) as Range;
    this.isTopLevel = container.source === source && container.start === 0;
    source.forEachPlace(container, (start, keyEnd, valueStart, end) => {
      this.starts.push(start);
      this.keyEnds.push(keyEnd);
      this.valueStarts.push(valueStart);
      this.ends.push(end);
    });
  }

  get count(): number {
    return this.starts.length;
  }

  /** Whether it has comments among its children or, in a log, prefixes and lines of text. */
  get hasOtherText(): boolean {
    if (this.container.source !== this.source || this.source.tree.index.irregular === 0) return false;
    if (this.isTopLevel && this.starts.some((start, index) => start < this.valueStarts[index])) return true;
    for (let index = 0; index <= this.count; index++) {
      const { start, end } = this.gapBefore(index);
      if (/[^\s,]/.test(this.textOf(start, end).replace(/^\xef\xbb\xbf/, ''))) return true;
    }
    return false;
  }

  /** The child that a container of the program is, or is a changed version of. */
  placeOf(container: Container): number | undefined {
    return 'isBlend' in container && container.isBlend
      ? undefined
      : this.indexAt(this.source.rangeOf(container)?.start);
  }

  /** The child whose value begins at an offset. */
  indexAt(offset: number | undefined): number | undefined {
    const index = offset === undefined ? -1 : bisect(this.count, (each) => this.valueStarts[each] < offset);
    return index >= 0 && this.valueStarts[index] === offset ? index : undefined;
  }

  /** The comments that belong to a child: those before it, and those after it on its line. */
  commentsOf(index: number): (Range & { isBlock: boolean })[] {
    const [before, after] = [this.gapBefore(index), this.gapBefore(index + 1)];
    return [
      [before.split, before.end],
      [after.start, after.split],
    ].flatMap(([from, to]) =>
      [...this.textOf(from, to).matchAll(GAP_TOKEN)]
        .filter(([token]) => /^(\/[/*]|#)/.test(token))
        .map(({ 0: token, index: at }) => ({
          start: from + at,
          end: from + at + token.length,
          isBlock: token.startsWith('/*'),
        })),
    );
  }

  keyAt(index: number): string {
    const { raw, tree } = this.source;
    const start = this.starts[index];
    return (
      this.container.source === raw ? raw.valueAt(start, this.keyEnds[index]) : (tree.key(tree.nodeFrom(start)) ?? '')
    ) as string;
  }

  valueAt(index: number): Value {
    const { source } = this;
    if (this.container.source === source.raw) return source.raw.valueAt(this.valueStarts[index], this.ends[index]);
    return source.valueOf(source.tree.nodeFrom(this.starts[index]));
  }

  /** Some bytes as Latin-1, in which each character is one offset. */
  textOf(start: number, end: number): string {
    if (end - start > MAX_RAW_BYTES) return this.source.tree.bytes.slice(start, end).toString('latin1');
    const window = this.source.raw.windows.over(start, end);
    return window.bytes.toString('latin1', start - window.start, end - window.start);
  }

  /** The gap before a child. The index `count` gives the one before the closing bracket. */
  gapBefore(index: number): Gap {
    const bracket = Number(!this.isTopLevel);
    const start = index === 0 ? this.range.start + bracket : this.ends[index - 1];
    const end = index === this.count ? this.range.end - bracket : this.starts[index];
    const text = this.textOf(start, end);
    const gap = { start, end, comma: -1, split: start, needsLineEnd: false, commentsEnd: start, space: '' };
    if (text === ',') return { ...gap, comma: start, split: end, commentsEnd: end };
    const tail = text.slice(-1000).replace(/\/\*[^]*?\*\//g, '/**/');
    gap.space = (/\r?\n[ \t]*(?=[^\n]*$)/.exec(tail) ?? /[ \t]*$/.exec(tail))?.[0] ?? '';
    let isOnFirstLine = true;
    for (const { 0: token, index: at } of text.matchAll(GAP_TOKEN)) {
      const tokenEnd = start + at + token.length;
      if (token.endsWith('\n')) isOnFirstLine = false;
      else if (token === ',' && !this.isTopLevel)
        [gap.comma, gap.split, gap.needsLineEnd] = [start + at, tokenEnd, false];
      // A comment after a comma belongs to the next child if that follows on the same line.
      else if (
        isOnFirstLine &&
        (gap.space.includes('\n') || gap.comma < 0 || index === this.count) &&
        (index > 0 || gap.space.includes('\n') || this.isTopLevel)
      )
        [gap.split, gap.needsLineEnd] = [tokenEnd, this.isTopLevel || /^(\/\/|#)/.test(token)];
      if (!token.endsWith('\n')) gap.commentsEnd = tokenEnd;
    }
    return gap;
  }
}
