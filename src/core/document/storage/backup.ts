import { createHash } from 'node:crypto';
import { Failure } from '../../basics/failure';
import { MAX_ADDED_BYTES, MAX_BACKED_UP_SPOOL_BYTES } from '../../basics/limits';
import { formatSize } from '../../basics/wording';
import { keptBetween } from '../../bytes/kept-ranges';
import { memoryOrigin, type Origin } from '../../bytes/origin';
import { piecesSource } from '../../bytes/splices';
import type { ReadOptions } from '../../bytes/read-options';
import { type PieceTree, PiecesBuilder, runsOf, sizeOf, singleRunTree } from '../../bytes/piece-tree';
import { Base, type Version } from '../base';
import type { EditNote } from '../edit-note';
import type { AppendedNote } from './appended-hash';
import type { Baseline } from './baseline';
import { formatFingerprint } from './fingerprint';

/**
 * Writes and reads the backup of a document's unsaved edits: one line of JSON header, then the bytes that the header
 * refers to. docs/editing.md describes the format, which every later release must read.
 */

const FORMAT = 'nested-tree-backup';
const VERSION = 2;
/** In `runs`, in place of an offset: the run consists of the next bytes of the backup's body. */
const OWN = -1;
const MAX_OWN_BYTES = 4 * MAX_ADDED_BYTES;

export interface BackupHeader {
  format: string;
  version: number;
  /** The fingerprint of the file on disk that the edits were made to. */
  fingerprint: string;
  encoding: string;
  /** The length of the base that the backup holds. Without one, the runs refer to the file on disk. */
  baseLength?: number;
  /** The edited content, as flat pairs of an offset (or `OWN`) and a length. */
  runs: number[];
  sha256: string;
  // Since version 2
  /** The hash of the whole file on disk, if it is large and had been hashed. */
  digest?: string;
  /** The top-level values are records, however few are left. */
  records?: boolean;
  edits?: EditNote[];
  /** What the document has read of the bytes appended after the part that the fingerprint covers. */
  appended?: AppendedNote;
}

export interface UnsavedState {
  base: Base;
  current: Version;
  /** The version that the file on disk holds. */
  saved: Version | undefined;
  baseline: Baseline;
  records: boolean;
  edits: EditNote[];
}

/** With more new bytes than this, it is worth checking whether they are copies of bytes that the file has. */
const FEW_OWN_BYTES = 2 ** 20;

/** Returns the bytes of a backup. A base that is in memory is embedded, so that the backup does not need the file. */
export function packBackup({ base, current, saved, baseline, records, edits }: UnsavedState): Uint8Array[] {
  const { origin, encoding } = base.data;
  const whole = singleRunTree(base.content.size);
  const embedded = 'memory' in origin ? origin.memory : undefined;
  const reference = embedded ? whole : (saved?.pieces ?? singleRunTree(base.transcoded?.size ?? base.sizeSoFar));
  const pieces = current.pieces ?? whole;
  const body = embedded ? [embedded] : [];
  const runs: number[] = [];
  let [offset, ownBytes, spooledBytes] = [0, 0, 0];
  const addOwnUpTo = (end: number): void => {
    if (end === offset) return;
    ownBytes += end - offset;
    for (const run of runsOf(pieces, offset, end))
      if (base.added.isSpooled(run.start)) spooledBytes += run.end - run.start;
    if (spooledBytes > MAX_BACKED_UP_SPOOL_BYTES)
      throw new Failure(
        `An edit has written over ${formatSize(MAX_BACKED_UP_SPOOL_BYTES)} anew, which is the limit for a backup. Save the file.`,
      );
    if (ownBytes > MAX_OWN_BYTES)
      throw new Failure(
        `The unsaved changes are over the limit of ${formatSize(MAX_OWN_BYTES)} for a backup. Save the file.`,
      );
    const own = Buffer.allocUnsafe(end - offset);
    piecesSource(pieces, base.addressed, base.added).read(own, offset);
    body.push(own);
    runs.push(OWN, own.length);
  };
  let kept = keptBetween(reference, pieces);
  if (sizeOf(pieces) - kept.reduce((total, { length }) => total + length, 0) > FEW_OWN_BYTES)
    kept = keptBetween(reference, pieces, true);
  for (const { from, to, length } of kept) {
    addOwnUpTo(to);
    runs.push(from, length);
    offset = to + length;
  }
  addOwnUpTo(sizeOf(pieces));
  const sha256 = body.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('hex');
  const header: BackupHeader = {
    format: FORMAT,
    version: VERSION,
    fingerprint: formatFingerprint(baseline.fingerprint),
    encoding,
    baseLength: embedded?.length,
    runs,
    sha256,
    digest: baseline.wholeHash,
    records,
    edits,
    appended: baseline.appended.note,
  };
  return [Buffer.from(`${JSON.stringify(header)}\n`), ...body];
}

export interface Backup {
  header: BackupHeader;
  body: Buffer;
}

/** Parses a backup and checks its version and hash. Throws `backup-mismatch` if it cannot be used. */
export function readBackup(backup: Buffer): Backup {
  const damaged = new Failure('The backup of the unsaved edits is damaged.', 'backup-mismatch');
  const lineEnd = backup.indexOf('\n');
  let header: BackupHeader;
  try {
    header = JSON.parse(backup.toString('utf8', 0, lineEnd)) as BackupHeader;
  } catch {
    throw damaged;
  }
  if (header?.format !== FORMAT) throw damaged;
  if (header.version > VERSION) {
    throw new Failure(
      `The backup has format version ${header.version}, which needs a newer Nested Tree.`,
      'backup-mismatch',
    );
  }
  const body = backup.subarray(lineEnd + 1);
  if (createHash('sha256').update(body).digest('hex') !== header.sha256) throw damaged;
  return { header, body };
}

/**
 * Rebuilds the base and the edited content from a backup. `openOnDisk` opens the file that the edits were made to, and
 * is called only if the backup has no embedded base.
 */
export function unpackBackup(
  { header, body }: Backup,
  name: string,
  openOnDisk: () => Origin,
  options: ReadOptions,
): { base: Base; pieces: PieceTree } {
  const { encoding, baseLength, runs } = header;
  const origin = baseLength === undefined ? openOnDisk() : memoryOrigin(body.subarray(0, baseLength));
  const base = Base.open(name, origin, { ...options, encoding });
  if (header.records) base.keepRecords();
  const builder = new PiecesBuilder();
  let own = base.added.nextAddress;
  base.added.append([body.subarray(baseLength ?? 0)]);
  for (let index = 0; index < runs.length; index += 2) {
    const start = runs[index] === OWN ? own : runs[index];
    builder.add({ start, end: start + runs[index + 1] });
    if (runs[index] === OWN) own += runs[index + 1];
  }
  return { base, pieces: builder.build() };
}
