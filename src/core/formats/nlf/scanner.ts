import { isUtf8 } from 'node:buffer';
import { MAX_ATTRIBUTES, MAX_DEPTH } from '../../basics/limits';
import { formatCount, plural, quoted } from '../../basics/wording';
import { xmlNameProblem } from '../../basics/xml-names';
import type { Bytes } from '../../bytes/bytes';
import type { Range } from '../../bytes/source';
import type { Dialect } from '../../tree/format';
import { Kind, type Problem } from '../../tree/kind';
import type { DecodedBlock } from '../../tree/decoded-block';
import type { ScanRequest } from '../../tree/reader';
import * as layout from './layout';
import { uriProblem } from './uri';

/** Payloads are skipped, so a block is measured in chunks: each counts as this many bytes of work. */
const WORK_PER_CHUNK = 128;

interface OpenList {
  /** The offset of the list's chunk. */
  start: number;
  childrenStart: number;
  end: number;
}

/**
 * Decodes one block of an NLF file into nodes, and reports its problems. It reads chunk headers and skips payloads. No
 * size field is trusted beyond the end of the parent list.
 */
export class NlfScanner {
  private offset: number;
  private readonly littleEndian: boolean;
  /** The lists that are open at `offset`, outermost first. The first entry stands for the file. */
  private readonly lists: OpenList[];

  /** `firstAttributes` maps a list's offset to that of its first $ATTR, which may be many blocks back. */
  constructor(
    private readonly bytes: Bytes,
    private readonly dialect: Dialect,
    private readonly decoded: DecodedBlock,
    private readonly request: ScanRequest,
    private readonly firstAttributes: Map<number, number>,
  ) {
    this.offset = decoded.offset;
    this.littleEndian = layout.isLittleEndian(bytes);
    this.lists = [{ start: 0, childrenStart: layout.FILE_HEADER_LENGTH, end: bytes.size }];
    for (const { mark, blockOffset } of request.open.slice(1)) {
      const start = blockOffset + mark;
      const { data } = this.headerAt(start);
      const childrenStart = layout.listHeader(bytes, data.start, this.littleEndian).namespace.end;
      this.lists.push({ start, childrenStart, end: data.end });
    }
  }

  run(): void {
    const { decoded, request } = this;
    let more: boolean;
    if (decoded.firstNode === 0) {
      more = this.readFileHeader();
    } else {
      do {
        this.readChunk();
        more = this.closeLists();
      } while (more && this.offset < request.cutAt && decoded.count * WORK_PER_CHUNK < request.blockSize);
    }
    decoded.last = !more;
    decoded.endOffset = more ? this.offset : this.bytes.size;
    if (!more) decoded.close(decoded.endOffset);
  }

  private get parent(): OpenList {
    return this.lists[this.lists.length - 1];
  }

  /** Returns false if no chunks can follow. */
  private readFileHeader(): boolean {
    this.decoded.add(Kind.Array, 0, 0, 0);
    this.offset = layout.FILE_HEADER_LENGTH;
    if (this.dialect.refusal) {
      this.decoded.report(this.dialect.refusal, 'last');
      return false;
    }
    const header = this.bytes.slice(0, layout.FILE_HEADER_LENGTH);
    if (!header.subarray(0, layout.MAGIC.length).equals(layout.MAGIC)) {
      this.report('wrong-magic', 0, 'The file does not begin with 95 4E 4C 46, as a Nested List File must.');
    }
    if (this.bytes.size <= layout.FILE_HEADER_LENGTH) {
      this.report('cut-off', this.bytes.size, 'The file ends before its root list. It looks cut off.');
      return false;
    }
    const version = header.toString('latin1', layout.VERSION_AT, layout.FLAGS_AT);
    if (version !== layout.VERSION) {
      this.report('unknown-version', layout.VERSION_AT, `The version ${quoted(version)} is unknown. It is read as 00.`);
    }
    if (header[layout.FLAGS_AT] > layout.LITTLE_ENDIAN_FLAG) {
      this.report('unknown-flags', layout.FLAGS_AT, 'The header has unknown flag bits. They are kept.', 'warning');
    }
    return true;
  }

  /** The header of the chunk at an offset. `size` is undefined if the parent ends first. */
  private headerAt(start: number): { id: Range; size: bigint | undefined; data: Range } {
    const id = layout.identifierField(this.bytes, start);
    const { end } = this.parent;
    const dataStart = id.end + layout.SIZE_LENGTH;
    if (dataStart > end || id.end === id.start) return { id, size: undefined, data: { start, end } };
    const size = layout.readSize(this.bytes, id.end, this.littleEndian);
    return { id, size, data: { start: dataStart, end: Math.min(end, dataStart + Number(size)) } };
  }

