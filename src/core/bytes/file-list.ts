import * as fs from 'node:fs';
import * as path from 'node:path';
import { Failure, hasCode } from '../basics/failure';
import { MAX_COMBINED_FILES, MAX_FOLDER_DEPTH } from '../basics/limits';
import { formatCount, messageOf, oneLine, plural, shorten } from '../basics/wording';
import type { SpoolNotice } from './unpacking/spool';
import { pathInFolder } from './writing/file-paths';

/** Turns the files and folders that a user has chosen into a list of files, and words what cannot be read of them. */

export interface FileList {
  files: string[];
  /** The files in the folders whose names do not fit. */
  leftOut: string[];
  /** The folders that could not be listed, each with the cause. */
  unreadable: [folder: string, cause: string][];
}

/** What the user must be told of a combined document. `notices` are about what it lacks, and `notes` about what was assumed. */
export interface Report {
  files: string[];
  notices: SpoolNotice[];
  notes: string[];
}

const MAX_NAMED_FILES = 3;
const MAX_NOTICES = 50;

/** Puts `part-2` before `part-10`. */
function compareNames(a: string, b: string): number {
  const [first, second] = [a, b].map((name) => name.replace(/\d+/g, (digits) => digits.padStart(20, '0')));
  return first < second ? -1 : Number(first > second);
}

export function inOrderOfNames(files: readonly string[]): string[] {
  return files.toSorted(compareNames);
}

/** False too for a path that cannot be reached, which then fails as a file. */
export function isFolder(file: string): boolean {
  try {
    return fs.statSync(file).isDirectory();
  } catch {
    return false;
  }
}

/** A chosen file is listed whatever its name. A folder gives the files that `fits`, also those of its subfolders. */
export function listFiles(chosen: readonly string[], fits: (file: string) => boolean): FileList {
  const list: FileList = { files: [], leftOut: [], unreadable: [] };
  const addFolder = (folder: string, depth: number): void => {
    let entries: fs.Dirent[] = [];
    try {
      entries = fs.readdirSync(folder, { withFileTypes: true });
    } catch (error) {
      list.unreadable.push([folder, causeOf(error)]);
    }
    for (const entry of entries.sort((a, b) => compareNames(a.name, b.name))) {
      const file = pathInFolder(folder, entry.name);
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      if (entry.isDirectory() && depth < MAX_FOLDER_DEPTH) addFolder(file, depth + 1);
      else if (entry.isFile() || (entry.isSymbolicLink() && !isFolder(file)))
        (fits(file) ? list.files : list.leftOut).push(file);
      else list.leftOut.push(file);
    }
  };
  for (const each of chosen) {
    if (isFolder(each)) addFolder(each, 0);
    else list.files.push(each);
  }
  if (list.files.length > MAX_COMBINED_FILES)
    throw new Failure(
      `These are ${formatCount(list.files.length)} files, and the limit is ${formatCount(MAX_COMBINED_FILES)}.`,
    );
  return list;
}

/** The deepest folder that holds all that is chosen. A single chosen folder is that folder itself. */
export function commonFolder(chosen: readonly string[]): string {
  const folders = chosen.map((each) => (isFolder(each) ? each : path.dirname(each)));
  let [common] = folders;
  const holds = (folder: string): boolean => folder === common || folder.startsWith(pathInFolder(common, ''));
  while (!folders.every(holds) && path.dirname(common) !== common) common = path.dirname(common);
  return common;
}

/** What the user sees of a file's path: the part below `folder`, with forward slashes. */
export function labelIn(folder: string, file: string): string {
  const prefix = pathInFolder(folder, '');
  return (file.startsWith(prefix) ? file.slice(prefix.length) : file).replaceAll(path.sep, '/');
}

export function causeOf(error: unknown): string {
  if (hasCode(error, 'ENOENT')) return 'It does not exist.';
  return hasCode(error, 'EACCES') || hasCode(error, 'EPERM') ? 'Permission is denied.' : messageOf(error);
}

/** `a.log, b.log, c.log and 2 more`. */
export function nameSome(labels: readonly string[]): string {
  const named = labels.slice(0, MAX_NAMED_FILES).map((label) => oneLine(shorten(label, 100)));
  const rest = labels.length - named.length;
  return named.join(', ') + (rest > 0 ? ` and ${formatCount(rest)} more` : '');
}

/** An error for each file that is missing from a combined document, in whole or in part. */
export function noticesOf(faults: readonly (readonly [label: string, fault: string])[]): SpoolNotice[] {
  const messages = faults
    .slice(0, MAX_NOTICES)
    .map(([label, fault]) => `${nameSome([label])} ${oneLine(shorten(fault, 400))}`);
  if (faults.length > MAX_NOTICES)
    messages.push(`${plural(faults.length - MAX_NOTICES, 'more file')} could not be read in full.`);
  return messages.map((message) => ({ code: 'unreadable-file', message }));
}
