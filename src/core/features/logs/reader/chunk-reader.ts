import { hasCode } from '../../../basics/failure';
import { MAX_LOG_ENTRY_BYTES } from '../../../basics/limits';
import { formatCount, formatSize } from '../../../basics/wording';
import { LINE_FEED } from '../../../bytes/bytes';
import { causeOf } from '../../../bytes/file-list';
import { fileChanged } from '../../../bytes/open-file';
import { type ChunkRequest, Column, INPUT_PADDING, type ParsedChunk, type Place } from '../parse/chunk';
import type { BufferPool } from './buffer-pool';
import type { LogFile } from './log-file';
import type { LogFiles } from './log-files';

/**
 * Reads one file in chunks and has them parsed, several at a time. A chunk that is sent ahead begins at a guessed offset,
 * which may lie inside an entry. Its rows are used from where the chunk before it has stopped, if that offset is clean in
 * both. Otherwise that stretch is parsed again.
 */

/** What the readers of all files share during one reading. */
export interface Reading {
  files: LogFiles;
  buffers: BufferPool;
  parse(request: ChunkRequest): Promise<ParsedChunk>;
  /** How many chunks may be parsed at once. */
  threads: number;
  /** The largest and the smallest chunk, which are powers of two. */
  maxSpan: number;
  minSpan: number;
  /** How many files are beyond their first chunk and not at their end. */
  active: number;
}

/** The rows of a chunk from `first` on. */
export interface Chunk extends ParsedChunk {
  first: number;
  /** It reaches the end of the file, so the entries from `next` on may still change. */
  isLast: boolean;
}

interface Sent {
  from: Place;
  /** Where the chunk after it begins. */
  until: number;
  isLast: boolean;
  parsed: Promise<ParsedChunk>;
}

/** The bytes of all files that are being parsed or merged at one time. */
const BUDGET_BYTES = 2 ** 23;
/** Entries take about twice the bytes of their lines. Memory that is not written to costs nothing. */
const OUTPUT_FACTOR = 4;

function countLines(bytes: Buffer): number {
  let count = 0;
  for (let at = bytes.indexOf(LINE_FEED); at >= 0; at = bytes.indexOf(LINE_FEED, at + 1)) count++;
  return count;
}

/** The index of the first entry from an offset on, or undefined if an earlier entry reaches beyond the offset. */
function firstRowFrom({ rows }: ParsedChunk, offset: number): number | undefined {
  let row = 0;
  for (; row < rows.length; row += Column.Count) {
    const isEntry = row === 0 || rows[row + Column.OutputEnd] > rows[row - Column.Count + Column.OutputEnd];
    if (isEntry && rows[row + Column.Start] >= offset) break;
    if (rows[row + Column.End] > offset) return undefined;
  }
  return row;
}

export class ChunkReader {
  /** The file is read as far as it reached when this reader was made. */
  readonly size: number;
  /** The clean offset up to which chunks have been returned. */
  at: Place;
  private ahead: Place;
  private readonly sent: Sent[] = [];
  private chunkCount = 0;
  private isDone = false;

  constructor(
    readonly file: LogFile,
    private readonly reading: Reading,
  ) {
    this.size = file.content.text.size;
    this.at = this.ahead = file.next;
  }

  /** Undefined at the end. If the file cannot be read that far, its `interruption` says why. */
  async next(): Promise<Chunk | undefined> {
    const { file, reading } = this;
    if (this.chunkCount++ === 1) reading.active++;
    let chunk: Chunk | undefined;
    try {
      chunk = this.isDone ? undefined : await this.nextChunk();
    } catch (error) {
      if (!file.isGone) throw error;
      const cause = hasCode(error, 'file-changed') ? 'It was truncated or replaced meanwhile.' : causeOf(error);
      file.interruption = `could be read only up to line ${formatCount(this.at.line)}. ${cause}`;
    }
    if (!chunk && this.chunkCount > 1) reading.active--;
    this.isDone = chunk?.isLast ?? true;
    if (chunk) this.at = chunk.next;
    if (chunk?.isLast) file.interruption = undefined;
    return chunk;
  }

  /** The first chunk is small, since all files need theirs before the first entry is known. */
  private get span(): number {
    const { active, minSpan, maxSpan } = this.reading;
    const share = 2 ** Math.floor(Math.log2(BUDGET_BYTES / Math.max(1, active)));
    return Math.max(minSpan, Math.min(maxSpan, share, minSpan * 4 ** (this.chunkCount - 1)));
  }

