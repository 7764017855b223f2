import * as fs from 'node:fs';
import * as path from 'node:path';
import { type Stamp, stampOf } from '../../../bytes/stamp';
import { pathInFolder } from '../../../bytes/writing/file-paths';
import { inOrderOfRotation, rotationOf } from '../file-names';

/** Undefined for a path that cannot be reached. */
export function stampIfAny(file: string): Stamp | undefined {
  try {
    return stampOf(fs.statSync(file));
  } catch {
    return undefined;
  }
}

/** None if the folder is gone, or is no folder. */
function pathsIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder).map((name) => pathInFolder(folder, name));
  } catch {
    return [];
  }
}

function remembered<Value>(known: Map<string, Value>, key: string, make: () => Value): Value {
  if (!known.has(key)) known.set(key, make());
  return known.get(key) as Value;
}

/** What the folders of some logs hold at about one moment. Each is listed once, however many of its files are looked for. */
export class FolderView {
  private readonly byLivePath = new Map<string, Map<string, string[]>>();
  private readonly byInode = new Map<string, Map<number | undefined, string>>();

  /** The rotated files of the log that has a live path, from the oldest to the newest. */
  rotatedFilesOf(live: string): string[] {
    const logs = remembered(this.byLivePath, path.dirname(live), () => {
      const grouped = new Map<string, string[]>();
      for (const file of pathsIn(path.dirname(live))) remembered(grouped, rotationOf(file).live, () => []).push(file);
      return grouped;
    });
    return inOrderOfRotation((logs.get(live) ?? []).filter((file) => file !== live));
  }

  /** Where a file is now that was at a path, if it has been renamed within its folder or moved into a subfolder. */
  renamed(earlier: string, inode: number): string[] {
    const folder = path.dirname(earlier);
    const inodesOf = (files: string[]): Map<number | undefined, string> =>
      new Map(files.map((file) => [stampIfAny(file)?.inode, file]));
    // Some network drives give every file the number 0.
    if (inode === 0) return [];
    const found =
      remembered(this.byInode, folder, () => inodesOf(pathsIn(folder))).get(inode) ??
      remembered(this.byInode, `${folder}/*`, () => inodesOf(pathsIn(folder).flatMap(pathsIn))).get(inode);
    return found === undefined ? [] : [found];
  }
}
