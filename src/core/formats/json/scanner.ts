import { MAX_DEPTH } from '../../basics/limits';
import { type Bytes, END } from '../../bytes/bytes';
import { Kind, type Problem } from '../../tree/kind';
import type { DecodedBlock } from '../../tree/decoded-block';
import type { ScanRequest } from '../../tree/reader';
import { Char, isCloser, isOpener, isSeparator } from './characters';
import type { JsonDialect } from './dialect';
import { EntryFinder } from './entries';
import { ASIDES, type Fault, FAULTS, LENIENT_FORMS, type Report, UNREPORTED } from './faults';
import { isLineEnd, skipBlank } from './fillers';
import { nextVisible } from './line-breaks';
import { setLength, startsPlaceholder } from './loose-words';
import { bodyStartIn } from './preamble';
import { openingLength } from './quotes';
import { findRecord } from './record-start';
import { startsKey } from './string-token';
import { type Holder, LOOKAHEAD, Tokens } from './tokens';
import { standardKind, wordEnd } from './word-token';

/** In the index, an open container's mark is its kind, or this for an array in round brackets. */
export const TUPLE_MARK = 100;

const CLOSERS = { top: ']', array: ']', tuple: ')', object: '}' };

/**
 * The plain scanner: reads one block of any JSON-like text, names what is wrong and carries on. Its whole state at a
 * block's start is the marks of the open containers, so it gives the same nodes wherever the blocks are cut.
 */
export class JsonScanner {
  private readonly tokens: Tokens;
  /** Starts with node 0, the top. */
  private readonly open: Holder[];
  private holder: Holder;
  /** Nothing has been read since the innermost container, or the line, began. */
  private fresh = false;
  private readonly entries: EntryFinder;
  private blame: 'last' | 'next' = 'last';
  private toldOfEnd = false;
  private followsFragment = false;

  constructor(
    private readonly bytes: Bytes,
    private readonly dialect: JsonDialect,
    private readonly table: DecodedBlock,
    private readonly request: ScanRequest,
  ) {
    this.tokens = new Tokens(bytes, dialect, table.offset, request.trusted ?? false, this.report);
    this.entries = new EntryFinder(bytes);
    this.open = request.open.map(({ mark }, level) =>
      level === 0 ? 'top' : mark === Kind.Object ? 'object' : mark === TUPLE_MARK ? 'tuple' : 'array',
    );
    this.holder = this.open.at(-1) ?? 'top';
  }

  run(): void {
    const { table, request, tokens } = this;
    const cutAt = Math.min(request.cutAt, table.offset + request.blockSize);
    let more: boolean;
    if (table.firstNode === 0) {
      more = this.readPreamble();
    } else {
      do {
        this.readNode();
        more = this.moveToNextNode();
      } while (more && (tokens.offset < cutAt || this.needsContext));
    }
    if (!more) table.close(tokens.offset);
    table.last = !more;
    table.endOffset = tokens.offset;
  }

  /** Whether the next node is read by what came before it, so that no block may begin with it. */
  private get needsContext(): boolean {
    return this.holder === 'top' ? this.entries.needsContext : this.tokens.isNearRecordStart;
  }

  /** The first block is node 0 alone, with whatever comes before the first value. */
  private readPreamble(): boolean {
    const { table, dialect, tokens } = this;
    this.enter('top', 0, 0, 0);
    if (dialect.refusal) {
      table.report(dialect.refusal, 'last');
      tokens.offset = this.bytes.size;
      return false;
    }
    tokens.offset = bodyStartIn(this.bytes, dialect);
    if (tokens.offset > dialect.markLength) this.report('text-before', dialect.markLength);
    const more = this.moveToNextNode();
    if (!more && table.errors === 0) this.report('empty', dialect.markLength);
    return more;
  }

  private readNode(): void {
    const { tokens, holder } = this;
    const start = tokens.offset;
    this.blame = 'next';
    const keyEnd = holder === 'object' ? tokens.readKey() : start;
    if (holder === 'top' && this.dialect.lines) this.readEntry(start);
    else this.readValue(start, keyEnd);
    this.blame = 'last';
  }

  /** A prefix is part of its record's node, in the place of a key. */
  private readEntry(start: number): void {
    const { tokens } = this;
    tokens.recordStart = start;
    this.toldOfEnd = false;
    const entry = this.request.trusted ? undefined : this.entries.entryAt(start);
    this.followsFragment = entry?.type === 'text' && entry.fault === 'fragment';
    if (entry?.type === 'text') {
      this.report(entry.fault ?? 'log-text', entry.fault ? entry.end : start, 'an object');
      // A line of text counts twice. If the kernel takes it for a prefixed record, its count then differs from the index's.
      if (!entry.fault) this.table.asides++;
      tokens.offset = entry.end;
      return this.addLeaf(Kind.Invalid, start, start, start);
    }
    if (entry && entry.valueStart > start) {
      this.report(skipBlank(this.bytes, start) === entry.valueStart ? 'record-marks' : 'log-text', start);
      tokens.offset = entry.valueStart;
    }
    this.readValue(start, start);
  }

