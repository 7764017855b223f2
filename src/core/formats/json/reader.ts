import type { Bytes } from '../../bytes/bytes';
import type { Range } from '../../bytes/source';
import type { Block } from '../../tree/index/block';
import type { BlockIndex } from '../../tree/index/block-index';
import type { IndexSegment } from '../../tree/index/segment';
import { Kind } from '../../tree/kind';
import { ELSEWHERE, Flag, type DecodedBlock } from '../../tree/decoded-block';
import type { Accelerator, Reader, ScanRequest } from '../../tree/reader';
import { unescape } from '../../tree/values/escapes';
import { hasBadBytes } from './bad-bytes';
import { Char } from './characters';
import type { JsonDialect } from './dialect';
import { JsonAccelerator } from './kernel/accelerator';
import { indexAhead } from './kernel/ahead';
import { Decoder } from './kernel/decoder';
import { threadKernel } from './kernel/kernel';
import { DEEPEST_INDENT, LINE_BREAK_LOOKAHEAD } from './line-breaks';
import { LONGEST_WORD, meaningOf } from './loose-words';
import { contentOf } from './quotes';
import { JsonScanner, TUPLE_MARK } from './scanner';
import { readShortNumber } from './short-number';
import { decodePieces, escapesOf } from './strings';

/** The most bytes that one UTF-16 code unit can be spelled in. */
const LONGEST_SPELLING = 6;
const SAMPLE_BYTES = 2 ** 20;

export class JsonReader implements Reader {
  readonly records: boolean;
  readonly context: Reader['context'];
  private decoder: Decoder | undefined;

  constructor(
    private readonly bytes: Bytes,
    private readonly dialect: JsonDialect,
  ) {
    this.records = dialect.records ?? false;
    this.context = dialect.lines ? { before: DEEPEST_INDENT + 1, after: LINE_BREAK_LOOKAHEAD } : undefined;
  }

  scan(table: DecodedBlock, request: ScanRequest): void {
    new JsonScanner(this.bytes, this.dialect, table, request).run();
  }

  summarize(table: DecodedBlock): Block {
    let lines = 0;
    for (const piece of this.bytes.pieces(table.offset, table.endOffset)) {
      for (let at = piece.indexOf(Char.LineFeed); at >= 0; at = piece.indexOf(Char.LineFeed, at + 1)) lines++;
    }
    const block = table.summarize(lines, (row) =>
      this.bytes.at(table.valueStarts[row]) === Char.OpenRound ? TUPLE_MARK : table.kinds[row],
    );
    const sample = (): Buffer => this.bytes.slice(table.offset, Math.min(table.endOffset, table.offset + SAMPLE_BYTES));
    block.hasBadBytes = hasBadBytes(table, table, sample);
    return block;
  }

  decode(table: DecodedBlock, block: Block): boolean {
    const kernel = threadKernel();
    if (!kernel || table.firstNode === 0) return false;
    this.decoder ??= new Decoder(kernel, this.bytes, this.dialect);
    return this.decoder.decode(table, block);
  }

  accelerate(index: BlockIndex, blockSize: number): Accelerator | undefined {
    const { bytes, dialect } = this;
    const kernel = threadKernel();
    return kernel && new JsonAccelerator({ kernel, source: bytes.source, dialect, index, blockSize }, bytes);
  }

  indexAhead(range: Range, blockSize: number): IndexSegment | undefined {
    return indexAhead(this, this.bytes, this.dialect, range, blockSize);
  }

  key(table: DecodedBlock, row: number, limit: number): string | undefined {
    const start = table.starts[row];
    const end = table.keyEnds[row];
    if (start === end) return undefined;
    if (!(table.flags[row] & Flag.OddKey))
      return table.raw.toString('utf8', start + 1 - table.offset, end - 1 - table.offset);
    return this.stringStart({ start, end }, limit);
  }

  skipOtherKeys(table: DecodedBlock, from: number, endRow: number, key: string): number {
    const { raw, flags, starts, keyEnds, afters, offset } = table;
    const last = Math.min(table.count, endRow);
    let row = from;
    for (; row < last && afters[row] !== ELSEWHERE && !(flags[row] & Flag.OddKey); row = afters[row]) {
      const start = (starts[row] + 1 - offset) | 0;
      let same = 0;
      while (same < key.length && raw[start + same] === key.charCodeAt(same) && raw[start + same] < 0x80) same++;
      // Past ASCII, bytes and code units part ways.
      if (raw[start + same] > 0x7f || (same === key.length && keyEnds[row] - starts[row] === same + 2)) break;
    }
    return row;
  }

  quickNumber({ raw, flags, valueStarts, ends, offset }: DecodedBlock, row: number): number {
    return flags[row] & Flag.Loose
      ? NaN
      : readShortNumber(raw, (valueStarts[row] - offset) | 0, (ends[row] - offset) | 0);
  }

  text(table: DecodedBlock, row: number, limit: number): string {
    const { raw, offset } = table;
    const start = table.valueStarts[row];
    const end = table.ends[row];
    const isString = table.kinds[row] === Kind.String;
    if (!(table.flags[row] & Flag.Loose) && end - start <= limit * LONGEST_SPELLING) {
      if (!isString) return raw.toString('latin1', start - offset, end - offset);
      return unescape(raw.toString('utf8', start + 1 - offset, end - 1 - offset));
    }
    if (isString) return this.stringStart({ start, end }, limit);
    const isWord = table.irregular && table.kinds[row] !== Kind.Invalid && end - start <= LONGEST_WORD;
    if (!isWord) return this.bytes.text(start, Math.min(end, start + (limit + 1) * LONGEST_SPELLING));
    const word = this.bytes.text(start, end);
    return meaningOf(word)?.text ?? word;
  }

  textPieces(value: Range, kind: Kind): Iterable<string> {
    if (kind !== Kind.String) return decodePieces(this.bytes, value, (text) => text);
    return decodePieces(this.bytes, contentOf(this.bytes, value), escapesOf(this.bytes, value, this.dialect.json5));
  }

  private stringStart(token: Range, limit: number): string {
    const { start, end } = contentOf(this.bytes, token);
    const spelled = this.bytes.text(start, Math.min(end, start + (limit + 1) * LONGEST_SPELLING));
    return spelled.includes('\\') ? escapesOf(this.bytes, token, this.dialect.json5)(spelled) : spelled;
  }
}
