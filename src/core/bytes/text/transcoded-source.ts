import { bisect } from '../../basics/bisect';
import type { Source } from '../source';
import { codePages, codeUnitBytes } from './encodings';

/** Where each page read so far begins, in the file and in the UTF-8 text. The last entry is the first unread page. */
export interface PageMap {
  inFile: number[];
  inText: number[];
}

const MAX_CHARACTER_BYTES = 4;
/** A sort reads its members in their new order, from all over the file. */
const CACHED_PAGES = 64;

/**
 * How many of the `stored` bytes `text` takes up. Some writers of UTF-32 store a character as two surrogates, which
 * takes twice the bytes.
 */
function lengthAsUtf32(text: string, stored: Buffer, littleEndian: boolean): number {
  let length = 0;
  for (const character of text) {
    const unit = littleEndian ? stored.readUInt32LE(length) : stored.readUInt32BE(length);
    length += character.length === 2 && unit < 0x10000 ? 8 : 4;
  }
  return length;
}

/** A file in another encoding, seen as UTF-8. Pages are converted as they are read, so memory stays flat. */
export class TranscodedSource implements Source {
  private readonly cached: ({ page: number; text: Buffer } | undefined)[] = [];
  private lastMapped = { inText: 0, inFile: 0 };

  constructor(
    private readonly file: Source,
    private readonly encoding: string,
    readonly map: PageMap = { inFile: [0], inText: [0] },
    private readonly pageSize = 2 ** 16,
  ) {}

  /** The size as UTF-8. The first call converts the whole file. */
  get size(): number {
    this.pageAt(Infinity);
    return this.map.inText[this.map.inText.length - 1];
  }

  read(target: Uint8Array, position: number): number {
    let filled = 0;
    while (filled < target.length) {
      const page = this.pageAt(position + filled);
      if (page === undefined) break;
      const from = position + filled - this.map.inText[page];
      const part = this.convert(page).subarray(from, from + target.length - filled);
      target.set(part, filled);
      filled += part.length;
    }
    return filled;
  }

  /** The offset in the file of the character that begins at an offset in the text. */
  fileOffset(offset: number): number {
    const page = this.pageAt(offset);
    // Bytes too few for a code unit stay at the very end, behind whatever is added.
    if (page === undefined) return this.file.size - (this.file.size % codeUnitBytes(this.encoding));
    // Callers mostly move forward, so carry on from the last answer.
    const pageStart = { inText: this.map.inText[page], inFile: this.map.inFile[page] };
    const from =
      this.lastMapped.inText >= pageStart.inText && this.lastMapped.inText <= offset ? this.lastMapped : pageStart;
    const converted = this.convert(page);
    let end = offset - pageStart.inText;
    while (converted[end] >> 6 === 2) end--;
    const text = converted.toString('utf8', from.inText - pageStart.inText, end);
    this.lastMapped = { inText: pageStart.inText + end, inFile: from.inFile + this.lengthInFile(text, from.inFile) };
    return this.lastMapped.inFile;
  }

  /**
   * How many bytes `text` takes in the file from `start` on. Encoding the text again nearly always gives the answer. If
   * the file encodes a character in another way, a binary search finds it.
   */
  private lengthInFile(text: string, start: number): number {
    if (codeUnitBytes(this.encoding) === 2) return text.length * 2;
    const { decode, encode } = codePages();
    const stored = Buffer.allocUnsafe(text.length * MAX_CHARACTER_BYTES);
    const available = this.file.read(stored, start);
    if (codeUnitBytes(this.encoding) === 4) return lengthAsUtf32(text, stored, this.encoding === 'utf32le');
    const likely = encode(text, this.encoding).length;
    const decodePrefix = (length: number): string => decode(stored.subarray(0, length), this.encoding);
    if (decodePrefix(likely) === text) return likely;
    return bisect(available, (length) => !decodePrefix(length).startsWith(text));
  }

  private pageAt(offset: number): number | undefined {
    const { inFile, inText } = this.map;
    while (inText[inText.length - 1] <= offset) {
      if (inFile[inFile.length - 1] === this.file.size) return undefined;
      this.convert(inText.length - 1);
    }
    return bisect(inText.length, (page) => inText[page] <= offset) - 1;
  }

  private convert(page: number): Buffer {
    const known = this.cached[page % CACHED_PAGES];
    if (known?.page === page) return known.text;
    const { inFile, inText } = this.map;
    const isNew = page === inFile.length - 1;
    const store = Buffer.allocUnsafe(isNew ? this.pageSize : inFile[page + 1] - inFile[page]);
    let length = this.file.read(store, inFile[page]);
    const decode = (count: number): string => codePages().decode(store.subarray(0, count), this.encoding);
    const unit = codeUnitBytes(this.encoding);
    let text = decode(length - (length % unit));
    if (isNew && inFile[page] + length < this.file.size) {
      // A page must end between characters. A character that is cut in two decodes as U+FFFD.
      for (let cut = unit; text.endsWith('\ufffd') && cut <= Math.max(unit, MAX_CHARACTER_BYTES - 1); cut += unit) {
        const shorter = decode(this.pageSize - cut);
        if (!shorter.endsWith('\ufffd')) [text, length] = [shorter, this.pageSize - cut];
      }
    }
    const converted = Buffer.from(text);
    this.cached[page % CACHED_PAGES] = { page, text: converted };
    if (isNew) {
      inFile.push(inFile[page] + length);
      inText.push(inText[page] + converted.length);
    }
    return converted;
  }
}
