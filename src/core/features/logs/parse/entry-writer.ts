import { Output, type Phrase, phraseOf } from '../../../bytes/output';
import { sharedBytes } from '../../../bytes/source';
import { type Level, LEVELS } from '../entry';
import { Byte } from './characters';
import type { Draft } from './drafts';
import type { PlainTextReader } from './plain-text';
import type { RecordReader } from './record-reader';
import { DAY_MS } from './times';

/**
 * Writes entries as JSON Lines into shared memory. `time` and `level` always come first and have no escapes, so
 * `each-entry.ts` can read them without decoding the entry.
 */

const LEVEL_MEMBERS = new Map(LEVELS.map((level) => [level, phraseOf(`"level":"${level}",`)]));
const [OPEN, SOURCE, MESSAGE, FIELDS, COMMA] = ['{', '"source":', '"message":', '"fields":', ','].map(phraseOf);
const [SOURCE_TEXT, MESSAGE_TEXT, TEXT_END] = ['"source":"', '"message":"', '",'].map(phraseOf);
const CLOCK = Buffer.from('00:00:00.000Z",');
const MAX_LINE_NUMBER_BYTES = 20;

export class EntryWriter {
  private readonly output = new Output((bytes) => this.drain(bytes), 2 ** 16);
  private target: Uint8Array = new Uint8Array();
  private drained = 0;
  private place: Phrase = phraseOf('');
  private day = { number: -1, start: phraseOf('') };

  /** How many bytes have been written since `begin`. */
  get length(): number {
    return this.drained + this.output.length;
  }

  /** `file` is the value of each entry's member of that name. */
  begin(target: Uint8Array, file: string): void {
    this.target = target;
    this.drained = this.output.length = 0;
    this.place = phraseOf(`"file":${JSON.stringify(file)},"line":`);
  }

  /** Returns the memory that holds the entries, which is a larger one if the target was too small. */
  finish(): Uint8Array {
    this.output.flush();
    return this.target;
  }

  /** The quick way, for the plain record that `reader` has just read from `start` to `end`. It makes no strings. */
  writeRecord(reader: RecordReader, bytes: DataView, start: number, end: number, line: number): void {
    const { starts, ends } = reader.scanner;
    const { source, message } = reader;
    this.open(reader.time, reader.level);
    if (source >= 0) this.copy(SOURCE, bytes, starts[source], ends[source]);
    if (message >= 0) this.copy(MESSAGE, bytes, starts[message], ends[message]);
    this.copy(FIELDS, bytes, start, end);
    this.close(line);
  }

  /** The quick way for the line of text that `text` has just read. */
  writeText(text: PlainTextReader, bytes: DataView, line: number): void {
    this.open(text.time, text.level);
    if (text.sourceEnd > text.sourceStart) this.copy(SOURCE_TEXT, bytes, text.sourceStart, text.sourceEnd, TEXT_END);
    this.copy(MESSAGE_TEXT, bytes, text.messageStart, text.messageEnd, TEXT_END);
    this.close(line);
  }

  writeDraft({ time, level, source, message, fields }: Draft, trace: string | undefined, line: number): void {
    const { output } = this;
    this.open(time, level);
    let members = '';
    if (source !== undefined) members += `"source":${JSON.stringify(source)},`;
    if (message !== undefined) members += `"message":${JSON.stringify(message)},`;
    if (fields !== undefined) members += `"fields":${fields},`;
    if (trace !== undefined) members += `"trace":${JSON.stringify(trace)},`;
    output.text(members);
    this.close(line);
  }

  private copy(key: Phrase, bytes: DataView, start: number, end: number, ending = COMMA): void {
    this.output.phrase(key);
    this.output.words(bytes, start, end);
    this.output.phrase(ending);
  }

  private open(time: number, level: Level | undefined): void {
    if (Number.isNaN(time)) this.output.phrase(OPEN);
    else this.openWithTime(time);
    if (level) this.output.phrase(LEVEL_MEMBERS.get(level) as Phrase);
  }

  /** `toISOString` is slow, so it is called once for each day, and the digits of the clock are filled in. */
  private openWithTime(time: number): void {
    const { output } = this;
    const number = Math.floor(time / DAY_MS);
    if (number !== this.day.number)
      this.day = { number, start: phraseOf(`{"time":"${new Date(time).toISOString().slice(0, 11)}`) };
    output.phrase(this.day.start);
    const buffer = output.roomFor(CLOCK.length) as Buffer;
    const at = output.length;
    for (let index = 0; index < CLOCK.length; index++) buffer[at + index] = CLOCK[index];
    const ms = (time - number * DAY_MS) | 0;
    const seconds = (ms / 1000) | 0;
    writeDigits(buffer, at + 2, (seconds / 3600) | 0);
    writeDigits(buffer, at + 5, ((seconds / 60) | 0) % 60);
    writeDigits(buffer, at + 8, seconds % 60);
    writeDigits(buffer, at + 12, ms % 1000);
    output.length += CLOCK.length;
  }

  private close(line: number): void {
    const { output } = this;
    output.phrase(this.place);
    const buffer = output.roomFor(MAX_LINE_NUMBER_BYTES) as Buffer;
    let end = output.length + 1;
    for (let power = 10; power <= line; power *= 10) end++;
    writeDigits(buffer, end, line);
    buffer[end] = Byte.CloseCurly;
    buffer[end + 1] = Byte.LineFeed;
    output.length = end + 2;
  }

  private drain(bytes: Uint8Array): void {
    if (this.drained + bytes.length > this.target.length) {
      const larger = sharedBytes(2 ** Math.ceil(Math.log2(2 * (this.drained + bytes.length))));
      larger.set(this.target.subarray(0, this.drained));
      this.target = larger;
    }
    this.target.set(bytes, this.drained);
    this.drained += bytes.length;
  }
}

/** Writes a number so that its last digit lies before `end`. Zero writes nothing. */
function writeDigits(buffer: Buffer, end: number, number: number): void {
  for (let rest = number, at = end; rest > 0;) {
    const tens = Math.floor(rest / 10);
    buffer[--at] = Byte.Zero + rest - tens * 10;
    rest = tens;
  }
}
