import { hasCode } from '../../../basics/failure';
import { causeOf, commonFolder, labelIn, listFiles } from '../../../bytes/file-list';
import { sameStamp, type Stamp } from '../../../bytes/stamp';
import { unpackedName } from '../../../bytes/unpacking/compression';
import { linkTarget } from '../../../bytes/writing/file-paths';
import { hasNameOfLog, inOrderOfRotation, isLive, rotationOf } from '../file-names';
import { beginsWith, type Content, type Contents, peek, startsWith } from './content';
import { FolderView, stampIfAny } from './folder-view';
import { LogFile } from './log-file';

/**
 * Keeps track of the files of some logs while programs append to them, and rename, copy, truncate, compress and delete
 * them. A file is known by its content, so each is read once, under whatever names it goes through.
 */

/** A rotated file that has changed this recently may be a copy whose original is about to be truncated. */
const COPYING_MS = 60_000;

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
  /** The same for the logs that have lost a file. New rotated files of both kinds of log are read. */
  private readonly disturbed = new Set<string>();
  /** Paths that are never read, such as an export of these entries into their own folder. */
  readonly excluded = new Set<string>();
  private readonly folder: string;
  /** The files by their log's live path, and the paths of those that are not gone. */
  private readonly logs = new Map<string, LogFile[]>();
  private readonly taken = new Set<string>();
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
      if (!this.chosen.includes(path) && (await this.isCopyInProgress(path, listed))) this.leftOut.push(path);
      else await this.add(path);
    }
    // The rotated files that the user has not chosen are noted, so that a later rotation does not bring them in.
    const view = new FolderView();
    for (const live of paths.filter(isLive)) {
      const heads = [];
      for (const path of view.rotatedFilesOf(live)) heads.push(listed.has(path) ? undefined : await this.headAt(path));
      this.unchosen.set(
        live,
        heads.filter((head) => head !== undefined),
      );
    }
  }

  /** Brings every file's content up to date, and adds the files that are new. */
  async refresh(): Promise<void> {
    const view = new FolderView();
    const changed = this.all.filter(
      ({ isGone, content }) => !isGone && !sameStamp(stampIfAny(content.path), content.stamp),
    );
    for (const file of changed) this.markGone(file);
    // A live file comes last, since what has been read of it may be so little that the older files begin with that too.
    for (const file of changed.toSorted((a, b) => Number(isLive(a.content.path)) - Number(isLive(b.content.path))))
      await this.place(file, view);
    const rotated = [...this.rotated, ...this.disturbed].flatMap((live) => view.rotatedFilesOf(live));
    for (const path of new Set([...this.list(), ...rotated]))
      if (!this.taken.has(path) && !this.excluded.has(path) && !(await this.isKnown(path))) await this.add(path);
  }

  /** Brings one file's content up to date. False if the file is gone. */
  async locate(file: LogFile): Promise<boolean> {
    if (!file.isGone && sameStamp(stampIfAny(file.content.path), file.content.stamp)) return true;
    this.markGone(file);
    await this.place(file, new FolderView());
    return !file.isGone;
  }

  markGone(file: LogFile): void {
    if (!file.isGone) this.taken.delete(file.content.path);
    file.isGone = true;
  }

  /** Finds the path that now holds a file that is marked as gone: its own, a new name of it, or that of a copy. */
  private async place(file: LogFile, view: FolderView): Promise<void> {
    const { path, stamp } = file.content;
    const { live } = rotationOf(path);
    const own = this.taken.has(path) ? undefined : await this.continuation(file, path);
    const isInPlace = own?.stamp.inode === stamp.inode;
    if (isInPlace && live !== path) return this.moveTo(file, own);
    const renamed = isInPlace ? [] : view.renamed(path, stamp.inode);
    for (const other of new Set([...renamed, ...view.rotatedFilesOf(live)])) {
      const head = this.taken.has(other) || other === path ? undefined : await this.headAt(other);
      if (
        !head ||
        !startsWith(head, file.content.head) ||
        (!renamed.includes(other) && this.isOfAnother(head, file, live))
      )
        continue;
      const copy = await this.continuation(file, other);
      // If the live file has all that its copy has, it has not been truncated yet.
      if (!copy || (isInPlace && beginsWith(own, copy))) continue;
      this.rotated.add(live);
      return this.moveTo(file, copy);
    }
    if (own) this.moveTo(file, own);
    else this.disturbed.add(live);
  }

  /** Whether a head that begins like a file's is that of another file of the same log. */
  private isOfAnother(head: Buffer, file: LogFile, live: string): boolean {
    if (head.length === file.content.head.length) return false;
    const others = (this.logs.get(live) ?? []).filter((each) => each !== file).map(({ content }) => content.head);
    const isLonger = (other: Buffer): boolean => other.length > file.content.head.length;
    return [...others, ...(this.unchosen.get(live) ?? [])].some(
      (other) => isLonger(other) && (startsWith(head, other) || startsWith(other, head)),
    );
  }

  /** A folder has a file twice while it is being compressed, and between the two steps of `copytruncate`. */
  private async isCopyInProgress(path: string, listed: ReadonlySet<string>): Promise<boolean> {
    const isRecent = (): boolean => Date.now() - (stampIfAny(path)?.modified ?? 0) < COPYING_MS;
    const original = unpackedName(path) !== path ? unpackedName(path) : rotationOf(path).live;
    if (original === path || !listed.has(original) || (unpackedName(path) === path && !isRecent())) return false;
    const [head, originalHead] = [await this.headAt(path), await this.headAt(original)];
    if (!head?.length || !originalHead || !startsWith(originalHead, head)) return false;
    try {
      return beginsWith(await this.contents.open(original), await this.contents.open(path));
    } catch (error) {
      throwIfFatal(error);
      return false;
    }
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

  private async headAt(path: string): Promise<Buffer | undefined> {
    const stamp = stampIfAny(path);
    const known = this.heads.get(path);
    if (!stamp || sameStamp(known?.stamp, stamp)) return stamp && known?.head;
    const head = await peek(path).catch(() => undefined);
    if (head) this.heads.set(path, { stamp, head });
    return head;
  }

  /** The content at a path, if that has all that has been read of a file. */
  private async continuation(file: LogFile, path: string): Promise<Content | undefined> {
    try {
      const head = await this.headAt(path);
      const content =
        head && startsWith(head, file.content.head) ? await this.contents.open(path, file.content) : undefined;
      return content && file.isContinuedBy(content) ? content : undefined;
    } catch (error) {
      throwIfFatal(error);
      return undefined;
    }
  }

  private moveTo(file: LogFile, content: Content): void {
    file.content = content;
    file.isGone = false;
    this.taken.add(content.path);
    this.everRead.add(content.path);
  }

  /** Whether a path holds a file that is read already or was not chosen, or a copy of one that is still being made. */
  private async isKnown(path: string): Promise<boolean> {
    const head = await this.headAt(path);
    const stamp = this.heads.get(path)?.stamp;
    if (!head || !stamp) return false;
    const { live } = rotationOf(path);
    const isRotated = live !== path;
    const relatives = this.logs.get(live) ?? [];
    for (const file of new Set([
      ...relatives,
      ...this.all.filter(({ content }) => content.stamp.inode === stamp.inode),
    ])) {
      const { content, isGone } = file;
      const hasHead = content.head.length > 0 && startsWith(head, content.head);
      const isRelative = isRotated && (hasHead || startsWith(content.head, head)) && relatives.includes(file);
      const isRenamed = hasHead && stamp.inode > 0 && stamp.inode === content.stamp.inode && content.path !== path;
      if (!isRelative && !isRenamed) continue;
      const found = isGone && hasHead && !this.isOfAnother(head, file, live) && (await this.continuation(file, path));
      if (found) {
        this.moveTo(file, found);
        return true;
      }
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
    const [file, { live }] = [new LogFile(this.all.length, content), rotationOf(path)];
    this.all.push(file);
    this.logs.set(live, [...(this.logs.get(live) ?? []), file]);
    this.moveTo(file, content);
  }
}
