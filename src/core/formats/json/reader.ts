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
import { indexAhead } from './kernel/index-ahead';
import { KernelDecoder } from './kernel/decoder';
import { threadKernel } from './kernel/kernel';
import { MAX_INDENT, LINE_BREAK_LOOKAHEAD } from './line-breaks';
import { MAX_WORD_BYTES, interpretWord } from './nonstandard-words';
import { contentOf } from './quotes';
import { JsonScanner, TUPLE_MARK } from './scanner';
import { readShortNumber } from './short-number';
import { decodePieces, unescaperFor } from './string-decoding';

/** The most bytes that one UTF-16 code unit can take in the file, which is the length of a `\u` escape. */
const MAX_BYTES_PER_UNIT = 6;
const SAMPLE_BYTES = 2 ** 20;

/**
 * Implements `Reader` for JSON: turns blocks into nodes, and nodes into keys and text. `scan` runs the plain scanner,
 * while `decode`, `accelerate` and `indexAhead` use the WebAssembly kernel.
 */
export class JsonReader implements Reader {
  readonly records: boolean;
  readonly context: Reader['context'];
  private decoder: KernelDecoder | undefined;

  constructor(
    private readonly bytes: Bytes,
    private readonly dialect: JsonDialect,
  ) {
    this.records = dialect.records ?? false;
    this.context = dialect.lines ? { before: MAX_INDENT + 1, after: LINE_BREAK_LOOKAHEAD } : undefined;
  }

  scan(decoded: DecodedBlock, request: ScanRequest): void {
    new JsonScanner(this.bytes, this.dialect, decoded, request).run();
  }

  summarize(decoded: DecodedBlock): Block {
    let lines = 0;
    for (const piece of this.bytes.buffers(decoded.offset, decoded.endOffset)) {
      for (let at = piece.indexOf(Char.LineFeed); at >= 0; at = piece.indexOf(Char.LineFeed, at + 1)) lines++;
    }
    const block = decoded.summarize(lines, (row) =>
      this.bytes.at(decoded.valueStarts[row]) === Char.OpenRound ? TUPLE_MARK : decoded.kinds[row],
    );
    const sample = (): Buffer =>
      this.bytes.slice(decoded.offset, Math.min(decoded.endOffset, decoded.offset + SAMPLE_BYTES));
    block.hasBadBytes = hasBadBytes(decoded, decoded, sample);
    return block;
  }

  decode(decoded: DecodedBlock, block: Block): boolean {
    const kernel = threadKernel();
    if (!kernel || decoded.firstNode === 0) return false;
    this.decoder ??= new KernelDecoder(kernel, this.bytes, this.dialect);
    return this.decoder.decode(decoded, block);
  }

  accelerate(index: BlockIndex, blockSize: number): Accelerator | undefined {
    const { bytes, dialect } = this;
    const kernel = threadKernel();
    return kernel && new JsonAccelerator({ kernel, source: bytes.source, dialect, index, blockSize }, bytes);
  }

  indexAhead(range: Range, blockSize: number): IndexSegment | undefined {
    return indexAhead(this, this.bytes, this.dialect, range, blockSize);
  }

  key(decoded: DecodedBlock, row: number, limit: number): string | undefined {
    const start = decoded.starts[row];
    const end = decoded.keyEnds[row];
    if (start === end) return undefined;
    if (!(decoded.flags[row] & Flag.OddKey))
      return decoded.raw.toString('utf8', start + 1 - decoded.offset, end - 1 - decoded.offset);
    return this.decodeString({ start, end }, limit);
  }

  skipOtherKeys(decoded: DecodedBlock, from: number, endRow: number, key: string): number {
    const { raw, flags, starts, keyEnds, afters, offset } = decoded;
    const last = Math.min(decoded.count, endRow);
    let row = from;
    for (; row < last && afters[row] !== ELSEWHERE && !(flags[row] & Flag.OddKey); row = afters[row]) {
      const start = (starts[row] + 1 - offset) | 0;
      let same = 0;
      while (same < key.length && raw[start + same] === key.charCodeAt(same) && raw[start + same] < 0x80) same++;
      // Outside ASCII, bytes cannot be compared with UTF-16 code units, so the caller must check the key.
      if (raw[start + same] > 0x7f || (same === key.length && keyEnds[row] - starts[row] === same + 2)) break;
    }
    return row;
  }

  quickNumber({ raw, flags, valueStarts, ends, offset }: DecodedBlock, row: number): number {
    return flags[row] & Flag.Loose
      ? NaN
      : readShortNumber(raw, (valueStarts[row] - offset) | 0, (ends[row] - offset) | 0);
  }

  text(decoded: DecodedBlock, row: number, limit: number): string {
    const { raw, offset } = decoded;
    const start = decoded.valueStarts[row];
    const end = decoded.ends[row];
    const isString = decoded.kinds[row] === Kind.String;
    if (!(decoded.flags[row] & Flag.Loose) && end - start <= limit * MAX_BYTES_PER_UNIT) {
      if (!isString) return raw.toString('latin1', start - offset, end - offset);
      return unescape(raw.toString('utf8', start + 1 - offset, end - 1 - offset));
    }
    if (isString) return this.decodeString({ start, end }, limit);
    const isWord = decoded.irregular && decoded.kinds[row] !== Kind.Invalid && end - start <= MAX_WORD_BYTES;
    if (!isWord) return this.bytes.text(start, Math.min(end, start + (limit + 1) * MAX_BYTES_PER_UNIT));
    const word = this.bytes.text(start, end);
    return interpretWord(word)?.text ?? word;
  }

  textPieces(value: Range, kind: Kind): Iterable<string> {
    if (kind !== Kind.String) return decodePieces(this.bytes, value, (text) => text);
    return decodePieces(this.bytes, contentOf(this.bytes, value), unescaperFor(this.bytes, value, this.dialect.json5));
  }

  /** Decodes a string or key of any quoting. Of a long one it gives only the start, at least `limit` characters. */
  private decodeString(token: Range, limit: number): string {
    const { start, end } = contentOf(this.bytes, token);
    const spelled = this.bytes.text(start, Math.min(end, start + (limit + 1) * MAX_BYTES_PER_UNIT));
    return spelled.includes('\\') ? unescaperFor(this.bytes, token, this.dialect.json5)(spelled) : spelled;
  }
}