  private async nextChunk(): Promise<Chunk> {
    const { at, sent, reading } = this;
    for (;;) {
      await this.sendAhead();
      if (sent.length === 0 || sent[0].from.offset > at.offset) return this.parseExactly(sent.at(0)?.from.offset);
      const [{ parsed, until, isLast }] = sent.splice(0, 1);
      const chunk = await parsed;
      const reaches = isLast ? chunk.next.offset >= at.offset : chunk.next.offset > at.offset;
      const row = reaches ? firstRowFrom(chunk, at.offset) : undefined;
      if (row !== undefined) return { ...chunk, first: row, isLast };
      reading.buffers.give(chunk.output);
      if (until > at.offset) return this.parseExactly(until);
    }
  }

  private async sendAhead(): Promise<void> {
    const { reading, sent } = this;
    const depth = this.chunkCount === 1 ? 1 : 1 + Math.ceil((2 * reading.threads) / reading.active);
    if (this.ahead.offset < this.at.offset) this.ahead = this.at;
    while (sent.length < depth && this.ahead.offset < this.size) {
      const from = this.ahead;
      const { input, bytes, isLast } = await this.read(from.offset, this.span);
      // The last sixteenth is for completing the entries before it.
      const own = isLast
        ? bytes
        : bytes.subarray(0, bytes.lastIndexOf(LINE_FEED, bytes.length - (bytes.length >> 4)) + 1);
      if (own.length === 0) return reading.buffers.give(input);
      const until = from.offset + own.length;
      this.ahead = { offset: until, line: from.line + countLines(own) };
      const parsed = this.parse(input, { from, until, isLast, length: bytes.length });
      // A failure is reported when the chunk's turn comes.
      parsed.catch(() => undefined);
      sent.push({ from, until, isLast, parsed });
    }
  }

  /** Parses from `at` on, with ever more bytes until an entry ends in them. */
  private async parseExactly(wantedEnd = 0): Promise<Chunk> {
    const { at: from, reading } = this;
    for (let span = this.span; ; span = Math.min(4 * span, MAX_LOG_ENTRY_BYTES)) {
      const { input, bytes, isLast } = await this.read(from.offset, span);
      const until = isLast ? this.size : Math.max(wantedEnd, from.offset + 1);
      const chunk = await this.parse(input, { from, until, isLast, length: bytes.length });
      if (isLast || chunk.next.offset > from.offset) return { ...chunk, first: 0, isLast };
      reading.buffers.give(chunk.output);
      if (span === MAX_LOG_ENTRY_BYTES) return this.parseInPart();
    }
  }

  private async parseInPart(): Promise<Chunk> {
    const from = this.at;
    const { input, bytes } = await this.read(from.offset, MAX_LOG_ENTRY_BYTES);
    const own = bytes.subarray(0, bytes.lastIndexOf(LINE_FEED) + 1 || undefined);
    const next = { offset: from.offset + own.length, line: from.line + countLines(own) };
    const limit = formatSize(MAX_LOG_ENTRY_BYTES);
    this.file.fault ??= `has an entry near line ${formatCount(from.line)} that passes the limit of ${limit}, and is shown in pieces.`;
    const chunk = await this.parse(input, { from, until: next.offset, isLast: true, length: own.length });
    return { ...chunk, next, first: 0, isLast: false };
  }

  /** If the file has left its path, it is read where it is now. */
  private async read(offset: number, span: number): Promise<{ input: Uint8Array; bytes: Buffer; isLast: boolean }> {
    const { file, reading, size } = this;
    const length = Math.min(span - INPUT_PADDING, size - offset);
    const input = reading.buffers.take(2 ** Math.ceil(Math.log2(length + INPUT_PADDING)));
    const bytes = Buffer.from(input.buffer, 0, length);
    for (let tries = 0; ; tries++) {
      try {
        if (file.read(bytes, offset) === length) return { input, bytes, isLast: offset + length === size };
        throw fileChanged();
      } catch (error) {
        if (tries < 3 && (await reading.files.locate(file))) continue;
        reading.files.markGone(file);
        throw error;
      }
    }
  }

  private async parse(
    input: Uint8Array,
    range: Pick<ChunkRequest, 'from' | 'until' | 'isLast' | 'length'>,
  ): Promise<ParsedChunk> {
    const { buffers, files, parse } = this.reading;
    const { path, stamp, head } = this.file.content;
    const output = buffers.take(OUTPUT_FACTOR * input.length);
    const isArray = /^\ufeff?\s*\[\s*\{/.test(head.toString('utf8', 0, 100));
    const chunk = await parse({
      ...range,
      input,
      output,
      file: files.labelOf(path),
      writtenAt: stamp.modified,
      isArray,
    });
    buffers.give(input);
    return chunk;
  }
}
