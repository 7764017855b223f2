import { Failure } from '../basics/failure';
import { Bytes } from '../bytes/bytes';
import { type Origin, originSource, spoolOf } from '../bytes/origin';
import { AddedBytes, type AddedChunk, piecesSource } from '../bytes/splices';
import type { ReadOptions } from '../bytes/read-options';
import { type PieceTree, singleRunTree } from '../bytes/piece-tree';
import type { Range, Source } from '../bytes/source';
import { codePageToGuess, ENCODINGS, evidentEncoding, UTF8 } from '../bytes/text/encodings';
import { type PageMap, TranscodedSource } from '../bytes/text/transcoded-source';
import { SpoolCount, hasEnded, spoolSource } from '../bytes/unpacking/spool';
import { binaryDialect, formatOf, textDialect } from '../formats/register';
import { type Dialect, Tree } from '../tree/format';
import type { BlockIndex } from '../tree/index/block-index';
import type { Problem } from '../tree/kind';
import type { Access } from '../tree/block-cache';

/**
 * A document's base, which is the bytes that it was opened on, and its versions, which are edits over the base.
 * `Base.open` detects the format, dialect and encoding, and `treeOf` gives the tree of any version.
 */

/** The plain data from which another thread builds the same `Base`. */
export interface BaseData {
  name: string;
  origin: Origin;
  encoding: string;
  /** How the encoding was chosen. Only an encoding that was `assumed` from the first bytes may still prove wrong. */
  certainty: 'known' | 'assumed' | 'guessed';
  dialect: Dialect;
  options: ReadOptions;
  /** Set if the content was decompressed or unquoted, which makes it read-only. The text says so to the user. */
  packing?: string;
  /** Problems with the file as a whole, such as an interrupted save, as opposed to problems in its content. */
  notices: Problem[];
  /** The file's size when it was opened. The file may have grown since. */
  size?: number;
  pageMap?: PageMap;
  added: AddedChunk[];
}

/** One state of a document. Without pieces it is the base as it was opened. */
export interface Version {
  pieces: PieceTree | undefined;
  index: BlockIndex;
  /** How many bytes of `Base.appended` this version includes. */
  appendedBytes?: number;
}

/** The format, dialect and encoding of a file are detected from this many bytes at its start. */
export const HEAD_BYTES = 2 ** 16;

export function guessedEncoding(encoding: string): Problem {
  const message = `This file is not valid UTF-8, so it is read as ${ENCODINGS[encoding]}. That is a guess.`;
  return { severity: 'warning', code: 'guessed-encoding', message, offset: 0 };
}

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
  /**
   * `content` plus what has since been appended to the base's own file. The byte addresses in pieces are offsets in
   * this source.
   */
  readonly addressed: Source;
  /** The byte addresses of what other programs have appended to the file. */
  appended: PieceTree = singleRunTree(0);
  /**
   * The places where appended bytes continue an unfinished line. `at` is the offset in `appended`. The range holds the
   * byte addresses of a line feed followed by a copy of the line's beginning. For `isComplete`, see `UnfinishedEntry`.
   */
  readonly continuedLines: (Range & { at: number; isComplete: boolean })[] = [];
  readonly transcoded: TranscodedSource | undefined;
  readonly added: AddedBytes;
  /**
   * Called before every read from the file, with the position as a fraction. It may throw, to stop the work that is
   * reading.
   */
  onRead: ((fraction: number) => void) | undefined;

  constructor(readonly data: BaseData) {
    const stored = originSource(data.origin);
    const spool = spoolOf(data.origin);
    const size = spool ? Infinity : (data.size ??= stored.size);
    const reportingReads =
      (source: Source): Source['read'] =>
      (target, position) => {
        this.onRead?.(Math.min(1, position / this.sizeSoFar));
        return source.read(target, position);
      };
    const read = reportingReads(stored);
    this.file = {
      get size() {
        return spool ? stored.size : size;
      },
      read: (target, position) => read(target.subarray(0, Math.max(0, size - position)), position),
    };
    if (data.encoding !== UTF8) {
      const { pageSize } = data.options;
      this.transcoded = new TranscodedSource(this.file, data.encoding, data.pageMap, pageSize && pageSize * 8);
      data.pageMap = this.transcoded.map;
    }
    this.content = this.transcoded ?? this.file;
    this.addressed = this.transcoded ?? {
      size: Infinity,
      read: spool ? reportingReads(spoolSource(spool, true)) : read,
    };
    this.added = new AddedBytes(data.added);
  }

  /**
   * Detects the format and the encoding from the first bytes. Pass `notUtf8` once `Utf8Detector` has ruled out UTF-8.
   */
  static open(name: string, origin: Origin, options: ReadOptions, notUtf8 = false): Base {
    const chosen = options.encoding?.toLowerCase().replace(/[-_ ]/g, '');
    if (chosen !== undefined && !Object.hasOwn(ENCODINGS, chosen)) {
      throw new Failure(`"${options.encoding}" is not a known encoding, such as utf8, utf16le or windows1252.`);
    }
    const file = originSource(origin);
    const rawHead = headOf(file);
    const common = { name, origin, options, added: [], notices: [] };
    const binary = binaryDialect(rawHead);
    const spool = spoolOf(origin);
    if (spool && !hasEnded(spool)) spool.counts[SpoolCount.Stated] = binary?.statedSize ?? 0;
    if (binary) return new Base({ ...common, encoding: UTF8, certainty: 'known', dialect: binary });

    const known = chosen ?? evidentEncoding(rawHead);
    const encoding = known ?? (notUtf8 ? codePageToGuess(options.fallbackEncoding) : UTF8);
    const head = encoding === UTF8 ? rawHead : headOf(new TranscodedSource(file, encoding));
    const dialect = textDialect({ name, raw: rawHead, text: head, isWhole: head.length < HEAD_BYTES });
    if (dialect.refusal) return new Base({ ...common, encoding: UTF8, certainty: 'known', dialect });
    return new Base({ ...common, encoding, certainty: known ? 'known' : notUtf8 ? 'guessed' : 'assumed', dialect });
  }

  /** How many stored bytes there are so far. Unlike `file.size`, this never waits for unpacking. */
  get sizeSoFar(): number {
    const { origin } = this.data;
    return 'memory' in origin
      ? origin.memory.length
      : 'cells' in origin
        ? origin.size
        : origin.counts[SpoolCount.Written];
  }

  /** Makes the document stay a file of records, even if edits leave it a single value. */
  keepRecords(): void {
    this.data.dialect.records = true;
  }

  /** Larger files get larger blocks, which keeps the index of 10 GB near 20 MB. */
  get blockSize(): number {
    return this.data.options.blockSize ?? ((this.data.size ?? 0) > 2 ** 32 ? 2 ** 16 : 2 ** 15);
  }

  treeOf({ pieces, index }: Version, access: Access = 'random'): Tree {
    const source = pieces ? piecesSource(pieces, this.addressed, this.added) : this.content;
    const bytes = new Bytes(source, this.data.options.pageSize);
    return new Tree(bytes, formatOf(this.data.dialect), this.data.dialect, index, access);
  }
}
