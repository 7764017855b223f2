import { formatSize } from '../../basics/wording';
import { Bytes, END } from '../bytes';
import { Output } from '../output';
import type { Source } from '../source';
import {
  type ArchiveProblem,
  CUT_OFF,
  MAY_BE_WRONG,
  skipPadding,
  TRAILING_BYTES,
  type UnpackedSink,
} from './decompressor';
import { CHECKSUM_ERROR, MEMORY_ERROR, NODE_WINDOW_LOG, nodeDecoder, WASM_WINDOW_LOG, wasmDecoder } from './libzstd';
import { type ZstdFrame, FRAME_MAGIC, frameAt, FrameBody, headerWithWindow, isSkippableMagic } from './zstd-frames';

/**
 * The Zstandard decompressor. It walks the frames of a file, gives each to a build of libzstd that supports its window
 * size, and describes any damage.
 */

const WASM_WINDOW = 2 ** WASM_WINDOW_LOG;
const MAX_BLOCK_BYTES = 2 ** 17;
const SKIPPABLE_HEADER_BYTES = 8;

function windowProblem({ window, start }: ZstdFrame, cause: string): ArchiveProblem {
  const command = `zstd -d --long=${Math.min(NODE_WINDOW_LOG, Math.ceil(Math.log2(window)))}`;
  return {
    what: `needs a window of ${formatSize(window)}`,
    offset: start,
    advice: `${cause} unpack it with ${command}.`,
  };
}

/** Decodes the frames of one file in turn. */
class FrameReader {
  /** The offset of the next frame in the packed bytes. */
  private offset = 0;
  /** How much content has been decoded. */
  private length = 0;
  private readonly bytes: Bytes;
  /** Gathers the content of small frames and blocks into large writes. */
  readonly output: Output;
  private readonly wasm = wasmDecoder();
  private readonly node = nodeDecoder();
  private body: FrameBody | undefined;

  constructor(packed: Source, sink: UnpackedSink) {
    this.bytes = new Bytes(packed);
    let position = 0;
    this.output = new Output((bytes) => {
      sink(bytes, position, this.body?.offset ?? 0);
      position += bytes.length;
    }, 2 ** 20);
  }

  async readAll(): Promise<ArchiveProblem | undefined> {
    const { bytes } = this;
    for (;;) {
      const offset = bytes.at(this.offset) === 0 ? skipPadding(bytes.source, this.offset) : this.offset;
      if (offset === undefined || bytes.at(offset) === END) return undefined;
      const head = bytes.slice(offset, offset + SKIPPABLE_HEADER_BYTES);
      if (head.length < 4) return { what: CUT_OFF, offset };
      if (isSkippableMagic(head.readUInt32LE())) {
        this.offset = offset + SKIPPABLE_HEADER_BYTES + (head.length < 8 ? 0 : head.readUInt32LE(4));
        if (bytes.at(this.offset - 1) === END) return { what: CUT_OFF, offset };
        continue;
      }
      if (head.readUInt32LE() !== FRAME_MAGIC) return { what: TRAILING_BYTES, offset };
      const frame = frameAt(bytes, offset);
      const problem = frame ? await this.readFrame(frame) : { what: CUT_OFF, offset };
      if (problem) return problem;
    }
  }

  private async readFrame(frame: ZstdFrame): Promise<ArchiveProblem | undefined> {
    if (frame.dictionary !== 0) {
      const advice = 'Unpack it with zstd -d -D and the file of that dictionary.';
      return { what: `needs the dictionary with the id ${frame.dictionary}`, offset: frame.start, advice };
    }
    const body = (this.body = new FrameBody(this.bytes, frame));
    const start = this.length;
    const write = (bytes: Uint8Array): void => {
      this.length += bytes.length;
      this.output.bytes(bytes);
    };
    let error: number;
    if (frame.window <= WASM_WINDOW) {
      error = await this.wasm(frame.header, body.pieces(), write);
    } else if (this.node && frame.window <= 2 ** NODE_WINDOW_LOG) {
      error = await this.node(frame.header, body.pieces(), write);
    } else {
      // No match reaches back further than the content so far, so a smaller window works until the content fills it.
      let isWindowFull = false;
      const hasRoom = (): boolean => !(isWindowFull = this.length - start + MAX_BLOCK_BYTES > WASM_WINDOW);
      error = await this.wasm(headerWithWindow(frame, WASM_WINDOW_LOG), takeWhile(body.pieces(), hasRoom), write);
      if (isWindowFull) {
        const limit = `The limit in Node ${process.versions.node} is ${formatSize(this.node ? 2 ** NODE_WINDOW_LOG : WASM_WINDOW)}.`;
        return windowProblem(
          frame,
          this.node ? `${limit} Try to` : `${limit} Use VS Code 1.102, Node 22.15 or later, or`,
        );
      }
    }
    const offset = (this.offset = body.offset);
    if (error === MEMORY_ERROR) return windowProblem(frame, 'There is not enough memory for that, so');
    if (body.isCutOff) return { what: CUT_OFF, offset };
    if (error === CHECKSUM_ERROR)
      return { what: 'is damaged (wrong checksum) somewhere in the frame that ends', offset, advice: MAY_BE_WRONG };
    if (error === 0) return undefined;
    // A frame need not name its dictionary. Without the dictionary, the first block fails.
    return this.length === start
      ? { what: 'is damaged, or needs a dictionary that it does not name,', offset }
      : { what: 'is damaged', offset, advice: MAY_BE_WRONG };
  }
}

function* takeWhile<Item>(items: Iterable<Item>, predicate: () => boolean): Generator<Item> {
  for (const item of items) {
    if (!predicate()) return;
    yield item;
  }
}

export async function unzstd(packed: Source, sink: UnpackedSink): Promise<ArchiveProblem | undefined> {
  const reader = new FrameReader(packed, sink);
  const problem = await reader.readAll();
  reader.output.flush();
  return problem;
}
