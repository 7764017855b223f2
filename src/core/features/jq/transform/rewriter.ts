import { Failure } from '../../../basics/failure';
import { LINE_FEED } from '../../../bytes/bytes';
import type { Range } from '../../../bytes/source';
import type { Node } from '../../../tree/kind';
import { problemsWithin } from '../../../tree/problems';
import type { TreeSource } from '../stored/tree-source';
import { checkOutputDepth, leafToJson } from '../stored/write-value';
import { type Container, JqArray, type Value } from '../values/value';
import { isContainer, isSameLeaf, matchEntries, matchMembers, type NewChild } from './match-children';
import { type Gap, OldContainer } from './old-container';
import type { SpliceWriter } from './splice-writer';

/** The value that stood where a new one is written. */
export interface OldValue extends Range {
  value: Value;
}

/** How a container that the program has made is laid out. */
export interface Layout {
  /** The line break and indentation of the line that the container begins on. Undefined to keep it on one line. */
  line: string | undefined;
  indentUnit: string;
  colon: string;
  /** After a comma, where the next child follows on the same line. */
  space: string;
}

const COMPACT: Layout = { line: undefined, indentUnit: '  ', colon: ':', space: '' };

const MAX_SPELLINGS = 100_000;
const SAMPLED_BYTES = 2 ** 12;

/**
 * Writes a program's output in the place of its input, keeping all that it can. An unchanged value is copied from wherever it
 * was. A changed container is written along its old self, each child with its comments and white space. Only what the program
 * has made is written anew, in the layout around it.
 */
export class Rewriter {
  /** How the document spells the strings with escapes that the program has read. A string does not know where it comes from. */
  private readonly spellings = new Map<string, string>();
  readonly lineEnd: string;
  private depth = 0;
  /** The old value that is being replaced as a whole, with the containers in it whose comments have been looked at or moved. */
  private replaced: { range: Range; parents: Map<Node, OldContainer>; carried: Set<number> } | undefined;

  constructor(
    private readonly source: TreeSource,
    private readonly writer: SpliceWriter,
  ) {
    const { bytes } = source.tree;
    const lineFeed = bytes.find(LINE_FEED, 0, 2 ** 16);
    this.lineEnd = lineFeed > 0 && bytes.text(lineFeed - 1, lineFeed + 1) === '\r\n' ? '\r\n' : '\n';
    source.raw.onEscaped = (text, spelling) =>
      this.spellings.size < MAX_SPELLINGS && this.spellings.set(text, spelling);
  }

  /** Called before each record. */
  forgetSpellings(): void {
    if (this.spellings.size > 0) this.spellings.clear();
  }

