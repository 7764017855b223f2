import { MAX_DEPTH } from '../../basics/limits';
import { type Bytes, END } from '../../bytes/bytes';
import { Kind, type Problem } from '../../tree/kind';
import type { DecodedBlock } from '../../tree/decoded-block';
import type { ScanRequest } from '../../tree/reader';
import { Char, isCloser, isOpener, isSeparator } from './characters';
import type { JsonDialect } from './dialect';
import { EntryFinder } from './line-entries';
import {
  ASIDES,
  type ProblemCode,
  PROBLEM_MESSAGES,
  LENIENT_FORMS,
  type ReportProblem,
  UNREPORTED,
} from './problem-codes';
import { isLineEnd, skipBlank } from './fillers';
import { nextVisible } from './line-breaks';
import { setLength, startsPlaceholder } from './nonstandard-words';
import { bodyStartIn } from './preamble';
import { openingLength } from './quotes';
import { findRecord } from './record-start';
import { startsKey } from './string-token';
import { type ContainerType, LOOKAHEAD, Tokenizer } from './tokenizer';
import { standardKind, wordEnd } from './word-token';

/** In the index, an open container's mark is its kind, or this for an array in round brackets. */
export const TUPLE_MARK = 100;

const CLOSERS = { top: ']', array: ']', tuple: ')', object: '}' };

/**
 * The plain scanner: reads one block of any JSON-like text into a `DecodedBlock`, reports each problem and recovers
 * from it. This class handles nesting, commas and records, and `Tokenizer` reads the tokens.
 *
 * The scanner's whole state at a block's start is the marks of the open containers, so it gives the same nodes wherever
 * the blocks are cut.
 */
export class JsonScanner {
  private readonly tokenizer: Tokenizer;
  /** The open containers, outermost first. The first is node 0, the top level. */
  private readonly open: ContainerType[];
  /** The innermost open container. */
  private container: ContainerType;
  /** Nothing has been read since the innermost container, or the line, began. */
  private isAtStart = false;
  private readonly entries: EntryFinder;
  /** Which node a problem is attached to: the one added last, or the one being read. */
  private problemOwner: 'last' | 'next' = 'last';
  private hasReportedCutOff = false;
  private followsFragment = false;

  constructor(
    private readonly bytes: Bytes,
    private readonly dialect: JsonDialect,
    private readonly decoded: DecodedBlock,
    private readonly request: ScanRequest,
  ) {
    this.tokenizer = new Tokenizer(bytes, dialect, decoded.offset, request.trusted ?? false, this.report);
    this.entries = new EntryFinder(bytes);
    this.open = request.open.map(({ mark }, level) =>
      level === 0 ? 'top' : mark === Kind.Object ? 'object' : mark === TUPLE_MARK ? 'tuple' : 'array',
    );
    this.container = this.open.at(-1) ?? 'top';
  }

  run(): void {
    const { decoded, request, tokenizer } = this;
    const cutAt = Math.min(request.cutAt, decoded.offset + request.blockSize);
    let more: boolean;
    if (decoded.firstNode === 0) {
      more = this.readPreamble();
    } else {
      do {
        this.readNode();
        more = this.moveToNextNode();
      } while (more && (tokenizer.offset < cutAt || this.needsContext));
    }
    if (!more) decoded.close(tokenizer.offset);
    decoded.last = !more;
    decoded.endOffset = tokenizer.offset;
  }

  /** Whether reading the next node depends on what came before. If so, no block may begin there. */
  private get needsContext(): boolean {
    return this.container === 'top' ? this.entries.needsContext : this.tokenizer.isNearRecordStart;
  }

