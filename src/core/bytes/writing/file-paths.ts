import * as fs from 'node:fs';
import * as path from 'node:path';
import { Failure } from '../../basics/failure';

/** Nothing here tidies a path up: after a linked folder, `..` leads somewhere else than its spelling says. */

const MAX_LINKS = 40;

export function within(folder: string, name: string): string {
  return folder.endsWith(path.sep) ? folder + name : folder + path.sep + name;
}

/** Windows itself reads `..` by its spelling. */
function relativeTo(folder: string, file: string): string {
  if (path.sep === '\\') return path.resolve(folder, file);
  return path.isAbsolute(file) ? file : within(folder, file);
}

export function absolutePath(file: string): string {
  return relativeTo(process.cwd(), file);
}

/**
 * The file that a path leads to through symbolic links, even if it does not exist yet. Its folder stays as it is
 * spelled, so a mapped drive does not turn into a UNC path, which VS Code may block.
 */
export function linkTarget(file: string): string {
  let target = absolutePath(file);
  for (let followed = 0; followed < MAX_LINKS; followed++) {
    if (!fs.lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink()) return target;
    target = relativeTo(path.dirname(target), fs.readlinkSync(target));
  }
  throw new Failure(`${file} is a loop of symbolic links.`);
}

function identityOf(file: string): string | undefined {
  const stats = fs.statSync(file, { bigint: true, throwIfNoEntry: false });
  // Some network drives give every file the number 0.
  return stats?.ino ? `${stats.dev}:${stats.ino}` : undefined;
}

/** By identity, so that neither links nor a system that ignores case can hide it. */
export function isSameFile(a: string, b: string): boolean {
  const [first, second] = [identityOf(a), identityOf(b)];
  if (first && second) return first === second;
  const spelling = (file: string): string => {
    const resolved = path.resolve(linkTarget(file));
    return process.platform === 'linux' ? resolved : resolved.toLowerCase();
  };
  return spelling(a) === spelling(b);
}
