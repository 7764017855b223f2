import { isUtf8 } from 'node:buffer';
import { Failure } from '../../../basics/failure';
import { runInSlices } from '../../../basics/time-slices';
import { Output, writeFully } from '../../../bytes/output';
import type { Splice } from '../../../bytes/splices';
import type { Range } from '../../../bytes/source';
import { writeSplice } from '../../../bytes/splice-file';
import type { RepairPlan } from '../../../tree/edit/edit';
import { withPlanFile } from '../../../tree/edit/plan';
import { changeBetween } from '../../../tree/edit/shared-steps';
import type { Transaction, Tree } from '../../../tree/format';
import { Field } from '../../../tree/index/block';
import { Kind, type Node } from '../../../tree/kind';
import { Char, isSpace } from '../characters';
import { dialectOf } from '../dialect';
import { unescaperFor } from '../string-decoding';
import { holdsText } from '../word-token';
import { type RepairNote, REPAIR_NOTES, type OnRepairNote } from './repair-notes';
import { repairGap, repairString } from './repair-text';

/**
 * Repair into Standard JSON: emits the splices that turn a lenient or damaged file into standard JSON of the same tree.
 * It walks the parsed nodes and rewrites each token and gap, so the result is right wherever the parse was right.
 */
class Repair {
  readonly counts = new Map<RepairNote, number>();
  /**
   * Several top-level values become JSON Lines, so each is joined into one line. In a file that is already read by
   * lines, only an irregular block can hold a record of several lines.
   */
  private readonly joinsLines: boolean;
  private readonly lineEnd: string;

  constructor(
    private readonly tree: Tree,
    private readonly emit: (splice: Splice) => void,
  ) {
    this.joinsLines = tree.root === 0;
    const lineFeed = tree.bytes.find(Char.LineFeed, 0, 2 ** 16);
    this.lineEnd = lineFeed > 0 && tree.bytes.text(lineFeed - 1, lineFeed + 1) === '\r\n' ? '\r\n' : '\n';
  }

  async plan(transaction?: Transaction): Promise<this> {
    const cursor = this.tree.index.atNode(0);
    const skipsRegular = !this.joinsLines || dialectOf(this.tree).lines;
    const step = (): boolean => {
      if (!cursor.forward((span) => skipsRegular && span.get(Field.Irregular) === 0)) return false;
      const lost = this.tree
        .blockWithProblems(cursor.node)
        .problems.find(({ code }) => code === 'too-deep' || code === 'open-comment');
      if (lost) throw new Failure(`Repair would lose what could not be read. ${lost.message}`);
      for (let node = cursor.node; node < cursor.endNode; node++) this.repairNode(node);
      cursor.next();
      return true;
    };
    if (!transaction) await runInSlices(step);
    else while (step()) await transaction.reportProgress(cursor.offset / this.tree.index.end.offset);
    return this;
  }

  private readonly onNote: OnRepairNote = (note) => void this.counts.set(note, (this.counts.get(note) ?? 0) + 1);

  private repairNode(node: Node): void {
    if (node > 0) {
      this.repairBeforeValue(node);
      this.repairValue(node);
    }
    this.repairGapAfter(node);
  }

  /** Repairs what stands before a value: its key and colon, or a log's prefix. */
  private repairBeforeValue(node: Node): void {
    const { tree } = this;
    const [start, keyEnd, valueStart] = [tree.start(node), tree.keyEnd(node), tree.valueStart(node)];
    if (tree.level(node) === 1) {
      if (start < valueStart) this.replace({ start, end: valueStart }, '', 'prefix');
    } else if (tree.kind(tree.parent(node)) === Kind.Object) {
      this.repairToken({ start, end: keyEnd }, tree.key(node) ?? '', start === keyEnd ? 'emptyKey' : 'key');
      this.repairPunctuation({ start: keyEnd, end: valueStart }, ':');
    }
  }

  private repairValue(node: Node): void {
    const { tree } = this;
    const kind = tree.kind(node);
    if (tree.isContainer(node)) {
      const start = tree.valueStart(node);
      if (tree.bytes.at(start) === Char.OpenRound) this.replace({ start, end: start + 1 }, '[', 'tuple');
      return;
    }
    const [value, text] = [tree.value(node), tree.text(node)];
    if (kind === Kind.String) this.repairToken(value, text, 'string');
    else if (kind === Kind.Invalid) this.replace(value, JSON.stringify(text), text === '' ? 'emptyValue' : 'text');
    else if (kind === Kind.Number && !/\d/.test(text)) this.replace(value, `"${text}"`, 'notANumber');
    else this.replace(value, text, 'word');
  }

  private repairToken(token: Range, text: string, note: RepairNote): void {
    const { bytes } = this.tree;
    const resolve = unescaperFor(bytes, token, dialectOf(this.tree).json5);
    this.replace(token, repairString(bytes, token, text, resolve), note);
  }