  /** Reads the first block, which is node 0 and whatever precedes the first value. False if no value follows. */
  private readPreamble(): boolean {
    const { decoded, dialect, tokenizer } = this;
    this.enter('top', 0, 0, 0);
    if (dialect.refusal) {
      decoded.report(dialect.refusal, 'last');
      tokenizer.offset = this.bytes.size;
      return false;
    }
    tokenizer.offset = bodyStartIn(this.bytes, dialect);
    if (tokenizer.offset > dialect.markLength) this.report('text-before', dialect.markLength);
    const more = this.moveToNextNode();
    if (!more && decoded.errors === 0) this.report('empty', dialect.markLength);
    return more;
  }

  private readNode(): void {
    const { tokenizer, container } = this;
    const start = tokenizer.offset;
    this.problemOwner = 'next';
    const keyEnd = container === 'object' ? tokenizer.readKey() : start;
    if (container === 'top' && this.dialect.lines) this.readEntry(start);
    else this.readValue(start, keyEnd);
    this.problemOwner = 'last';
  }

  /** Reads a record or a line of text, in a file of lines. A prefix is part of its record's node, in place of a key. */
  private readEntry(start: number): void {
    const { tokenizer } = this;
    tokenizer.recordStart = start;
    this.hasReportedCutOff = false;
    const entry = this.request.trusted ? undefined : this.entries.entryAt(start);
    this.followsFragment = entry?.type === 'text' && entry.code === 'fragment';
    if (entry?.type === 'text') {
      this.report(entry.code ?? 'log-text', entry.code ? entry.end : start, 'an object');
      // A line of text counts as two asides. If the kernel mistakes the line for a prefixed record, its count then
      // differs from the index's, which exposes the mistake.
      if (!entry.code) this.decoded.asides++;
      tokenizer.offset = entry.end;
      return this.addLeaf(Kind.Invalid, start, start, start);
    }
    if (entry && entry.valueStart > start) {
      this.report(skipBlank(this.bytes, start) === entry.valueStart ? 'record-marks' : 'log-text', start);
      tokenizer.offset = entry.valueStart;
    }
    this.readValue(start, start);
  }

  private readValue(start: number, keyEnd: number): void {
    const { tokenizer, bytes, container } = this;
    const keyRead = tokenizer.offset;
    const byte = tokenizer.skipTrivia(container);
    const valueStart = tokenizer.offset;
    const openedType = this.openedType(byte);
    if (openedType && this.open.length > MAX_DEPTH) {
      this.report('too-deep', valueStart);
      this.hasReportedCutOff = true;
      tokenizer.offset = this.dialect.lines ? bytes.find(Char.LineFeed, valueStart) : bytes.size;
      this.addLeaf(Kind.Invalid, start, keyEnd, valueStart);
    } else if (openedType) {
      tokenizer.offset++;
      if (openedType === 'tuple') this.report('tuple', valueStart);
      this.enter(openedType, start, keyEnd, valueStart);
    } else if (byte === Char.Quote || openingLength(bytes, valueStart) > 0) {
      this.readString(start, keyEnd, valueStart);
    } else if (isSeparator(byte) || byte === Char.LineFeed) {
      if (!isLineEnd(byte)) this.report('missing-value', valueStart);
      this.addLeaf(Kind.Invalid, start, keyEnd, keyRead, keyRead);
    } else {
      this.addLeaf(tokenizer.readWord(container), start, keyEnd, valueStart);
    }
  }

  /** In a file of lines, a string that was cut off becomes an invalid node, which keeps the opening quote. */
  private readString(start: number, keyEnd: number, valueStart: number): void {
    const { tokenizer, container } = this;
    this.hasReportedCutOff &&= !this.dialect.lines;
    tokenizer.readString(container);
    const isCut = this.hasReportedCutOff && this.dialect.lines && container !== 'top';
    this.addLeaf(isCut ? Kind.Invalid : Kind.String, start, keyEnd, valueStart);
  }

