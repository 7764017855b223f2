import { Output } from '../../../bytes/output';
import { writeSplice } from '../../../bytes/splice-file';
import { MAX_RAW_BYTES, type Windows } from '../stored/windows';

/** New bytes become a splice of their own once there are this many, at the next end of a value. */
const PENDING_BYTES = 2 ** 20;
/** The same in the middle of a value that is being moved. An edit of that size is spooled, so a splice may end anywhere. */
const MAX_PENDING_BYTES = 2 ** 27;

/**
 * Takes the new content of a range of the document as text and as copies of old ranges, and writes the splices that make it.
 * A copy that lies ahead in the range stays where it is, and so costs no splice. Any other is written as new bytes.
 */
export class SpliceWriter {
  /** How many splices have been written. */
  count = 0;
  /** The old content is settled up to here. */
  private position = 0;
  private rangeEnd = 0;
  private pieces: Buffer[] = [];
  private piecesLength = 0;
  private readonly pending = new Output((bytes) => {
    this.pieces.push(Buffer.from(bytes));
    this.piecesLength += bytes.length;
  });

  constructor(
    private readonly windows: Windows,
    private readonly splices: Output,
  ) {}

  begin(start: number, end: number): void {
    this.position = start;
    this.rangeEnd = end;
  }

  text(text: string): void {
    this.pending.text(text);
  }

  copy(start: number, end: number): void {
    if (start === end) return;
    if (start >= this.position && end <= this.rangeEnd) {
      this.settle(start);
      this.position = end;
      return;
    }
    for (let from = start; from < end; from += MAX_RAW_BYTES) {
      const to = Math.min(end, from + MAX_RAW_BYTES);
      const window = this.windows.over(from, to);
      this.pending.bytes(window.bytes, from - window.start, to - window.start);
      if (this.piecesLength > MAX_PENDING_BYTES) this.settle(this.position);
    }
  }

  /** Called between values, so that a long run of new ones is not held in memory. */
  pause(): void {
    if (this.piecesLength > PENDING_BYTES) this.settle(this.position);
  }

  end(): void {
    this.settle(this.rangeEnd);
  }

  /** Replaces the old content up to an offset by the pending bytes. */
  private settle(end: number): void {
    const { pending, position } = this;
    if (end === position && pending.length + this.piecesLength === 0) return;
    const parts = [...this.pieces, (pending.roomFor(0) as Buffer).subarray(0, pending.length)];
    const isSame = this.piecesLength === 0 && pending.length === end - position && this.holds(position, parts[0]);
    if (!isSame) {
      writeSplice(this.splices, { start: position, end, parts });
      this.count++;
    }
    this.position = end;
    pending.length = this.piecesLength = 0;
    if (this.pieces.length > 0) this.pieces = [];
  }

  private holds(offset: number, bytes: Buffer): boolean {
    const window = this.windows.over(offset, offset + bytes.length);
    for (let at = 0; at < bytes.length; at++) if (window.bytes[offset - window.start + at] !== bytes[at]) return false;
    return true;
  }
}
