import { hasCode } from '../../../basics/failure';
import { causeOf, commonFolder, labelIn, listFiles } from '../../../bytes/file-list';
import { sameStamp, type Stamp } from '../../../bytes/stamp';
import { SIGNATURE_BYTES, unpackedName } from '../../../bytes/unpacking/compression';
import { linkTarget } from '../../../bytes/writing/file-paths';
import { hasNameOfLog, inOrderOfRotation, isLive, rotationOf } from '../file-names';
import { beginsWith, type Content, type Contents, peek, startsWith } from './content';
import { FolderView, stampIfAny } from './folder-view';
import { LogFile } from './log-file';

/**
 * Keeps track of the files of some logs while programs append to them, and rename, copy, truncate, compress and delete
 * them. A file is known by its content, so each is read once, under whatever names it goes through.
 */

/** A rotated file that has changed this recently may be an archive that is still being written, or a copy whose original is about to be truncated. */
const COPYING_MS = 5_000;

function isRecent(stamp: Stamp | undefined): boolean {
  return Date.now() - (stamp?.modified ?? 0) < COPYING_MS;
}

function isBeingPacked({ damage, stamp, path }: Content): boolean {
  const lacksSignature = stamp.size < SIGNATURE_BYTES && unpackedName(path) !== path;
  return (damage !== undefined || lacksSignature) && isRecent(stamp);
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
  /** The rotated files that were passed over at the last look, since another file of their log begins with all that they hold. */
  copies: string[] = [];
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
    this.copies = [];
    this.unreadable = new Map(unreadable);
    const targets = new Set(files.map((file) => this.targetOf(file)));
    for (const file of files) if (targets.has(file)) this.linkNames.delete(file);
    return inOrderOfRotation([...targets].filter((file) => !this.excluded.has(file)));
  }

  async open(paths: readonly string[]): Promise<void> {
    const listed = new Set(paths);
    for (const path of paths) {
      const isCopy = !this.chosen.includes(path) && (await this.isCopyInProgress(path, listed));
      const content = isCopy ? undefined : await this.contentAt(path, /* isFirstLook */ true);
      if (isCopy) this.copies.push(path);
      else if (content) this.add(content);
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
      if (!this.taken.has(path) && !this.excluded.has(path)) await this.consider(path);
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
    if (own) this.moveTo((await this.earlierFileAt(path, file)) ?? file, own);
    else this.disturbed.add(live);
  }

  /** A command that is run again empties its file and writes the same lines anew. The empty file then gives way to the earlier one. */
  private async earlierFileAt(path: string, empty: LogFile): Promise<LogFile | undefined> {
    if (empty.content.head.length > 0) return undefined;
    const relatives = this.logs.get(rotationOf(path).live) ?? [];
    const earlier = relatives.findLast(
      ({ isGone, content }) => isGone && content.path === path && content.head.length > 0,
    );
    return earlier && (await this.continuation(earlier, path)) && earlier;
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
    const original = unpackedName(path) !== path ? unpackedName(path) : rotationOf(path).live;
    if (original === path || !listed.has(original) || (unpackedName(path) === path && !isRecent(stampIfAny(path))))
      return false;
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
      const isUsable = content && (content.stamp.inode === file.content.stamp.inode || !isBeingPacked(content));
      return isUsable && file.isContinuedBy(content) ? content : undefined;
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

  /** Adds the file at a path that no known file has, unless it is one of those after all, or was not chosen. */
  private async consider(path: string): Promise<void> {
    const peeked = await this.headAt(path);
    if (peeked && this.isCopy(path, peeked)) return;
    // The path may hold another file by now, so only the opened content counts.
    const content = await this.contentAt(path);
    if (!content || isBeingPacked(content) || this.isCopy(path, content.head)) return;
    const { live } = rotationOf(path);
    for (const file of this.logs.get(live) ?? []) {
      const { head, stamp } = file.content;
      const mayBeIt = live !== path || stamp.inode === content.stamp.inode;
      if (
        !file.isGone ||
        !mayBeIt ||
        head.length === 0 ||
        !startsWith(content.head, head) ||
        this.isOfAnother(content.head, file, live)
      )
        continue;
      try {
        if (file.isContinuedBy(content)) return this.moveTo(file, content);
      } catch {
        // It has been moved on meanwhile, and will be met again.
        return;
      }
      // A copy lacks what was written between the copying and the truncation.
      if (live !== path && content.head.length === head.length) return;
    }
    this.add(content);
  }

  /** Whether a head is that of a file which is read under another path or was not chosen, or of an unfinished copy of one. */
  private isCopy(path: string, head: Buffer): boolean {
    const { live } = rotationOf(path);
    const inode = stampIfAny(path)?.inode;
    const relatives = live === path ? [] : (this.logs.get(live) ?? []);
    // A file that has changed since it was looked at may have grown into this one.
    const mayHaveGrown = ({ isGone, content }: LogFile): boolean =>
      !isGone &&
      content.head.length > 0 &&
      startsWith(head, content.head) &&
      !sameStamp(stampIfAny(content.path), content.stamp);
    if (live !== path && this.unchosen.get(live)?.some((other) => startsWith(other, head))) return true;
    if (
      relatives.some(mayHaveGrown) ||
      this.all.some((file) => file.content.stamp.inode === inode && mayHaveGrown(file))
    )
      return true;
    const isStartOfAnother = relatives.some(
      ({ isGone, content }) => startsWith(content.head, head) && !(isGone && content.head.equals(head)),
    );
    if (isStartOfAnother && head.length > 0) this.copies.push(path);
    return isStartOfAnother;
  }

  /** A file that rotation has just moved is met again at the next look. The first look may be the only one, so it names that file too. */
  private async contentAt(path: string, isFirstLook = false): Promise<Content | undefined> {
    try {
      return await this.contents.open(path);
    } catch (error) {
      throwIfFatal(error);
      const isRotating =
        hasCode(error, 'file-changed') ||
        (hasCode(error, 'ENOENT') &&
          (this.everRead.has(path) || !(this.chosen.includes(path) || this.linkNames.has(path))));
      if (!isRotating || isFirstLook || this.all.length === 0) this.unreadable.set(path, causeOf(error));
      return undefined;
    }
  }

  private add(content: Content): void {
    const [file, { live }] = [new LogFile(this.all.length, content), rotationOf(content.path)];
    this.all.push(file);
    this.logs.set(live, [...(this.logs.get(live) ?? []), file]);
    this.moveTo(file, content);
  }
}
