import * as zlib from 'node:zlib';
import { hasCode } from '../../basics/failure';
import type { Source } from '../source';
import {
  type ArchiveProblem,
  CUT_OFF,
  MAY_BE_WRONG,
  readPiece,
  skipPadding,
  TRAILING_BYTES,
  type UnpackedSink,
} from './decompressor';
import { compressionOf, SIGNATURE_BYTES } from './compression';

/** The gzip decompressor, on Node's zlib. It reads concatenated members, and recovers all it can of a damaged file. */

const INPUT_BYTES = 2 ** 18;
const OUTPUT_BYTES = 2 ** 20;

/** A place in the packed bytes, and the matching place in the content. */
interface Progress {
  offset: number;
  position: number;
}

/** Inflates members until one is followed by a zero, the end or an error. From `slowFrom` on it feeds single bytes. */
async function inflate(
  packed: Source,
  sink: UnpackedSink,
  start: Progress,
  slowFrom = Infinity,
): Promise<Progress & { error?: Error }> {
  const stream = zlib.createGunzip({ chunkSize: OUTPUT_BYTES });
  const consumed = (): number => start.offset + stream.bytesWritten;
  let { position } = start;
  let thrown: unknown;
  stream.on('data', (bytes: Buffer) => {
    try {
      sink(bytes, position, consumed());
      position += bytes.length;
    } catch (error) {
      thrown = error;
      stream.destroy();
    }
  });
  let error: Error | undefined;
  let wake = (): void => undefined;
  stream.on('error', (failure) => (error = failure)).on('close', () => wake());
  const untilDoneOrClosed = (begin: (done: () => void) => void): Promise<void> =>
    new Promise((resolve) => begin((wake = resolve)));
  // Once zlib has met a zero after a member, it consumes less than it is given.
  for (let { offset } = start; offset === consumed() && !stream.destroyed;) {
    const piece = readPiece(packed, offset, offset < slowFrom ? Math.min(INPUT_BYTES, slowFrom - offset) : 1);
    if (piece.length === 0) break;
    await untilDoneOrClosed((done) => stream.write(piece, done));
    offset += piece.length;
  }
  if (!stream.closed) await untilDoneOrClosed(() => stream.end());
  if (thrown) throw thrown;
  return { offset: consumed(), position, error };
}

export async function gunzip(packed: Source, sink: UnpackedSink): Promise<ArchiveProblem | undefined> {
  for (let start: Progress = { offset: 0, position: 0 }; ;) {
    const { offset, position, error } = await inflate(packed, sink, start);
    if (hasCode(error, 'Z_BUF_ERROR')) return { what: CUT_OFF, offset };
    if (error) {
      // zlib drops the output of the write that fails, so that input is fed again, a byte at a time.
      const failedAt = (await inflate(packed, sink, start, offset)).offset;
      return error.message === 'incorrect header check'
        ? { what: TRAILING_BYTES, offset: failedAt }
        : { what: `is damaged (${error.message})`, offset: failedAt, advice: MAY_BE_WRONG };
    }
    const next = skipPadding(packed, offset);
    if (next === undefined) return undefined;
    if (compressionOf(readPiece(packed, next, SIGNATURE_BYTES)) !== 'gzip')
      return { what: TRAILING_BYTES, offset: next };
    start = { offset: next, position };
  }
}
