import * as fs from 'node:fs';
import { hasCode } from '../../basics/failure';

/** Low-level steps of a save: syncing to disk, and copying bytes from one file to another. */

const COPY_BYTES = 2 ** 20;
/** The error codes of file systems that do not support syncing. */
const CANNOT_SYNC = ['EINVAL', 'ENOTSUP', 'EISDIR', 'ENOSYS'];

export function hasAnyCode(error: unknown, codes: readonly string[]): boolean {
  return codes.some((code) => hasCode(error, code));
}

/** Awaits a sync, and ignores "not supported". Any other error is thrown, since data may not have been written. */
export async function awaitSync(syncing: Promise<void>): Promise<void> {
  try {
    await syncing;
  } catch (error) {
    if (!hasAnyCode(error, CANNOT_SYNC)) throw error;
  }
}

/** Syncs a folder and ignores errors: not every system can do it, and the file is in place either way. */
export async function syncFolder(folder: string): Promise<void> {
  const handle = await fs.promises.open(folder, 'r').catch(() => undefined);
  await handle?.sync().catch(() => undefined);
  await handle?.close();
}

/** Copies a range to the same place in another file. */
export async function copyRange(
  from: fs.promises.FileHandle,
  to: fs.promises.FileHandle,
  start: number,
  end: number,
): Promise<void> {
  const store = Buffer.allocUnsafe(COPY_BYTES);
  for (let offset = start; offset < end;) {
    const { bytesRead } = await from.read(store, 0, Math.min(store.length, end - offset), offset);
    if (bytesRead === 0) throw new RangeError('The file to copy from has become shorter.');
    offset += (await to.write(store, 0, bytesRead, offset)).bytesWritten;
  }
}

/** Appends to `file` the bytes of `descriptor` from `start` on, and returns the offset at which they ended. */
export function appendRest(descriptor: number, start: number, file: string): number {
  const store = Buffer.allocUnsafe(COPY_BYTES);
  let offset = start;
  for (let count; (count = fs.readSync(descriptor, store, 0, store.length, offset)) > 0; offset += count) {
    fs.appendFileSync(file, store.subarray(0, count));
  }
  return offset;
}
