import { Bytes } from '../bytes/bytes';
import { type Origin, sourceOf } from '../bytes/origin';
import { AddedBytes, type Pieces, piecesSource } from '../bytes/pieces';
import type { Source } from '../bytes/source';
import { Failure } from '../failure';
import { binaryDialect, createReader, type Dialect, textDialect } from '../formats';
import type { BlockIndex } from '../index/block-index';
import { DEFAULT_FALLBACK, ENCODINGS, evidentEncoding, UTF8 } from '../text/encodings';
import { type PageMap, TranscodedSource } from '../text/transcoded-source';
import type { Access } from '../tree/table-cache';
import { Tree } from '../tree/tree';

export interface ReadOptions {
  /** Reads the text in this encoding, whatever it looks like. */
  encoding?: string;
  /** The guess for text that is no kind of Unicode. */
  fallbackEncoding?: string;
  /** For text that someone else has decoded, and will save in this encoding. */
  savedAs?: string;
  /** Sizes in bytes. Tests make them tiny, to put a boundary everywhere. */
  pageSize?: number;
  blockSize?: number;
  detachedBytes?: number;
  /** After how long without work a large file is let go. Only Windows needs that, so elsewhere it is never. */
  releaseMs?: number;
  /** False indexes with the plain scanner alone. */
  kernel?: boolean;
}

/** All that another thread needs to read the same bytes. */
export interface BaseData {
  name: string;
  origin: Origin;
  encoding: string;
  /** How the encoding was settled. Only one that was `assumed` from the first bytes may still prove wrong. */
  certainty: 'known' | 'assumed' | 'guessed';
  dialect: Dialect;
  options: ReadOptions;
  /** What became of a save that was interrupted. */
  aftermath?: string;
  pageMap?: PageMap;
  added: Uint8Array[];
}

/** One state of a document. Without pieces it is the base as it was opened. */
export interface Version {
  pieces: Pieces | undefined;
  index: BlockIndex;
}

const HEAD_BYTES = 2 ** 16;

function headOf(source: Source): Buffer {
  const head = Buffer.alloc(HEAD_BYTES);
  return head.subarray(0, source.read(head, 0));
}

/** The bytes that a document was opened on, seen as UTF-8 if they are text, and the bytes that edits have added. */
export class Base {
  /** The bytes as they are stored. */
  readonly file: Source;
  /** The bytes that formats read. */
  readonly content: Source;
  readonly transcoded: TranscodedSource | undefined;
  readonly added: AddedBytes;
  /** Told of every read from the file. It may throw, to stop the work that asked. */
  onRead: ((fraction: number) => void) | undefined;

  constructor(readonly data: BaseData) {
    const stored = sourceOf(data.origin);
    const { size } = stored;
    this.file = { size, read: (target, position) => (this.onRead?.(position / size), stored.read(target, position)) };
    if (data.encoding !== UTF8) {
      const { pageSize } = data.options;
      this.transcoded = new TranscodedSource(this.file, data.encoding, data.pageMap, pageSize && pageSize * 8);
      data.pageMap = this.transcoded.map;
    }
    this.content = this.transcoded ?? this.file;
    this.added = new AddedBytes(data.added);
  }

  /** Settles the format and the encoding from the first bytes. `notUtf8` is for when a census has disproved that. */
  static open(name: string, origin: Origin, options: ReadOptions, notUtf8 = false): Base {
    const chosen = options.encoding?.toLowerCase().replace(/[-_ ]/g, '');
    if (chosen !== undefined && !Object.hasOwn(ENCODINGS, chosen)) {
      throw new Failure(`"${options.encoding}" is not a known encoding, such as utf8, utf16le or windows1252.`);
    }
    const file = sourceOf(origin);
    const rawHead = headOf(file);
    const common = { name, origin, options, added: [] };
    const binary = binaryDialect(rawHead);
    if (binary) return new Base({ ...common, encoding: UTF8, certainty: 'known', dialect: binary });

    const known = chosen ?? evidentEncoding(rawHead);
    const fallback = options.fallbackEncoding ?? '';
    const guess = Object.hasOwn(ENCODINGS, fallback) && !fallback.startsWith('utf') ? fallback : DEFAULT_FALLBACK;
    const encoding = known ?? (notUtf8 ? guess : UTF8);
    const head = encoding === UTF8 ? rawHead : headOf(new TranscodedSource(file, encoding));
    const dialect = textDialect(head, head.length < HEAD_BYTES, name, rawHead);
    if (dialect.refusal) return new Base({ ...common, encoding: UTF8, certainty: 'known', dialect });
    return new Base({ ...common, encoding, certainty: known ? 'known' : notUtf8 ? 'guessed' : 'assumed', dialect });
  }

  /** A file of records stays one, even if edits leave it a single value. */
  keepRecords(): void {
    if (this.data.dialect.format === 'json') this.data.dialect.records = true;
  }

  /** Larger files get larger blocks, which keeps the index of 10 GB near 20 MB. */
  get blockSize(): number {
    return this.data.options.blockSize ?? (this.file.size > 2 ** 32 ? 2 ** 16 : 2 ** 15);
  }

  treeOf({ pieces, index }: Version, access: Access = 'random'): Tree {
    const source = pieces ? piecesSource(pieces, this.content, this.added) : this.content;
    const bytes = new Bytes(source, this.data.options.pageSize);
    return new Tree(bytes, createReader(bytes, this.data.dialect, this.data.name), index, access);
  }
}
