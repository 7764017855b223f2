import { Bytes } from '../../bytes/bytes';
import { type Output, writeToFile } from '../../bytes/output';
import { ADDED, runsOf } from '../../bytes/pieces';
import { codePages } from '../../bytes/text/encodings';
import type { Base, Version } from '../base';
import type { DocumentJobContext } from '../jobs';

const COPY_BYTES = 2 ** 20;

/** Writes a version as its file would hold it. Bytes of the base are copied, never converted there and back. */
export function writeStored(base: Base, { pieces }: Version, output: Output): void {
  const { transcoded } = base;
  const file = new Bytes(transcoded || !pieces ? base.file : base.addressed);
  const copy = (start: number, end: number): void => {
    for (const piece of file.pieces(start, end, COPY_BYTES)) output.bytes(piece);
  };
  if (!pieces) return copy(0, file.size);
  for (const { start, end } of runsOf(pieces)) {
    if (start < ADDED) {
      copy(transcoded?.fileOffset(start) ?? start, transcoded?.fileOffset(end) ?? end);
      continue;
    }
    const added = Buffer.allocUnsafe(end - start);
    base.added.read(added, start);
    output.bytes(transcoded ? codePages().encode(added.toString(), base.data.encoding) : added);
  }
  if (transcoded) copy(transcoded.fileOffset(Infinity), file.size);
}

/** The job of a save. */
export function store({ base, version }: DocumentJobContext, descriptor: number): void {
  writeToFile(descriptor, (output) => writeStored(base, version, output));
}
