import { escapeUnit } from '../basics/wording';
import type { Bytes } from './bytes';
import type { Output } from './output';
import type { Range } from './source';

/** `ascii` is pretty, with every character outside printable ASCII escaped. */
export type JsonStyle = 'pretty' | 'compact' | 'ascii';

/** Writes standard JSON, placing commas and line breaks. */
export class JsonWriter {
  constructor(
    readonly output: Output,
    readonly style: JsonStyle,
    /** How many containers are open already. */
    private depth = 0,
    private isFirst = true,
  ) {}

  /** Starts a member or an entry. Its value must follow. */
  next(key?: string): this {
    if (!this.isFirst) this.output.text(',');
    this.isFirst = false;
    if (this.depth > 0 && this.style !== 'compact') this.output.line(this.depth);
    if (key !== undefined) {
      this.string([key]);
      this.output.text(this.style === 'compact' ? ':' : ': ');
    }
    return this;
  }

  /** Like `next`, for a key whose bytes, with their quotes, are copied as they are. */
  nextRawKey(source: Uint8Array, start: number, end: number): void {
    this.next().output.bytes(source, start, end);
    this.output.text(this.style === 'compact' ? ':' : ': ');
  }

  open(bracket: '{' | '['): void {
    this.output.text(bracket);
    this.depth++;
    this.isFirst = true;
  }

  close(bracket: '}' | ']'): void {
    this.depth--;
    if (!this.isFirst && this.style !== 'compact') this.output.line(this.depth);
    this.isFirst = false;
    this.output.text(bracket);
  }

  string(pieces: Iterable<string>): void {
    this.output.text('"');
    for (const piece of pieces) {
      const text = JSON.stringify(piece).slice(1, -1);
      this.output.text(this.style === 'ascii' ? text.replace(/[^ -~]/g, escapeUnit) : text);
    }
    this.output.text('"');
  }

  /** Writes the text of a number, `true`, `false` or `null` as it is. */
  literal(text: string): void {
    this.output.text(text);
  }

  base64(bytes: Bytes, range: Range): void {
    this.output.text('"');
    this.output.encoded(bytes, range, 'base64');
    this.output.text('"');
  }
}
