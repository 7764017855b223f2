import * as fs from 'node:fs/promises';
import { MAX_IN_MEMORY_BYTES, UNFINISHED_LINE_TIMEOUT_MS, MAX_ADDED_BYTES } from '../../basics/limits';
import { runInSlices } from '../../basics/time-slices';
import { LINE_FEED } from '../../bytes/bytes';
import { extendFile, type OpenFile, readFully, trustStamp } from '../../bytes/open-file';
import { sizeOf } from '../../bytes/piece-tree';
import type { Source } from '../../bytes/source';
import { stampOf } from '../../bytes/stamp';
import { Utf8Detector } from '../../bytes/text/utf8-detector';
import { textDialect } from '../../formats/register';
import { type Base, HEAD_BYTES } from '../base';
import { unfinishedEntryAt, MAX_PENDING_LINE_BYTES, noteAppended, turnsIntoLog } from '../apply-appended';
import type { Model } from '../model';
import type { Baseline } from './baseline';

/**
 * Reads what another program has appended to a document's file, without reading the rest again, or decides that the
 * file must be reloaded. `Storage` calls this when a log is followed, and `../apply-appended.ts` adds the bytes to the
 * versions.
 */

/** How much of the file's end is searched for a line end at first, before a longer read is tried. */
const FIRST_TAIL_BYTES = 2 ** 12;

/** Where the last whole line ends. A line without its line end counts once it ends in a whole JSON container. */
async function endOfWholeLines(handle: fs.FileHandle, from: number, size: number): Promise<number> {
  for (const length of [FIRST_TAIL_BYTES, MAX_PENDING_LINE_BYTES]) {
    const start = Math.max(from, size - length);
    const { buffer } = await handle.read(Buffer.alloc(size - start), 0, size - start, start);
    const lineStart = buffer.lastIndexOf(LINE_FEED) + 1;
    if (lineStart > 0 || start === from)
      return endsInContainer(buffer.toString('utf8', lineStart)) ? size : start + lineStart;
  }
  return size;
}

function endsInContainer(line: string): boolean {
  try {
    return typeof JSON.parse(line.slice(Math.max(0, line.search(/\{"/)))) === 'object';
  } catch {
    return false;
  }
}

function sourceOver(descriptor: number, size: number): Source {
  return {
    size,
    read: (target, position) => readFully(descriptor, target.subarray(0, Math.max(0, size - position)), position),
  };
}

/**
 * Whether a file that was opened as lines no longer looks like one. The first lines can mislead, as when a value that
 * spans lines is written a part at a time.
 */
function isNoLongerLines({ base, tree }: Model): boolean {
  if (tree.index.errors === 0) return false;
  const text = tree.bytes.slice(0, HEAD_BYTES);
  const sample = { name: base.data.name, raw: text, text, isWhole: text.length < HEAD_BYTES };
  return !textDialect(sample).lines;
}

/** One detector for each base, so that each append is counted only once. */
const detectors = new WeakMap<Base, Utf8Detector>();

/** Whether a file that was taken for UTF-8 would be read in a code page if it were opened now. */
async function provesToBeCodePage(base: Base, descriptor: number, size: number): Promise<boolean> {
  if (base.data.certainty !== 'assumed') return false;
  const source = sourceOver(descriptor, size);
  const detector = detectors.get(base) ?? new Utf8Detector(source);
  detectors.set(base, detector);
  detector.extendTo(source);
  let verdict: ReturnType<Utf8Detector['step']>;
  await runInSlices(() => (verdict = detector.step()) === undefined);
  return verdict === 'code-page';
}

/** Checks a stream of buffers, which may split a character, for bytes that are not UTF-8. */
class Utf8Check {
  hasBadBytes = false;
  private readonly decoder = new TextDecoder('utf-8', { fatal: true });

  add(buffer: Buffer): void {
    try {
      if (!this.hasBadBytes) this.decoder.decode(buffer, { stream: true });
    } catch {
      this.hasBadBytes = true;
    }
  }
}

export interface ReadAppendedOptions {
  model: Model;
  baseline: Baseline;
  /** The base's own file, if that is the one that grows. Else the new bytes are held in memory. */
  file: OpenFile | undefined;
  /** Reloading the file would lose unsaved edits or undo steps. */
  hasEdits: boolean;
  /** Whether to read an unfinished last line too, however recently it was written. */
  includesUnfinishedLine: boolean;
}

/**
 * Adds the appended bytes to the document. The baseline must have found the file appended to. False if the file has to
 * be reloaded instead.
 */
export async function readAppended({
  model,
  baseline,
  file,
  hasEdits,
  includesUnfinishedLine,
}: ReadAppendedOptions): Promise<boolean> {
  const { base, tree } = model;
  const { lines, refusal } = tree.dialect;
  const { size: from, stamp: checkedStamp } = baseline;
  if (!checkedStamp || !tree.format.traits.isText || refusal || base.transcoded || base.data.packing) return false;
  if (!lines && from < HEAD_BYTES && !hasEdits) return false;
  const heldBytes = sizeOf(base.appended) + checkedStamp.size - from;
  if (!file && heldBytes > (hasEdits ? MAX_ADDED_BYTES : MAX_IN_MEMORY_BYTES)) return false;
  const handle = await fs.open(baseline.file, 'r');
  try {
    const stamp = stampOf(await handle.stat());
    // The file was replaced or cut since the check. Add nothing, and leave that change to the next check.
    if (stamp.inode !== checkedStamp.inode || stamp.size < checkedStamp.size) return true;
    const mayBeWriting = !includesUnfinishedLine && Math.abs(Date.now() - stamp.modified) < UNFINISHED_LINE_TIMEOUT_MS;
    const size = lines && mayBeWriting ? await endOfWholeLines(handle, from, stamp.size) : stamp.size;
    if (hasEdits && turnsIntoLog(tree, sourceOver(handle.fd, size), from)) return false;
    const parts: Buffer[] = [];
    const utf8 = new Utf8Check();
    const commit = await baseline.extend(handle, stamp, size, (buffer) => {
      utf8.add(buffer);
      if (!file) parts.push(Buffer.from(buffer));
    });
    if (utf8.hasBadBytes && (await provesToBeCodePage(base, handle.fd, size))) return false;
    // The file was cut during the read, so drop what was read.
    if ((await handle.stat()).size < stamp.size) return true;
    const unfinished = lines && hasEdits ? unfinishedEntryAt(tree, sourceOver(handle.fd, size), from) : undefined;
    const start = file ? from : base.added.nextAddress;
    if (file) {
      extendFile(file, size);
      trustStamp(file, stamp);
    } else if (size > from) {
      base.added.append(parts);
    }
    noteAppended(base, { start, end: start + size - from }, unfinished);
    commit();
  } finally {
    await handle.close();
  }
  await model.applyAppended();
  if (hasEdits) return true;
  const isLogNow = model.tree.format.reconsider?.(model.tree, tree.nodeCount - 1) !== undefined;
  return !isLogNow && (from >= HEAD_BYTES || !isNoLongerLines(model));
}
