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
export type Origin = { descriptor: number; stamp: Stamp } | { memory: Uint8Array };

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

export function openFile(file: string): { descriptor: number; stamp: Stamp } {
  // Checked first, since opening a pipe would wait for its writer.
  if (!fs.statSync(file).isFile()) throw new Failure(`${file} is not a regular file.`);
  const descriptor = fs.openSync(file, 'r');
  return { descriptor, stamp: stampOf(fs.fstatSync(descriptor)) };
}

export function closeOrigin(origin: Origin): void {
  if ('descriptor' in origin) fs.closeSync(origin.descriptor);
}

/** False once the open file has been written to. Being replaced or deleted leaves it intact. */
export function isIntact(origin: Origin): boolean {
  return 'memory' in origin || sameStamp(stampOf(fs.fstatSync(origin.descriptor)), origin.stamp);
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
