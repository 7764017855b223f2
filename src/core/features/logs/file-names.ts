import * as path from 'node:path';
import { fileTypeOf } from '../../basics/file-types';
import { unpackedName } from '../../bytes/unpacking/compression';
import { compareTexts } from '../../tree/values/text-order';

/** Tells from their names which files are logs, and which are rotated copies of one log. */

/** Each pattern's groups are the name before the mark of rotation, the mark, and the rest. */
const DATED = /^(.+?)[-._](\d{4}-?\d\d-?\d\d[\d_T.-]*?)(\.[a-z]+)?$/i;
const NUMBERED = /^(.+)\.(\d{1,4})(\.[a-z]+)?$/i;

export interface Rotation {
  /** The path that the log is written to. It is the same for all its rotated files. */
  live: string;
  /** Sorts the files of one log from the oldest to the live one. */
  order: string;
}

export function rotationOf(file: string): Rotation {
  const name = path.basename(file);
  const folder = file.slice(0, -name.length);
  const unpacked = unpackedName(name);
  const dated = DATED.exec(unpacked);
  const match = dated ?? NUMBERED.exec(unpacked);
  if (!match) return { live: folder + unpacked, order: unpacked === name ? '3' : '2' };
  const [, stem, mark, ending = ''] = match;
  const padded = mark.replace(/\d+/g, (digits) => digits.padStart(12, '0'));
  return { live: folder + stem + ending, order: dated ? `0${padded}` : `1${99_999 - Number(mark)}` };
}

export function isLive(file: string): boolean {
  return rotationOf(file).live === file;
}

/** Keeps the logs in the order in which they first appear, and puts the files of each from the oldest to the newest. */
export function inOrderOfRotation(files: readonly string[]): string[] {
  const logs = new Map<string, { file: string; order: string }[]>();
  for (const file of files) {
    const { live, order } = rotationOf(file);
    logs.set(live, [...(logs.get(live) ?? []), { file, order }]);
  }
  return [...logs.values()].flatMap((log) =>
    log.sort((a, b) => compareTexts(a.order, b.order)).map(({ file }) => file),
  );
}

/** Which files of a folder are read as logs. System logs such as `syslog` have no ending. An export would double its entries. */
export function hasNameOfLog(file: string): boolean {
  const name = path.basename(rotationOf(file).live);
  if (name.includes('.export.')) return false;
  return fileTypeOf(name)?.holds === 'records' || /\.(log|out|err|txt|json|clef)$|^[a-z][^.]*$/i.test(name);
}