  private readValue(start: number, keyEnd: number): void {
    const { tokens, bytes, holder } = this;
    const keyRead = tokens.offset;
    const byte = tokens.skipTrivia(holder);
    const valueStart = tokens.offset;
    const opens = this.opens(byte);
    if (opens && this.open.length > MAX_DEPTH) {
      this.report('too-deep', valueStart);
      this.toldOfEnd = true;
      tokens.offset = this.dialect.lines ? bytes.find(Char.LineFeed, valueStart) : bytes.size;
      this.addLeaf(Kind.Invalid, start, keyEnd, valueStart);
    } else if (opens) {
      tokens.offset++;
      if (opens === 'tuple') this.report('tuple', valueStart);
      this.enter(opens, start, keyEnd, valueStart);
    } else if (byte === Char.Quote || openingLength(bytes, valueStart) > 0) {
      this.readString(start, keyEnd, valueStart);
    } else if (isSeparator(byte) || byte === Char.LineFeed) {
      if (!isLineEnd(byte)) this.report('missing-value', valueStart);
      this.addLeaf(Kind.Invalid, start, keyEnd, keyRead, keyRead);
    } else {
      this.addLeaf(tokens.readWord(holder), start, keyEnd, valueStart);
    }
  }

  /** In a file of lines, what is left of a string that was cut off is no value. It keeps its opening quote. */
  private readString(start: number, keyEnd: number, valueStart: number): void {
    const { tokens, holder } = this;
    this.toldOfEnd &&= !this.dialect.lines;
    tokens.readString(holder);
    const isCut = this.toldOfEnd && this.dialect.lines && holder !== 'top';
    this.addLeaf(isCut ? Kind.Invalid : Kind.String, start, keyEnd, valueStart);
  }

  private opens(byte: number): Holder | undefined {
    const { bytes, tokens, request } = this;
    if (byte === Char.OpenObject) {
      const isWord =
        !request.trusted && (startsPlaceholder(bytes, tokens.offset) || setLength(bytes, tokens.offset) > 0);
      return isWord ? undefined : 'object';
    }
    return byte === Char.OpenArray ? 'array' : byte === Char.OpenRound ? 'tuple' : undefined;
  }

  private addLeaf(kind: Kind, start: number, keyEnd: number, valueStart: number, end = this.tokens.offset): void {
    this.table.add(kind, start, keyEnd, valueStart, end);
    this.fresh = false;
  }

  private enter(holder: Holder, start: number, keyEnd: number, valueStart: number): void {
    this.table.add(holder === 'object' ? Kind.Object : Kind.Array, start, keyEnd, valueStart);
    this.open.push(holder);
    this.holder = holder;
    this.fresh = true;
  }

  private close(end: number): void {
    this.open.pop();
    this.holder = this.open[this.open.length - 1];
    this.table.close(end);
    this.fresh = false;
  }

  /** Passes commas and closing brackets. False at the end of the file. */
  private moveToNextNode(): boolean {
    const { tokens } = this;
    let comma = -1;
    while (this.holder !== 'top') {
      const contentEnd = tokens.offset;
      const byte = tokens.skipTrivia(this.holder);
      if (isLineEnd(byte)) {
        const inside = this.holder === 'object' ? 'an object' : 'an array';
        this.report(byte === END ? 'cut-off' : 'line-ends', byte === END ? tokens.offset : contentEnd, inside);
        while (this.open.length > 1) this.close(contentEnd);
      } else if (isCloser(byte) || (byte === Char.CloseRound && this.holder === 'tuple')) {
        if (comma >= 0 && !this.fresh) this.report('trailing-comma', comma);
        comma = -1;
        this.readCloser(byte);
      } else if (byte === Char.Comma || byte === Char.Colon) {
        if (byte === Char.Colon) this.report('stray-colon', tokens.offset);
        else if (this.fresh || comma >= 0) this.report('extra-comma', tokens.offset);
        comma = tokens.offset++;
      } else {
        if (!this.fresh && this.belongsToParent(byte)) {
          this.report('missing-bracket', tokens.offset, CLOSERS[this.holder]);
          this.close(comma < 0 ? contentEnd : comma);
        } else if (!this.fresh && comma < 0) this.report('missing-comma', tokens.offset);
        return true;
      }
    }
    return this.dialect.lines ? this.moveToNextRecord() : this.moveToNextValue();
  }

