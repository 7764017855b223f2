import * as fs from 'node:fs';
import * as path from 'node:path';
import * as zlib from 'node:zlib';

/**
 * Wraps the two builds of libzstd that can decode a frame: the bundled WebAssembly, and the one in newer versions of
 * Node. `zstd.ts` chooses between them.
 */

/** Decodes one frame from its header and the pieces of its body. Resolves to libzstd's error number, or 0. */
export type FrameDecoder = (
  header: Buffer,
  body: Iterable<Buffer>,
  write: (bytes: Uint8Array) => void,
) => Promise<number>;

/** The largest window that each build supports, as a power of two. */
export const WASM_WINDOW_LOG = 27;
export const NODE_WINDOW_LOG = 31;

export const CHECKSUM_ERROR = 22;
export const MEMORY_ERROR = 64;
const MAX_ERROR_CODE = 120;
const GENERIC_ERROR = 1;

/** A block's header can state up to 2 MiB. */
const INPUT_BYTES = 2 ** 21 + 8;
const OUTPUT_BYTES = 2 ** 18;

interface WasmExports {
  memory: WebAssembly.Memory;
  malloc(length: number): number;
  ZSTD_createDCtx(): number;
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

/** The build takes `zstd.wasm` from the package zstddec, whose own wrapper ignores errors and then loops for ever. */
export function wasmDecoder(): FrameDecoder {
  const module = new WebAssembly.Module(fs.readFileSync(path.join(__dirname, 'zstd.wasm')));
  const imports = { env: { emscripten_notify_memory_growth: () => undefined } };
  const wasm = new WebAssembly.Instance(module, imports).exports as unknown as WasmExports;
  const context = wasm.ZSTD_createDCtx();
  const [input, output] = [wasm.malloc(INPUT_BYTES), wasm.malloc(OUTPUT_BYTES)];
  // libzstd describes a buffer by three words: its address, its size and how much of it has been used.
  const [inputBuffer, outputBuffer] = [wasm.malloc(12), wasm.malloc(12)];
  // Any call may grow the memory, which invalidates views of it.
  const words = (address: number): Uint32Array => new Uint32Array(wasm.memory.buffer, address, 3);

  const feed = (piece: Buffer, write: (bytes: Uint8Array) => void): number => {
    new Uint8Array(wasm.memory.buffer).set(piece, input);
    words(inputBuffer).set([input, piece.length, 0]);
    for (;;) {
      words(outputBuffer).set([output, OUTPUT_BYTES, 0]);
      const result = wasm.ZSTD_decompressStream(context, outputBuffer, inputBuffer);
      if (result < 0 && result >= -MAX_ERROR_CODE) return -result;
      const written = words(outputBuffer)[2];
      write(new Uint8Array(wasm.memory.buffer, output, written));
      if (words(inputBuffer)[2] === piece.length && (written < OUTPUT_BYTES || result === 0)) return 0;
    }
  };
  return async (header, body, write) => {
    let error = feed(header, write);
    if (error) return error;
    for (const piece of body) if ((error = feed(piece, write))) break;
    return error;
  };
}

/** The Zstandard API of Node 22.15 and later. */
interface NodeZstd {
  createZstdDecompress?(options: { chunkSize: number; params: Record<number, number> }): zlib.Gunzip;
  constants: { ZSTD_d_windowLogMax: number };
}

/**
 * Undefined where Node has no Zstandard. Some versions drop later frames and accept truncated ones, so Node is given
 * one frame at a time.
 */
export function nodeDecoder(): FrameDecoder | undefined {
  const { createZstdDecompress, constants } = zlib as unknown as NodeZstd;
  if (!createZstdDecompress) return undefined;
  return async (header, body, write) => {
    const params = { [constants.ZSTD_d_windowLogMax]: NODE_WINDOW_LOG };
    const stream = createZstdDecompress({ chunkSize: OUTPUT_BYTES, params });
    let error = 0;
    let thrown: unknown;
    let wake = (): void => undefined;
    stream.on('data', (bytes: Buffer) => {
      try {
        write(bytes);
      } catch (failure) {
        thrown = failure;
        stream.destroy();
      }
    });
    stream.on('error', ({ errno }: NodeJS.ErrnoException) => (error = errno || GENERIC_ERROR));
    stream.on('close', () => wake());
    stream.write(header);
    for (const piece of body) {
      if (stream.destroyed) break;
      await new Promise<void>((resolve) => {
        wake = resolve;
        stream.write(piece, () => resolve());
      });
    }
    if (!stream.closed) {
      await new Promise<void>((resolve) => {
        wake = resolve;
        stream.end();
      });
    }
    if (thrown) throw thrown;
    return error;
  };
}
