import * as fs from 'node:fs';
import { hasCode } from '../../../basics/failure';
import { causeOf, commonFolder, labelIn, listFiles } from '../../../bytes/file-list';
import { sameStamp, type Stamp, stampOf } from '../../../bytes/stamp';
import { unpackedName } from '../../../bytes/unpacking/compression';
import { linkTarget } from '../../../bytes/writing/file-paths';
import { hasNameOfLog, inOrderOfRotation, isLive, rotationOf, siblingsOf } from '../file-names';
import { type Content, type Contents, peek } from './content';
import { LogFile, startsWith } from './log-file';

/**
 * Keeps track of the files of some logs while programs append to them, and rename, copy, truncate, compress and delete
 * them. A file is known by its content, so each is read once, under whatever names it goes through.
 */

/** Undefined for a path that cannot be reached. */
function stampIfAny(path: string): Stamp | undefined {
  try {
    return stampOf(fs.statSync(path));
  } catch {
    return undefined;
  }
}

/** These end the whole reading. Any other error concerns one file. */
function throwIfFatal(error: unknown): void {
  if (hasCode(error, 'cancelled') || hasCode(error, 'disk-full') || hasCode(error, 'ENOSPC')) throw error;
}

export class LogFiles {
  readonly all: LogFile[] = [];
  /** The paths that could not be read at the last look, each with the cause. */
  unreadable = new Map<string, string>();
  leftOut: string[] = [];
  /** The live paths of the logs that have been rotated since they were opened. */
  readonly rotated = new Set<string>();
  /** Paths that are never read, such as an export of these entries into their own folder. */
  readonly excluded = new Set<string>();
  private readonly folder: string;
  /** The heads of the rotated files that lay beside the chosen ones at the start, by their live path. */
  private readonly unchosen = new Map<string, Buffer[]>();
  private readonly heads = new Map<string, { stamp: Stamp; head: Buffer }>();
  /** The paths that a file has been read from. That one of them is missing is no fault, since rotation does that. */
  private readonly everRead = new Set<string>();
  private readonly linkNames = new Map<string, string>();

  constructor(
    private readonly chosen: readonly string[],
    private readonly contents: Contents,
  ) {
    this.folder = commonFolder(chosen);
  }

  labelOf(path: string): string {
    return labelIn(this.folder, this.linkNames.get(path) ?? path);
  }

  /** The paths to read at the start, in the order of their ids. */
  list(): string[] {
    const { files, leftOut, unreadable } = listFiles(this.chosen, hasNameOfLog);
    this.leftOut = leftOut;
    this.unreadable = new Map(unreadable);
    const targets = new Set(files.map((file) => this.targetOf(file)));
    for (const file of files) if (targets.has(file)) this.linkNames.delete(file);
    return inOrderOfRotation([...targets].filter((file) => !this.excluded.has(file)));
  }

  async open(paths: readonly string[]): Promise<void> {
    const listed = new Set(paths);
    for (const path of paths) {
      // While a rotated file is being compressed, a folder has it twice.
      const plain = unpackedName(path);
      const isSecond = plain !== path && listed.has(plain) && !this.chosen.includes(path);
      const [head, plainHead] = isSecond ? [await this.headAt(path), await this.headAt(plain)] : [];
      if (head && plainHead && startsWith(plainHead, head)) this.leftOut.push(path);
      else await this.add(path);
    }
  }

  /** Notes the rotated files that the user has not chosen, so that a later rotation does not bring them in. */
  async noteUnchosen(paths: readonly string[]): Promise<void> {
    const listed = new Set(paths);
    for (const path of this.relativesOf(new Set(paths.filter(isLive)))) {
      const head = listed.has(path) ? undefined : await this.headAt(path);
      const { live } = rotationOf(path);
      if (head?.length) this.unchosen.set(live, [...(this.unchosen.get(live) ?? []), head]);
    }
  }

  /** Brings every file's content up to date, and adds the files that are new. */
  async refresh(): Promise<void> {
    const present = this.all.filter(({ isGone }) => !isGone);
    const changed = present.filter(({ content }) => !sameStamp(stampIfAny(content.path), content.stamp));
    const moved: LogFile[] = [];
    for (const file of changed) if (!(await this.isInPlace(file))) moved.push(file);
    for (const file of moved) file.isGone = true;
    for (const file of moved) await this.findAgain(file);
    const paths = [...this.list(), ...inOrderOfRotation(this.relativesOf(this.rotated))];
    const taken = this.takenPaths;
    for (const path of new Set(paths)) if (!taken.has(path) && !(await this.isKnown(path))) await this.add(path);
  }