  /** A key in an array in an object, or a keyless object in an object in an array, means that a bracket is missing. */
  private belongsToParent(byte: number): boolean {
    const { open, holder } = this;
    if (this.request.trusted || open.length < 3 || (holder === 'object') === (open.at(-2) === 'object')) return false;
    return holder === 'object' ? this.opens(byte) === 'object' : startsKey(this.bytes, this.tokens.offset, LOOKAHEAD);
  }

  private readCloser(byte: number): void {
    const { tokens, open, holder } = this;
    const closesObject = byte === Char.CloseObject;
    if (byte === Char.CloseRound) this.table.irregular = true;
    if (open.length === 2 && holder === 'object' && this.closesEarly()) {
      this.report('closed-early', tokens.offset++);
      return;
    }
    if ((holder === 'object') !== closesObject) {
      const closesOuter = open.length > 2 && (open.at(-2) === 'object') === closesObject;
      this.report(closesOuter ? 'missing-bracket' : 'wrong-bracket', tokens.offset, CLOSERS[holder]);
      if (closesOuter) this.close(tokens.offset);
    }
    this.close(++tokens.offset);
  }

  /** Whether more members follow the bracket that would close a document. */
  private closesEarly(): boolean {
    const { bytes, tokens, dialect, request } = this;
    if (dialect.lines || request.trusted || isOpener(bytes.at(tokens.offset + 1))) return false;
    const comma = nextVisible(bytes, tokens.offset + 1, tokens.offset + LOOKAHEAD);
    return bytes.at(comma) === Char.Comma && /^,\s*"[^"]*"\s*:/.test(bytes.text(comma, comma + LOOKAHEAD));
  }

  /** Between values that may each span lines. Text that begins no value is skipped to the end of its line. */
  private moveToNextValue(): boolean {
    const { tokens, bytes } = this;
    for (let byte; (byte = tokens.skipTrivia('top')) !== END;) {
      const { offset } = tokens;
      if (!isSeparator(byte)) {
        if (this.fresh || isOpener(byte) || byte === Char.Quote) return true;
        if (standardKind(bytes, offset, wordEnd(bytes, offset)) !== undefined) return true;
      }
      this.report(this.fresh ? 'text-before' : 'text-after', offset);
      tokens.offset = isSeparator(byte) ? offset + 1 : bytes.find(Char.LineFeed, offset);
    }
    return false;
  }

  /** Where each line is a record. A line's first text begins a node, and later text only if a container is in it. */
  private moveToNextRecord(): boolean {
    const { tokens, bytes } = this;
    let isParted = false;
    for (let byte; (byte = tokens.skipTrivia('top')) !== END;) {
      const { offset } = tokens;
      const visible = skipBlank(bytes, offset);
      if (byte === Char.LineFeed) {
        this.fresh = true;
        tokens.offset++;
      } else if (isLineEnd(bytes.at(visible))) {
        this.report('record-marks', offset);
        tokens.offset = visible;
      } else if (this.fresh) {
        return true;
      } else if (byte === Char.Comma) {
        this.report('record-comma', tokens.offset++);
        isParted = true;
      } else {
        const found = findRecord(bytes, offset);
        // Monolog ends a line with `[]` where it has nothing to add.
        const isEmptyContext =
          !isParted && bytes.at(offset - 1) === Char.Space && bytes.text(offset, offset + 2) === '[]';
        const isRecord = found !== undefined && isOpener(bytes.at(found)) && !(found === offset && isEmptyContext);
        this.table.irregular = true;
        if (isRecord && found === offset && !isParted && !this.followsFragment) this.report('shared-line', offset);
        if (isRecord) return true;
        this.report(isCloser(byte) ? 'text-after' : 'log-text', offset);
        tokens.offset = bytes.find(Char.LineFeed, offset);
      }
    }
    return false;
  }

  private readonly report: Report = (fault: Fault, offset: number, detail = '') => {
    const { table, dialect } = this;
    if (fault === 'cut-off' || fault === 'line-ends') {
      if (this.toldOfEnd) return;
      this.toldOfEnd = true;
    }
    table.irregular = true;
    if (UNREPORTED.has(fault) || (dialect.comments && (fault === 'comment' || fault === 'trailing-comma'))) return;
    const isAside = ASIDES.has(fault);
    if (isAside && table.asides++ > 0) return;
    const lenient = isAside || LENIENT_FORMS.has(fault) || (fault === 'empty' && dialect.records);
    const message = FAULTS[fault].replace('%', () => detail);
    const problem: Problem = { severity: lenient ? 'warning' : 'error', code: fault, message, offset };
    if (isAside) table.firstAside = table.blamed(problem, this.blame);
    else table.report(problem, this.blame);
  };
}
