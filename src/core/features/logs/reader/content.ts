import * as fs from 'node:fs';
import { Failure } from '../../../basics/failure';
import { fileChanged, readFully } from '../../../bytes/open-file';
import { writeFullyAt } from '../../../bytes/output';
import { openScratch, spareDiskCheck } from '../../../bytes/scratch';
import type { Source } from '../../../bytes/source';
import { type Stamp, stampOf } from '../../../bytes/stamp';
import { evidentEncoding, UTF8 } from '../../../bytes/text/encodings';
import { TranscodedSource } from '../../../bytes/text/transcoded-source';
import { compressionOf } from '../../../bytes/unpacking/compression';
import { describeArchiveProblem, readPiece } from '../../../bytes/unpacking/decompressor';
import { DECOMPRESSORS } from '../../../bytes/unpacking/decompressors';

/** Gives the text of a log file as it is at one moment. No file stays open, so there may be any number of them. */

export interface Content {
  path: string;
  stamp: Stamp;
  /** The first bytes, unpacked. By these a log is known again under another name. */
  head: Buffer;
  /** The text, unpacked, and as UTF-8 if it is UTF-16 or UTF-32. A read throws if the path has come to hold something else. */
  text: Source;
  /** Why an archive could not be unpacked to its end. */
  damage?: string;
}

/** More than the banner with which a program may begin each of its files. Every read checks the first part of it. */
const HEAD_BYTES = 2 ** 13;
const CHECKED_BYTES = 2 ** 10;
export const TAIL_BYTES = 2 ** 8;
const HAS_ENOUGH = Symbol('has enough');

export function startsWith(bytes: Buffer, prefix: Buffer): boolean {
  return bytes.length >= prefix.length && prefix.compare(bytes, 0, prefix.length) === 0;
}

/** Whether some bytes end at an offset of a text. */
export function hasAt(text: Source, bytes: Buffer, end: number): boolean {
  const found = Buffer.alloc(bytes.length);
  return text.read(found, end - found.length) === found.length && found.equals(bytes);
}

/** Whether one content has all of another, as far as the first and last bytes tell. False if either has changed meanwhile. */
export function beginsWith(whole: Content, part: Content): boolean {
  const tail = Buffer.alloc(Math.min(TAIL_BYTES, part.text.size));
  try {
    part.text.read(tail, part.text.size - tail.length);
    return startsWith(whole.head, part.head) && hasAt(whole.text, tail, part.text.size);
  } catch {
    return false;
  }
}

function headOf(source: Source): Buffer {
  return readPiece(source, 0, Math.min(HEAD_BYTES, source.size));
}

function withDescriptor<Result>(path: string, use: (descriptor: number) => Result): Result {
  const descriptor = fs.openSync(path, 'r');
  try {
    return use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** The bytes that a file has now. It is opened for each read, and must then still be the same file with the same head. */
function storedContent(path: string): Content {
  // Checked first, since opening a pipe would wait for its writer.
  if (!fs.statSync(path).isFile()) throw new Failure('It is not a regular file.');
  const headIn = (descriptor: number, size: number): Buffer =>
    headOf({ size, read: (target) => readFully(descriptor, target, 0) });
  const [stamp, head] = withDescriptor(path, (descriptor) => {
    const now = stampOf(fs.fstatSync(descriptor));
    return [now, headIn(descriptor, now.size)] as const;
  });
  const checked = head.subarray(0, CHECKED_BYTES);
  const read: Source['read'] = (whole, position) =>
    withDescriptor(path, (descriptor) => {
      const target = whole.subarray(0, Math.max(0, stamp.size - position));
      const isWhole = readFully(descriptor, target, position) === target.length;
      if (isWhole && fs.fstatSync(descriptor).ino === stamp.inode && headIn(descriptor, checked.length).equals(checked))
        return target.length;
      throw fileChanged();
    });
  return { path, stamp, head, text: { size: stamp.size, read } };
}

/** A file's head, at a cost that does not depend on its size. */
export async function peek(path: string): Promise<Buffer> {
  const { head, text } = storedContent(path);
  const compression = compressionOf(head);
  if (!compression) return head;
  const unpacked = Buffer.alloc(HEAD_BYTES);
  let length = 0;
  await DECOMPRESSORS[compression](text, (bytes, position) => {
    const part = bytes.subarray(0, HEAD_BYTES - position);
    unpacked.set(part, position);
    length = Math.max(length, position + part.length);
    if (length === HEAD_BYTES) throw HAS_ENOUGH;
  }).catch((error: unknown) => {
    if (error !== HAS_ENOUGH) throw error;
  });
  return unpacked.subarray(0, length);
}

/** Opens contents. It unpacks all archives into one temporary file, one behind the other. */
export class Contents {
  private descriptor: number | undefined;
  private length = 0;
  private readonly checkDisk = spareDiskCheck();

  /** `onUnpacked` is told how many packed bytes of a file have been read. It may throw, to stop that. */
  constructor(private readonly onUnpacked: (path: string, consumed: number) => void) {}

  /** `earlier` is what the same file held before it grew, which saves converting its text again. */
  async open(path: string, earlier?: Content): Promise<Content> {
    const content = await this.unpacked(storedContent(path));
    const encoding = evidentEncoding(content.head) ?? UTF8;
    if (encoding === UTF8) {
      const text = content.head.toString('latin1').replace(/^\0+/, '');
      // eslint-disable-next-line no-control-regex
      const controls = text.match(/[\0-\x06\x0e-\x1a]/g)?.length ?? 0;
      if (controls > 2 && controls > text.length / 20) throw new Failure('It is not text.');
      return content;
    }
    const map =
      earlier?.text instanceof TranscodedSource && earlier.stamp.size <= content.stamp.size
        ? earlier.text.map
        : undefined;
    const kept = (starts: number[]): number[] => starts.slice(0, Math.max(1, starts.length - 1));
    const text = new TranscodedSource(
      content.text,
      encoding,
      map && { inFile: kept(map.inFile), inText: kept(map.inText) },
    );
    // This converts the whole file, which fails now or never.
    void text.size;
    return { ...content, text };
  }

  close(): void {
    if (this.descriptor !== undefined) fs.closeSync(this.descriptor);
  }

  private async unpacked(stored: Content): Promise<Content> {
    const compression = compressionOf(stored.head);
    if (!compression) return stored;
    const descriptor = (this.descriptor ??= openScratch());
    const start = this.length;
    let size = 0;
    const problem = await DECOMPRESSORS[compression](stored.text, (bytes, position, consumed) => {
      this.onUnpacked(stored.path, consumed);
      this.checkDisk(start + position);
      writeFullyAt(descriptor, bytes, start + position);
      size = Math.max(size, position + bytes.length);
    });
    this.length += size;
    const text: Source = {
      size,
      read: (target, position) =>
        readFully(descriptor, target.subarray(0, Math.max(0, size - position)), start + position),
    };
    return {
      ...stored,
      head: headOf(text),
      text,
      damage: problem && describeArchiveProblem(compression, problem, size),
    };
  }
}