  /** Repairs the text from a leaf's end, or from a container's opening bracket, to the next node. */
  private repairGapAfter(node: Node): void {
    const { tree } = this;
    const isLast = node + 1 === tree.nodeCount;
    const end = isLast ? tree.index.end.offset : tree.start(node + 1);
    if (node === 0) return this.repairOutside({ start: dialectOf(tree).markLength, end }, 'first');
    const level = isLast ? 1 : tree.level(node + 1);
    const start = tree.isContainer(node) ? tree.valueStart(node) + 1 : tree.end(node);
    if (level > tree.level(node)) return this.repairPunctuation({ start, end }, '');
    let closers = '';
    let outermost = node;
    for (; ; outermost = tree.parent(outermost)) {
      if (tree.isContainer(outermost)) closers += tree.kind(outermost) === Kind.Object ? '}' : ']';
      if (tree.level(outermost) === level) break;
    }
    if (level > 1) return this.repairPunctuation({ start, end }, `${closers},`);
    const recordEnd = Math.max(start, tree.end(outermost));
    this.repairPunctuation({ start, end: recordEnd }, closers);
    this.repairOutside({ start: recordEnd, end }, isLast ? 'last' : 'between');
  }

  private repairPunctuation(gap: Range, wanted: string): void {
    const { tree, joinsLines, onNote } = this;
    this.replace(gap, repairGap(tree.bytes, gap, wanted, { json5: dialectOf(tree).json5, joinsLines, onNote }));
  }

  /** Leaves only white space around the top-level values, with a line end between any two of them. */
  private repairOutside({ start, end }: Range, place: 'first' | 'between' | 'last'): void {
    const { bytes } = this.tree;
    let [from, to] = [start, end];
    while (from < to && isSpace(bytes.at(from))) from++;
    while (from < to && isSpace(bytes.at(to - 1))) to--;
    const hasLineEnd = (range: Range): boolean => bytes.find(Char.LineFeed, range.start, range.end) < range.end;
    const hasLineBreak = hasLineEnd({ start, end: from }) || hasLineEnd({ start: to, end });
    if (from < to) this.onNote(holdsText(bytes, from, to) ? 'outside' : 'comment');
    if (place === 'between' && !hasLineBreak) this.replace({ start, end }, this.lineEnd, 'ownLine');
    else if (from === to) return;
    else if (place === 'first' || hasLineEnd({ start, end: from })) this.replace({ start: from, end }, '');
    else this.replace({ start, end: to }, '');
  }

  /** Emits the smallest splice that gives a range the text, and counts the note if anything changes. */
  private replace({ start, end }: Range, text: string, note?: RepairNote): void {
    if (text === '' && start === end) return;
    const old = text === '' ? undefined : this.tree.bytes.slice(start, end);
    const newBytes = Buffer.from(text);
    if (old?.equals(newBytes)) return;
    if (note) this.onNote(note);
    if (old && text.includes('\ufffd') && !isUtf8(old)) this.onNote('badBytes');
    const oldText = old?.toString();
    if (oldText === undefined || oldText.includes('\ufffd')) return this.emit({ start, end, parts: [text] });
    const change = changeBetween(oldText, text);
    const from = start + Buffer.byteLength(oldText.slice(0, change.start));
    const length = Buffer.byteLength(oldText.substr(change.start, change.length));
    this.emit({ start: from, end: from + length, parts: [change.text] });
  }
}

/** A dry run, which lists what `repair` would change and drop. */
export async function planRepair(tree: Tree): Promise<RepairPlan> {
  const { counts } = await new Repair(tree, () => undefined).plan();
  const linesOf = (notes: Partial<Record<RepairNote, (count: number) => string>>): string[] =>
    Object.entries(notes).flatMap(([note, format]) =>
      counts.has(note as RepairNote) ? [format(counts.get(note as RepairNote) ?? 0)] : [],
    );
  return { changes: linesOf(REPAIR_NOTES.changes), drops: linesOf(REPAIR_NOTES.drops), isLines: tree.root === 0 };
}

export async function repair(transaction: Transaction): Promise<void> {
  const before = transaction.tree;
  await withPlanFile(async (descriptor) => {
    const output = new Output((bytes) => writeFully(descriptor, bytes));
    await new Repair(before, (splice) => writeSplice(output, splice)).plan(transaction);
    output.flush();
    await transaction.rewrite({ descriptor, late: [] });
  });
  const { index, nodeCount } = transaction.tree;
  if (nodeCount !== before.nodeCount || (index.irregular > 0 && nodeCount > 1))
    throw new Failure('This file cannot be repaired in place. Export it as JSON instead.');
}
