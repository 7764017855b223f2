import * as zlib from 'node:zlib';
import { Decompress } from 'fzstd';
import { hasCode } from '../../basics/failure';
import { messageOf } from '../../basics/wording';
import type { Source } from '../source';
import type { Compression } from './packings';

/** Takes the content's bytes from a position on, which it may have been given before. `consumed` counts packed bytes. */
export type Sink = (bytes: Uint8Array, position: number, consumed: number) => void;

/** What is wrong with an archive, and about where. */
export interface Damage {
  what: string;
  offset: number;
}

const INPUT_BYTES = 2 ** 18;
const OUTPUT_BYTES = 2 ** 20;
const CUT_OFF = 'is cut off';
const TRAILED = 'has other bytes after its end';

function readPiece(packed: Source, offset: number, length: number): Buffer {
  const piece = Buffer.allocUnsafe(length);
  return piece.subarray(0, packed.read(piece, offset));
}

/** From `slowFrom` on it feeds single bytes. It throws what the sink throws, and returns what zlib does. */
async function inflate(packed: Source, sink: Sink, slowFrom: number): Promise<{ consumed: number; error?: Error }> {
  const stream = zlib.createGunzip({ chunkSize: OUTPUT_BYTES });
  let position = 0;
  let thrown: unknown;
  stream.on('data', (bytes: Buffer) => {
    try {
      sink(bytes, position, stream.bytesWritten);
      position += bytes.length;
    } catch (error) {
      thrown = error;
      stream.destroy();
    }
  });
  let error: Error | undefined;
  let wake = (): void => undefined;
  stream.on('error', (failure) => (error = failure)).on('close', () => wake());
  const untilClosed = (start: (done: () => void) => void): Promise<void> =>
    new Promise((resolve) => start((wake = resolve)));
  // zlib takes no more once it has met something other than a member.
  for (let offset = 0; offset < packed.size && offset === stream.bytesWritten && !stream.destroyed;) {
    const piece = readPiece(packed, offset, offset < slowFrom ? Math.min(INPUT_BYTES, slowFrom - offset) : 1);
    await untilClosed((done) => stream.write(piece, done));
    offset += piece.length;
  }
  if (!stream.closed) await untilClosed(() => stream.end());
  if (thrown) throw thrown;
  return { consumed: stream.bytesWritten, error };
}

async function gunzip(packed: Source, sink: Sink): Promise<Damage | undefined> {
  const { consumed, error } = await inflate(packed, sink, Infinity);
  if (hasCode(error, 'Z_BUF_ERROR')) return { what: CUT_OFF, offset: packed.size };
  if (!error) {
    const isPadding = readPiece(packed, consumed, INPUT_BYTES).every((byte) => byte === 0);
    return isPadding ? undefined : { what: TRAILED, offset: consumed };
  }
  // zlib drops the output of the step that fails, so the last stretch is gone through again in the smallest steps.
  const what = error.message === 'incorrect header check' ? TRAILED : `is damaged (${error.message})`;
  return { what, offset: (await inflate(packed, sink, consumed)).consumed };
}

function unzstd(packed: Source, sink: Sink): Damage | undefined {
  let [offset, position] = [0, 0];
  const stream = new Decompress((bytes) => {
    sink(bytes, position, offset);
    position += bytes.length;
  });
  try {
    // The end is told apart from the last piece, or a cut would cost that piece's blocks.
    for (; offset < packed.size; offset += INPUT_BYTES) stream.push(readPiece(packed, offset, INPUT_BYTES));
    stream.push(new Uint8Array(), true);
    return undefined;
  } catch (error) {
    if (typeof (error as { code?: unknown }).code !== 'number') throw error;
    const what = messageOf(error).includes('EOF') ? CUT_OFF : `is damaged (${messageOf(error)})`;
    return { what, offset: Math.min(offset, packed.size) };
  }
}

export const DECODERS: Record<
  Compression,
  (packed: Source, sink: Sink) => Promise<Damage | undefined> | Damage | undefined
> = {
  gzip: gunzip,
  Zstandard: unzstd,
};
