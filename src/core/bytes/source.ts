import * as fs from 'node:fs';
import { Failure } from '../failure';

export interface Source {
  readonly size: number;
  /** Fills `target` from `position` and returns the count, which is short only at the end. */
  read(target: Uint8Array, position: number): number;
}

export interface Range {
  start: number;
  end: number;
}

/** What tells one state of a file from another without reading it. */
export interface Stamp {
  size: number;
  modified: number;
  inode: number;
}

/** Where a document's bytes are. Plain data, which any thread of the process can turn into a source. */
export type Origin = OpenFile | { memory: Uint8Array };

interface OpenFile {
  descriptor: number;
  stamp: Stamp;
  /** The first and last bytes that it had when it was opened. */
  ends?: Uint8Array;
}

const END_BYTES = 2 ** 12;

function endsOf(descriptor: number, size: number): Buffer {
  const length = Math.min(size, END_BYTES);
  const ends = Buffer.alloc(2 * length);
  fs.readSync(descriptor, ends, 0, length, 0);
  fs.readSync(descriptor, ends, length, length, size - length);
  return ends;
}

export function stampOf(stats: fs.Stats): Stamp {
  return { size: stats.size, modified: stats.mtimeMs, inode: stats.ino };
}

export function sameStamp(a: Stamp | undefined, b: Stamp | undefined): boolean {
  return a?.size === b?.size && a?.modified === b?.modified && a?.inode === b?.inode;
}

/** Memory that other threads can read without a copy. */
export function sharedBytes(length: number): Uint8Array {
  return new Uint8Array(new SharedArrayBuffer(length));
}

export function memoryOrigin(content: Uint8Array): Origin {
  const memory = sharedBytes(content.length);
  memory.set(content);
  return { memory };
}

export function openFile(file: string): OpenFile {
  // Checked first, since opening a pipe would wait for its writer.
  if (!fs.statSync(file).isFile()) throw new Failure(`${file} is not a regular file.`);
  const descriptor = fs.openSync(file, 'r');
  const stamp = stampOf(fs.fstatSync(descriptor));
  return { descriptor, stamp, ends: endsOf(descriptor, stamp.size) };
}

export function closeOrigin(origin: Origin): void {
  if ('descriptor' in origin) fs.closeSync(origin.descriptor);
}

/**
 * False once the open file has been written to. Being replaced or deleted leaves it intact, and so does being appended
 * to, as a log is: then it has grown, and its old ends are still in their places.
 */
export function isIntact(origin: Origin): boolean {
  if ('memory' in origin) return true;
  const { descriptor, stamp, ends } = origin;
  const now = stampOf(fs.fstatSync(descriptor));
  return (
    sameStamp(now, stamp) ||
    (now.size > stamp.size && ends !== undefined && endsOf(descriptor, stamp.size).equals(ends))
  );
}

export function memorySource(memory: Uint8Array): Source {
  return {
    size: memory.length,
    read(target, position) {
      const part = memory.subarray(position, position + target.length);
      target.set(part);
      return part.length;
    },
  };
}

/** Reads from a file fail once it has been written to, so that no offset is ever applied to other content. */
export function sourceOf(origin: Origin): Source {
  if ('memory' in origin) return memorySource(origin.memory);
  const { size } = origin.stamp;
  return {
    size,
    read(target, position) {
      const wanted = Math.max(0, Math.min(target.length, size - position));
      let filled = 0;
      while (filled < wanted) {
        const count = fs.readSync(origin.descriptor, target, filled, wanted - filled, position + filled);
        if (count === 0) break;
        filled += count;
      }
      if (filled < wanted || !isIntact(origin)) throw new Failure('The file has changed on disk.', 'file-changed');
      return filled;
    },
  };
}