  /** Brings one file's content up to date. False if the file is gone. */
  async locate(file: LogFile): Promise<boolean> {
    return !file.isGone && ((await this.isInPlace(file)) || this.findAgain(file));
  }

  /** Looks for a file that its path no longer holds. If it is not found, it is marked as gone. */
  async findAgain(file: LogFile): Promise<boolean> {
    const { path, stamp, head } = file.content;
    const { live } = rotationOf(path);
    file.isGone = true;
    this.rotated.add(live);
    const taken = this.takenPaths;
    const free = siblingsOf(path).filter((each) => !taken.has(each));
    const renamed = stamp.inode ? free.filter((each) => stampIfAny(each)?.inode === stamp.inode) : [];
    // An empty file has no content by which a copy of it could be known.
    const copies = head.length > 0 ? free.filter((each) => rotationOf(each).live === live) : [];
    for (const candidate of new Set([...renamed, ...inOrderOfRotation(copies)])) {
      const found = await this.headAt(candidate);
      if (found && startsWith(found, head) && (await this.moveTo(file, candidate))) return true;
    }
    return false;
  }

  /** Whether a file is still at its path. If it has grown there, it gets its new content. */
  private async isInPlace(file: LogFile): Promise<boolean> {
    const { path, stamp } = file.content;
    const now = stampIfAny(path);
    return sameStamp(now, stamp) || (now?.inode === stamp.inode && this.moveTo(file, path));
  }

  private get takenPaths(): Set<string> {
    return new Set(this.all.filter(({ isGone }) => !isGone).map(({ content }) => content.path));
  }

  /** A link is followed, since a log is rotated beside its target. */
  private targetOf(file: string): string {
    try {
      const target = linkTarget(file);
      if (target !== file) this.linkNames.set(target, file);
      return target;
    } catch {
      return file;
    }
  }

  /** The rotated files of the logs that have these live paths. */
  private relativesOf(lives: ReadonlySet<string>): string[] {
    const oneInEachFolder = new Map([...lives].map((live) => [live.replace(/[^\\/]*$/, ''), live]));
    const siblings = [...oneInEachFolder.values()].flatMap(siblingsOf);
    return siblings.filter((path) => !isLive(path) && lives.has(rotationOf(path).live) && !this.excluded.has(path));
  }

  private async headAt(path: string): Promise<Buffer | undefined> {
    const stamp = stampIfAny(path);
    const known = this.heads.get(path);
    if (!stamp || sameStamp(known?.stamp, stamp)) return stamp && known?.head;
    const head = await peek(path).catch(() => undefined);
    if (head) this.heads.set(path, { stamp, head });
    return head;
  }

  /** Gives a file the content at a path, if that continues it. */
  private async moveTo(file: LogFile, path: string): Promise<boolean> {
    try {
      const content = await this.contents.open(path, file.content);
      if (!file.isContinuedBy(content)) return false;
      file.content = content;
      file.isGone = false;
      this.everRead.add(path);
      return true;
    } catch (error) {
      throwIfFatal(error);
      return false;
    }
  }

  /** Whether a path holds a file that is read already or was not chosen, or a copy of one that is still being made. */
  private async isKnown(path: string): Promise<boolean> {
    const head = await this.headAt(path);
    const stamp = this.heads.get(path)?.stamp;
    if (!head || !stamp) return false;
    const { live } = rotationOf(path);
    const isRotated = live !== path;
    for (const file of this.all) {
      const { content, isGone } = file;
      const hasHead = content.head.length > 0 && startsWith(head, content.head);
      const isRelative =
        isRotated && (hasHead || startsWith(content.head, head)) && rotationOf(content.path).live === live;
      const isRenamed = hasHead && stamp.inode > 0 && stamp.inode === content.stamp.inode && content.path !== path;
      if (!isRelative && !isRenamed) continue;
      if (isGone && (await this.moveTo(file, path))) return true;
      if (isRelative ? head.length <= content.head.length || (!isGone && isLive(content.path)) : !isGone) return true;
    }
    return isRotated && (this.unchosen.get(live) ?? []).some((other) => startsWith(other, head));
  }

  private async add(path: string): Promise<void> {
    let content: Content;
    try {
      content = await this.contents.open(path);
    } catch (error) {
      throwIfFatal(error);
      if (!hasCode(error, 'ENOENT') || !this.everRead.has(path)) this.unreadable.set(path, causeOf(error));
      return;
    }
    this.everRead.add(path);
    this.all.push(new LogFile(this.all.length, content));
  }
}