  /** The type of container that `byte` opens. Undefined if it opens none, as for a placeholder or a set. */
  private openedType(byte: number): ContainerType | undefined {
    const { bytes, tokenizer, request } = this;
    if (byte === Char.OpenObject) {
      const isWord =
        !request.trusted && (startsPlaceholder(bytes, tokenizer.offset) || setLength(bytes, tokenizer.offset) > 0);
      return isWord ? undefined : 'object';
    }
    return byte === Char.OpenArray ? 'array' : byte === Char.OpenRound ? 'tuple' : undefined;
  }

  private addLeaf(kind: Kind, start: number, keyEnd: number, valueStart: number, end = this.tokenizer.offset): void {
    this.decoded.add(kind, start, keyEnd, valueStart, end);
    this.isAtStart = false;
  }

  private enter(container: ContainerType, start: number, keyEnd: number, valueStart: number): void {
    this.decoded.add(container === 'object' ? Kind.Object : Kind.Array, start, keyEnd, valueStart);
    this.open.push(container);
    this.container = container;
    this.isAtStart = true;
  }

  private close(end: number): void {
    this.open.pop();
    this.container = this.open[this.open.length - 1];
    this.decoded.close(end);
    this.isAtStart = false;
  }

  /** Skips commas and closing brackets up to the start of the next node. False at the end of the file. */
  private moveToNextNode(): boolean {
    const { tokenizer } = this;
    let comma = -1;
    while (this.container !== 'top') {
      const contentEnd = tokenizer.offset;
      const byte = tokenizer.skipTrivia(this.container);
      if (isLineEnd(byte)) {
        const inside = this.container === 'object' ? 'an object' : 'an array';
        this.report(byte === END ? 'cut-off' : 'line-ends', byte === END ? tokenizer.offset : contentEnd, inside);
        while (this.open.length > 1) this.close(contentEnd);
      } else if (isCloser(byte) || (byte === Char.CloseRound && this.container === 'tuple')) {
        if (comma >= 0 && !this.isAtStart) this.report('trailing-comma', comma);
        comma = -1;
        this.readCloser(byte);
      } else if (byte === Char.Comma || byte === Char.Colon) {
        if (byte === Char.Colon) this.report('stray-colon', tokenizer.offset);
        else if (this.isAtStart || comma >= 0) this.report('extra-comma', tokenizer.offset);
        comma = tokenizer.offset++;
      } else {
        if (!this.isAtStart && this.belongsToParent(byte)) {
          this.report('missing-bracket', tokenizer.offset, CLOSERS[this.container]);
          this.close(comma < 0 ? contentEnd : comma);
        } else if (!this.isAtStart && comma < 0) this.report('missing-comma', tokenizer.offset);
        return true;
      }
    }
    return this.dialect.lines ? this.moveToNextRecord() : this.moveToNextValue();
  }

  /**
   * Whether the next node belongs to the parent container, which means that a closing bracket is missing. The signs are
   * a key in an array inside an object, and a keyless object in an object inside an array.
   */
  private belongsToParent(byte: number): boolean {
    const { open, container } = this;
    if (this.request.trusted || open.length < 3 || (container === 'object') === (open.at(-2) === 'object'))
      return false;
    return container === 'object'
      ? this.openedType(byte) === 'object'
      : startsKey(this.bytes, this.tokenizer.offset, LOOKAHEAD);
  }

  private readCloser(byte: number): void {
    const { tokenizer, open, container } = this;
    const closesObject = byte === Char.CloseObject;
    if (byte === Char.CloseRound) this.decoded.irregular = true;
    if (open.length === 2 && container === 'object' && this.closesEarly()) {
      this.report('closed-early', tokenizer.offset++);
      return;
    }
    if ((container === 'object') !== closesObject) {
      const closesOuter = open.length > 2 && (open.at(-2) === 'object') === closesObject;
      this.report(closesOuter ? 'missing-bracket' : 'wrong-bracket', tokenizer.offset, CLOSERS[container]);
      if (closesOuter) this.close(tokenizer.offset);
    }
    this.close(++tokenizer.offset);
  }