  /** The layout that the start of an old value suggests for a new one in its place. */
  layoutAt({ start, end }: Range): Layout {
    const { bytes } = this.source.tree;
    const text = bytes.text(start, Math.min(end, start + SAMPLED_BYTES)).replace(/"(?:[^"\\]|\\.)*"?/g, '""');
    const own = /\n([ \t]*)[^\n]*$/.exec(bytes.text(Math.max(0, start - SAMPLED_BYTES), start))?.[1] ?? '';
    const inner = /\n([ \t]*)\S/.exec(text)?.[1];
    const isSpaced = /[:,] /.test(text);
    return {
      line: inner === undefined ? undefined : this.lineEnd + own,
      indentUnit: inner?.slice(own.length) || COMPACT.indentUnit,
      colon: isSpaced || inner !== undefined ? ': ' : ':',
      space: isSpaced ? ' ' : '',
    };
  }

  /** `layout` is called only if something must be laid out. */
  write(value: Value, old: OldValue | undefined, layout: () => Layout): void {
    const { writer, source } = this;
    if (!isContainer(value)) {
      if (old && isSameLeaf(value, old.value)) return writer.copy(old.start, old.end);
      return writer.text(this.spell(value));
    }
    // The list of a file's records has no brackets, so it cannot be copied or followed into a value.
    const isUsable = (each: Container): boolean =>
      each.source !== undefined && !(each.source === source && each.start === 0);
    if (isUsable(value) && !value.isChanged) {
      const { start, end } = source.rangeOf(value) as Range;
      if (start !== old?.start) this.refuseIfDamaged(value);
      return writer.copy(start, end);
    }
    const inPlace =
      old && isContainer(old.value) && old.value instanceof JqArray === value instanceof JqArray
        ? old.value
        : undefined;
    const model = [value, inPlace].find((each) => each && isUsable(each));
    checkOutputDepth(++this.depth);
    if (model) this.writeAlong(value, model, layout);
    else if (old) this.writeInstead(value, old, layout());
    else this.writeNew(value, layout());
    this.depth--;
  }

  /** Writes a container along an old one of the same kind. */
  writeAlong(value: Container, model: Container, outerLayout: () => Layout): void {
    const { source, writer } = this;
    this.refuseIfDamaged(model);
    const old = new OldContainer(source, model);
    const children = value instanceof JqArray ? matchEntries(value, old) : matchMembers(value, old);
    if (
      old.count === 0 &&
      children.length > 0 &&
      !old.isTopLevel &&
      old.gapBefore(0).commentsEnd === old.range.start + 1
    )
      return this.writeNew(value, outerLayout());
    if (old.isTopLevel) this.checkRecordsKeepTheirText(children, old);
    else if (model !== value && children.every((child) => child.old < 0) && old.hasOtherText)
      return this.writeInstead(value, old.range, outerLayout());
    let known: Layout | undefined;
    const layout = (): Layout => (known ??= this.layoutInside(old));
    if (children.length !== old.count || children.some((child, index) => child.old !== index))
      return this.rearrange(children, old, layout, model === value);
    let copiedTo = old.range.start;
    for (const child of children) {
      if (child.value === undefined) continue;
      writer.copy(copiedTo, old.starts[child.old]);
      this.writeChild(child, old, layout);
      copiedTo = old.ends[child.old];
    }
    writer.copy(copiedTo, old.range.end);
  }

  /** Where a value's end is only a guess, so is what an edit of it would mean. Another language's spelling does no harm. */
  refuseIfDamaged({ source, start: node }: Container): void {
    const { tree } = this.source;
    if (source !== this.source) return;
    for (const { code, message } of problemsWithin(tree, node, tree.after(node), 'error'))
      if (!tree.format.harmlessErrors?.has(code))
        throw new Failure(`A damaged value cannot be changed or moved. Repair it first. ${message}`);
  }

  private checkRecordsKeepTheirText(children: NewChild[], old: OldContainer): void {
    const { dialect, index } = this.source.tree;
    const kept = children.map((child) => child.old).filter((each) => each >= 0);
    if (kept.length < children.length && kept.length < old.count && old.hasOtherText)
      throw new Failure(
        'These records have prefixes or comments, and it is not clear which would go with which output. Run the program on each record',
      );
    if (dialect.lines && index.asides > 0 && kept.some((each, at) => each < kept[at - 1]))
      throw new Failure(
        'The records of a log with other text around them cannot be reordered. Export the output instead',
      );
  }

  /** Writes a new container in the place of an old value. The containers that it takes from there bring their comments. */
  private writeInstead(value: Container, old: Range, layout: Layout): void {
    const outer = this.replaced;
    this.replaced =
      this.source.tree.index.irregular > 0 ? { range: old, parents: new Map(), carried: new Set() } : undefined;
    this.writeNew(value, layout);
    this.replaced = outer;
  }

  private carryComments(child: Value, line: string): void {
    const { source, writer, replaced } = this;
    const start = replaced && isContainer(child) ? source.rangeOf(child)?.start : undefined;
    if (
      !replaced ||
      start === undefined ||
      start <= replaced.range.start ||
      start >= replaced.range.end ||
      replaced.carried.has(start)
    )
      return;
    replaced.carried.add(start);
    const node = source.tree.parent(source.tree.nodeFrom(start));
    const parent = replaced.parents.get(node) ?? new OldContainer(source, source.valueOf(node) as Container);
    replaced.parents.set(node, parent);
    for (const { start: from, end, isBlock } of parent.commentsOf(parent.indexAt(start) as number)) {
      writer.copy(from, end);
      writer.text(isBlock ? ' ' : line);
    }
  }

  /** The layout for what is new among a container's children. */
  private layoutInside(old: OldContainer): Layout {
    if (old.isTopLevel) return old.count > 0 ? this.layoutAt({ start: old.valueStarts[0], end: old.ends[0] }) : COMPACT;
    const around = this.layoutAt(old.range);
    const { space } = old.gapBefore(0);
    return { ...around, line: space.includes('\n') ? space : undefined };
  }

  /** Writes children of which some are new, gone or moved. Each old one brings the comments before it and on its line. `isEdited` is false for a container that was built anew. */
  private rearrange(children: NewChild[], old: OldContainer, layout: () => Layout, isEdited: boolean): void {
    const { writer } = this;
    const { isTopLevel, count } = old;
    const isKept = new Uint8Array(count);
    for (const child of children) isKept[child.old] = 1;
    const [opening, closing] = [old.gapBefore(0), old.gapBefore(count)];
    const headEnd = isTopLevel ? opening.end : opening.split;
    let needsLineEnd = !isTopLevel && opening.needsLineEnd;
    let isAtFileStart = isTopLevel;
    const kept = children.map((child) => child.old).filter((index) => index >= 0);
    const leavesComments = isTopLevel || (isEdited && kept.every((index, at) => at === 0 || index > kept[at - 1]));
    const endLine = (next: string): void => {
      if (needsLineEnd && !/^[ \t]*\r?\n/.test(next)) writer.text(this.lineEnd);
      needsLineEnd = false;
    };
    const copyLead = (start: number, end: number): void => {
      endLine(needsLineEnd ? old.textOf(start, Math.min(end, start + SAMPLED_BYTES)) : '');
      // A file does not begin with the line end of a record that is gone or has moved.
      const skipped = isAtFileStart ? (/^\r?\n/.exec(old.textOf(start, Math.min(end, start + 2)))?.[0].length ?? 0) : 0;
      isAtFileStart = false;
      writer.copy(start + skipped, end);
    };
    /** The comments before children that are gone stay, as they do when a row is deleted, and so do a log's lines of text. Among children that are reordered or rebuilt they would mislead, and go. */
    const keepCommentsBefore = (index: number): void => {
      if (!leavesComments) return;
      let first = index;
      while (first > 0 && !isKept[first - 1]) first--;
      for (let gone = Math.max(first, Number(isTopLevel)); gone < index; gone++) {
        const { split, commentsEnd } = old.gapBefore(gone);
        // A comment on the child's own line goes with the child.
        if (commentsEnd === split || !/\n/.test(old.textOf(commentsEnd, old.starts[gone]))) continue;
        copyLead(split, commentsEnd);
        needsLineEnd = true;
      }
    };
    const usualSpace = (): string => {
      if (isTopLevel) return this.lineEnd;
      return count > 1 ? old.gapBefore(1).space : opening.space.includes('\n') ? opening.space : layout().space;
    };
    writer.copy(old.range.start, headEnd);
    children.forEach((child, place) => {
      const lead = child.old < 0 || (isTopLevel && child.old === 0) ? undefined : old.gapBefore(child.old);
      if (child.old >= 0) keepCommentsBefore(child.old);
      const isOwnLead =
        lead &&
        (lead.commentsEnd > lead.split ||
          (place > 0 ? child.old > 0 && (!isTopLevel || lead.space.includes('\n')) : child.old === 0));
      if (isOwnLead) copyLead(lead.split, lead.end);
      else {
        const space = place > 0 ? usualSpace() : isTopLevel ? '' : opening.space;
        endLine(space);
        writer.text(space);
      }
      isAtFileStart = false;
      this.writeChild(child, old, layout);
      const needsComma = !isTopLevel && (place < children.length - 1 || closing.comma >= 0);
      needsLineEnd = this.writeTrail(child.old < 0 ? undefined : old.gapBefore(child.old + 1), needsComma);
      writer.pause();
    });
    keepCommentsBefore(count);
    const isBare = children.length === 0 && closing.commentsEnd === closing.split && !needsLineEnd;
    const tailStart = count === 0 && isTopLevel ? closing.end : isBare ? closing.end : closing.split;
    if (isTopLevel && count === 0 && children.length > 0) writer.text(this.lineEnd);
    if (isTopLevel && tailStart === closing.end) return;
    copyLead(tailStart, old.range.end);
  }

  /** What follows a child on its line: its comma, if it needs one, and its comments. True if the line must end there. */
  private writeTrail(gap: Gap | undefined, needsComma: boolean): boolean {
    const { writer } = this;
    if (needsComma && (gap?.comma ?? -1) < 0) writer.text(',');
    if (!gap) return false;
    if (needsComma || gap.comma < 0) writer.copy(gap.start, gap.split);
    else {
      writer.copy(gap.start, gap.comma);
      writer.copy(gap.comma + 1, gap.split);
    }
    return gap.needsLineEnd;
  }

  private writeChild({ key, value, old: index }: NewChild, old: OldContainer, layout: () => Layout): void {
    const { writer } = this;
    if (value === undefined) return writer.copy(old.starts[index], old.ends[index]);
    if (key !== undefined) writer.text(this.spell(key) + (index < 0 ? layout().colon : ''));
    if (index < 0) return this.write(value, undefined, layout);
    const [start, end] = [old.valueStarts[index], old.ends[index]];
    writer.copy(key === undefined ? old.starts[index] : old.keyEnds[index], start);
    if (old.isTopLevel && old.starts[index] < start) checkFitsAfterPrefix(value, old.valueAt(index));
    const isKnown = isContainer(value) && value.source !== undefined;
    this.write(value, isKnown ? undefined : { start, end, value: old.valueAt(index) }, layout);
  }

  private writeNew(container: Container, layout: Layout): void {
    const { writer } = this;
    const isArray = container instanceof JqArray;
    const inner = { ...layout, line: layout.line && layout.line + layout.indentUnit };
    let count = 0;
    const writeChild = (child: Value, key?: string): void => {
      writer.text(count++ === 0 ? (inner.line ?? '') : `,${inner.line ?? layout.space}`);
      this.carryComments(child, inner.line ?? this.lineEnd);
      if (key !== undefined) writer.text(this.spell(key) + layout.colon);
      this.write(child, undefined, () => inner);
      writer.pause();
    };
    writer.text(isArray ? '[' : '{');
    if (isArray) container.forEach((child) => writeChild(child));
    else container.members().forEach(writeChild);
    writer.text((count > 0 ? (layout.line ?? '') : '') + (isArray ? ']' : '}'));
  }

  private spell(leaf: Value): string {
    return (typeof leaf === 'string' ? this.spellings.get(leaf) : undefined) ?? leafToJson(leaf);
  }
}

/** After a log's prefix, anything but an object may be read as part of a line of text. */
export function checkFitsAfterPrefix(value: Value, old: Value): void {
  if (!isContainer(value) || (value instanceof JqArray && !(old instanceof JqArray)))
    throw new Failure('A record that has text before it on its line must stay an object');
}
