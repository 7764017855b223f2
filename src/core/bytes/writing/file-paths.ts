import * as fs from 'node:fs';
import * as path from 'node:path';
import { Failure } from '../../basics/failure';

/**
 * Joins, resolves and compares file paths without normalizing them. After a symbolic link to a folder, `..` leads
 * somewhere else than the text of the path suggests, so `path.join` could name the wrong file.
 */

const MAX_LINKS = 40;

export function pathInFolder(folder: string, name: string): string {
  return folder.endsWith(path.sep) ? folder + name : folder + path.sep + name;
}

/** Resolves `file` against `folder`. Windows itself resolves `..` textually, so normalizing is right there. */
function resolveAgainst(folder: string, file: string): string {
  if (path.sep === '\\') return path.resolve(folder, file);
  return path.isAbsolute(file) ? file : pathInFolder(folder, file);
}

export function absolutePath(file: string): string {
  return resolveAgainst(process.cwd(), file);
}

/**
 * The file that a path leads to through symbolic links, even if it does not exist yet. The folder part is not resolved,
 * so a mapped drive does not turn into a UNC path, which VS Code may block.
 */
export function linkTarget(file: string): string {
  let target = absolutePath(file);
  for (let followed = 0; followed < MAX_LINKS; followed++) {
    if (!fs.lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink()) return target;
    target = resolveAgainst(path.dirname(target), fs.readlinkSync(target));
  }
  throw new Failure(`${file} is a loop of symbolic links.`);
}

function identityOf(file: string): string | undefined {
  const stats = fs.statSync(file, { bigint: true, throwIfNoEntry: false });
  // Some network drives give every file the number 0.
  return stats?.ino ? `${stats.dev}:${stats.ino}` : undefined;
}

/**
 * Compares by device and inode where possible, so that neither links nor a case-insensitive system can hide a match.
 */
export function isSameFile(a: string, b: string): boolean {
  const [first, second] = [identityOf(a), identityOf(b)];
  if (first && second) return first === second;
  const canonicalPath = (file: string): string => {
    const resolved = path.resolve(linkTarget(file));
    return process.platform === 'linux' ? resolved : resolved.toLowerCase();
  };
  return canonicalPath(a) === canonicalPath(b);
}
