import { Bytes } from '../../bytes/bytes';
import { type Output, writeToFile } from '../../bytes/output';
import { FIRST_ADDED_ADDRESS } from '../../bytes/splices';
import { type PieceTree, runsOf } from '../../bytes/piece-tree';
import { inEncoding } from '../../bytes/text/encodings';
import type { TranscodedSource } from '../../bytes/text/transcoded-source';
import type { Base, Version } from '../base';
import type { DocumentJobContext } from '../jobs';

/** Produces the bytes that a save writes: a version's content in the file's own encoding. */

const COPY_BYTES = 2 ** 20;

/**
 * Maps the start and end of each run of the base to its offset in the file. They are looked up in ascending order, in
 * which each costs only the distance from the one before.
 */
function fileOffsetsOf(transcoded: TranscodedSource, pieces: PieceTree): Map<number, number> {
  const edges = Float64Array.from(
    [...runsOf(pieces)].flatMap(({ start, end }) => (start < FIRST_ADDED_ADDRESS ? [start, end] : [])),
  );
  return new Map(Array.from(edges.sort(), (edge) => [edge, transcoded.fileOffset(edge)]));
}

/** Writes a version as its file would hold it. Bytes of the base are copied, never converted there and back. */
export function writeStored(base: Base, { pieces }: Version, output: Output): void {
  const { transcoded } = base;
  const file = new Bytes(transcoded || !pieces ? base.file : base.addressed);
  const copy = (start: number, end: number): void => {
    for (const piece of file.buffers(start, end, COPY_BYTES)) output.bytes(piece);
  };
  if (!pieces) return copy(0, file.size);
  const inFile = transcoded && fileOffsetsOf(transcoded, pieces);
  for (const { start, end } of runsOf(pieces)) {
    if (start < FIRST_ADDED_ADDRESS) {
      copy(inFile?.get(start) ?? start, inFile?.get(end) ?? end);
      continue;
    }
    const parts = base.added.buffers(start, end, COPY_BYTES);
    for (const part of transcoded ? inEncoding(parts, base.data.encoding) : parts) output.bytes(part);
  }
  if (transcoded) copy(transcoded.fileOffset(Infinity), file.size);
}

/** The job that a save runs in the pool: writes the version to `descriptor`. */
export function writeVersionToFile({ base, version }: DocumentJobContext, descriptor: number): void {
  writeToFile(descriptor, (output) => writeStored(base, version, output));
}
