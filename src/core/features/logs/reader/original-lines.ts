import { Failure } from '../../../basics/failure';
import { LINE_FEED } from '../../../bytes/bytes';
import type { Output } from '../../../bytes/output';
import type { Range } from '../../../bytes/source';
import type { LogFile } from './log-file';
import type { LogFiles } from './log-files';
import type { EntryOrigin } from './origins';

const BYTE_ORDER_MARK = Buffer.from('\ufeff');
const WINDOW_BYTES = 2 ** 15;

/** Copies the lines of entries out of their files. Each gets a line feed if it lacks one. */
export class OriginalLines {
  private readonly windows = new Map<LogFile, { start: number; bytes: Buffer }>();
  private last: { file: LogFile; start: number; end: number } | undefined;

  constructor(private readonly files: LogFiles) {}

  async write({ fileId, ranges }: EntryOrigin, output: Output): Promise<void> {
    const file = this.files.all[fileId];
    for (const { start, end } of ranges) {
      // Several entries may come from one line, which is written once.
      const from = this.last?.file === file && this.last.start === start ? this.last.end : start;
      this.last = { file, start, end };
      if (from >= end) continue;
      const bytes = this.fromWindow(file, from, end) ?? (await this.read(file, { start: from, end }));
      output.bytes(bytes, from === 0 && bytes.subarray(0, 3).equals(BYTE_ORDER_MARK) ? 3 : 0);
      if (bytes[bytes.length - 1] !== LINE_FEED) output.text('\n');
    }
  }

  private fromWindow(file: LogFile, start: number, end: number): Buffer | undefined {
    const window = this.windows.get(file);
    if (!window || start < window.start || end > window.start + window.bytes.length) return undefined;
    return window.bytes.subarray(start - window.start, end - window.start);
  }

  private async read(file: LogFile, { start, end }: Range): Promise<Buffer> {
    const bytes = Buffer.allocUnsafe(Math.max(WINDOW_BYTES, end - start));
    const tryToRead = (): Buffer | undefined => {
      try {
        this.windows.set(file, { start, bytes: bytes.subarray(0, file.content.text.read(bytes, start)) });
        return this.fromWindow(file, start, end);
      } catch {
        return undefined;
      }
    };
    const found = tryToRead() ?? ((await this.files.locate(file)) ? tryToRead() : undefined);
    if (found) return found;
    const name = this.files.labelOf(file.content.path);
    throw new Failure(
      `Some of these lines were in ${name}, which has since been deleted or truncated. The entries can still be exported in another format.`,
    );
  }
}