  private readChunk(): void {
    const start = this.offset;
    const { id, size, data } = this.headerAt(start);
    const within = this.parent.end === this.bytes.size ? 'the file' : 'its list';
    this.offset = data.end;
    if (size === undefined) {
      this.decoded.add(Kind.Invalid, start, start, start, data.end);
      if (id.end > id.start) return this.report('cut-off', start, `A chunk header runs past the end of ${within}.`);
      return this.report('bad-identifier', start, `This identifier is empty, so the rest of ${within} is unreadable.`);
    }

    const identifier = this.bytes.text(id.start, id.end);
    const isRoot = this.lists.length === 1;
    const header = identifier === layout.LIST_ID && layout.listHeader(this.bytes, data.start, this.littleEndian);
    const opens = header && header.namespace.end <= data.end && this.lists.length <= MAX_DEPTH;
    const kind = opens ? Kind.List : identifier === layout.ATTRIBUTES_ID ? Kind.Attributes : Kind.Chunk;
    this.decoded.add(kind, start, id.end, data.start, kind === Kind.Chunk ? data.end : undefined);

    if (size > layout.MAX_SIZE) {
      this.report('size-out-of-range', id.end, `The size ${size} is out of range: the largest is 2^62 − 1.`);
    } else if (size > data.end - data.start) {
      const rest = plural(data.end - data.start, 'byte');
      this.report('size-past-end', id.end, `The size ${size} runs past the end of ${within}, which leaves ${rest}.`);
    }
    if (isRoot && !header) this.report('root-not-list', start, `The root is ${quoted(identifier)}, not a list.`);

    if (opens) {
      this.checkName(header.id, 'list identifier');
      this.checkNamespace(header.namespace);
      this.lists.push({ start, childrenStart: header.namespace.end, end: data.end });
      this.offset = header.namespace.end;
    } else if (header && this.lists.length > MAX_DEPTH) {
      this.report('too-deep', start, `The nesting is deeper than the limit of ${formatCount(MAX_DEPTH)} levels.`);
    } else if (header) {
      this.report('malformed-list', data.start, 'This list is too short for its identifier and namespace.');
    } else if (kind === Kind.Attributes) {
      if (!this.isFirstAttributes(start)) this.report('second-attributes', start, 'A list may have only one $ATTR.');
      this.readAttributes(data);
    } else if (identifier.startsWith('$') && !xmlNameProblem(identifier.slice(1))) {
      this.report('unknown-reserved', id.start, `${quoted(identifier)} is an unknown reserved identifier.`, 'warning');
    } else {
      this.checkName(id, 'identifier');
    }
  }

  private readAttributes(data: Range): void {
    const names = new Set<string>();
    for (let start = data.start, count = 0; start < data.end; count++) {
      const name = layout.shortField(this.bytes, start, this.littleEndian);
      const value = layout.shortField(this.bytes, name.end, this.littleEndian);
      if (value.end > data.end || name.end === name.start || count === MAX_ATTRIBUTES) {
        this.decoded.add(Kind.Invalid, start, start, start, data.end);
        const cause = name.end === name.start ? 'has an empty name' : 'runs past the end of its $ATTR';
        const limit = `There are more attributes than the limit of ${formatCount(MAX_ATTRIBUTES)}.`;
        this.report('malformed-attributes', start, count === MAX_ATTRIBUTES ? limit : `This attribute ${cause}.`);
        break;
      }
      this.decoded.add(Kind.Attribute, start, name.end, value.start, value.end);
      const text = this.checkName(name, 'attribute name');
      if (names.has(text)) this.report('repeated-attribute', start, `The attribute ${quoted(text)} is repeated.`);
      names.add(text);
      this.checkText(value, 'attribute value');
      start = value.end;
    }
    this.decoded.close(data.end);
  }

  private isFirstAttributes(start: number): boolean {
    const { parent } = this;
    if (start === parent.childrenStart) return true;
    let first = this.firstAttributes.get(parent.start) ?? parent.childrenStart;
    for (;;) {
      const { id, data } = this.headerAt(first);
      if (first >= start || this.bytes.text(id.start, id.end) === layout.ATTRIBUTES_ID) break;
      first = data.end;
    }
    if (start - parent.start > 2 ** 12) this.firstAttributes.set(parent.start, first);
    return first >= start;
  }

  /** Closes the lists that end at `offset`. Returns false once the root has ended. */
  private closeLists(): boolean {
    while (this.lists.length > 1 && this.offset === this.parent.end) {
      this.lists.pop();
      this.decoded.close(this.offset);
    }
    if (this.lists.length > 1) return true;
    if (this.offset < this.bytes.size) {
      const extra = plural(this.bytes.size - this.offset, 'byte');
      this.report('trailing-bytes', this.offset, `The root list is followed by ${extra}. They are kept.`, 'warning');
    }
    return false;
  }

  private checkName(range: Range, role: string): string {
    const name = this.bytes.text(range.start, range.end);
    const problem = name.includes('\ufffd') && !this.checkText(range, role) ? undefined : xmlNameProblem(name);
    if (problem) this.report('bad-identifier', range.start, `The ${role} ${quoted(name)} is not allowed: ${problem}.`);
    return name;
  }

  private checkNamespace(range: Range): void {
    if (range.start === range.end || !this.checkText(range, 'namespace')) return;
    const uri = this.bytes.text(range.start, range.end);
    const problem = uriProblem(uri);
    if (!problem) return;
    const message = `The namespace ${quoted(uri)} is no URI, so other programs may refuse the file: ${problem}.`;
    this.report('bad-namespace', range.start, message, 'warning');
  }

  private checkText({ start, end }: Range, role: string): boolean {
    const valid = start === end || isUtf8(this.bytes.slice(start, end));
    if (!valid) this.report('bad-utf8', start, `This ${role} is not valid UTF-8.`);
    return valid;
  }

  private report(code: string, offset: number, message: string, severity: Problem['severity'] = 'error'): void {
    this.decoded.report({ severity, code, message, offset }, 'last');
  }
}