  /** Whether more members follow the bracket that would close a document. */
  private closesEarly(): boolean {
    const { bytes, tokenizer, dialect, request } = this;
    if (dialect.lines || request.trusted || isOpener(bytes.at(tokenizer.offset + 1))) return false;
    const comma = nextVisible(bytes, tokenizer.offset + 1, tokenizer.offset + LOOKAHEAD);
    return bytes.at(comma) === Char.Comma && /^,\s*"[^"]*"\s*:/.test(bytes.text(comma, comma + LOOKAHEAD));
  }

  /** Moves to the next top-level value, when reading by values. Other text is skipped to the end of its line. */
  private moveToNextValue(): boolean {
    const { tokenizer, bytes } = this;
    for (let byte; (byte = tokenizer.skipTrivia('top')) !== END;) {
      const { offset } = tokenizer;
      if (!isSeparator(byte)) {
        if (this.isAtStart || isOpener(byte) || byte === Char.Quote) return true;
        if (standardKind(bytes, offset, wordEnd(bytes, offset)) !== undefined) return true;
      }
      this.report(this.isAtStart ? 'text-before' : 'text-after', offset);
      tokenizer.offset = isSeparator(byte) ? offset + 1 : bytes.find(Char.LineFeed, offset);
    }
    return false;
  }

  /**
   * Moves to the next top-level node, when reading by lines. The first text of a line always begins a node, and later
   * text only if it holds a container.
   */
  private moveToNextRecord(): boolean {
    const { tokenizer, bytes } = this;
    let hasComma = false;
    for (let byte; (byte = tokenizer.skipTrivia('top')) !== END;) {
      const { offset } = tokenizer;
      const visible = skipBlank(bytes, offset);
      if (byte === Char.LineFeed) {
        this.isAtStart = true;
        tokenizer.offset++;
      } else if (isLineEnd(bytes.at(visible))) {
        this.report('record-marks', offset);
        tokenizer.offset = visible;
      } else if (this.isAtStart) {
        return true;
      } else if (byte === Char.Comma) {
        this.report('record-comma', tokenizer.offset++);
        hasComma = true;
      } else {
        const found = findRecord(bytes, offset);
        // Monolog ends a line with `[]` where it has nothing to add.
        const isEmptyContext =
          !hasComma && bytes.at(offset - 1) === Char.Space && bytes.text(offset, offset + 2) === '[]';
        const isRecord = found !== undefined && isOpener(bytes.at(found)) && !(found === offset && isEmptyContext);
        this.decoded.irregular = true;
        if (isRecord && found === offset && !hasComma && !this.followsFragment) this.report('shared-line', offset);
        if (isRecord) return true;
        this.report(isCloser(byte) ? 'text-after' : 'log-text', offset);
        tokenizer.offset = bytes.find(Char.LineFeed, offset);
      }
    }
    return false;
  }

  private readonly report: ReportProblem = (code: ProblemCode, offset: number, detail = '') => {
    const { decoded, dialect } = this;
    if (code === 'cut-off' || code === 'line-ends') {
      if (this.hasReportedCutOff) return;
      this.hasReportedCutOff = true;
    }
    decoded.irregular = true;
    if (UNREPORTED.has(code) || (dialect.comments && (code === 'comment' || code === 'trailing-comma'))) return;
    const isAside = ASIDES.has(code);
    if (isAside && decoded.asides++ > 0) return;
    const lenient = isAside || LENIENT_FORMS.has(code) || (code === 'empty' && dialect.records);
    const message = PROBLEM_MESSAGES[code].replace('%', () => detail);
    const problem: Problem = { severity: lenient ? 'warning' : 'error', code, message, offset };
    if (isAside) decoded.firstAside = decoded.withNode(problem, this.problemOwner);
    else decoded.report(problem, this.problemOwner);
  };
}
