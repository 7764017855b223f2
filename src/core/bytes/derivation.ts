import * as fs from 'node:fs';
import { Failure } from '../basics/failure';
import { MAX_TEXT_BYTES } from '../basics/limits';
import { formatSize } from '../basics/wording';
import type { DocumentInput } from './document-input';
import { readFully } from './open-file';
import { explainFullDisk, openScratch } from './scratch';
import { closeSpool, createSpool, sealSpool, type Spool } from './unpacking/spool';

/**
 * The temporary files of a derived document: a tree that is in no file, such as the output of a jq program. A producer writes
 * it as JSON, and it is then opened like any file.
 */

/** The descriptors that a producer writes to. Plain data. */
export interface DerivationFiles {
  content: number;
  /** A double for each record, or each entry of a root array: the offset in the source that it comes from, or -1. */
  origins: number;
}

/** What a producer says of its content. */
export interface Produced {
  /** The values are records, even if there is only one. */
  areRecords: boolean;
  /** What the user should know, such as parts of the source that were left out. */
  warnings: string[];
}

const ORIGIN_BYTES = Float64Array.BYTES_PER_ELEMENT;

export class Derivation {
  private constructor(
    private readonly spool: Spool,
    private readonly origins: number,
    readonly produced: Produced,
  ) {}

  /** Runs a producer. The caller must close the result. */
  static async make(produce: (files: DerivationFiles) => Promise<Produced>): Promise<Derivation> {
    const [spool, origins] = [createSpool(), openScratch()];
    try {
      const produced = await produce({ content: spool.descriptor, origins });
      sealSpool(spool);
      return new Derivation(spool, origins, produced);
    } catch (error) {
      closeSpool(spool);
      fs.closeSync(origins);
      throw explainFullDisk(error);
    }
  }

  get input(): DocumentInput & { spool: Spool } {
    return { name: this.produced.areRecords ? 'output.jsonl' : 'output.json', spool: this.spool };
  }

  get isEmpty(): boolean {
    return fs.fstatSync(this.spool.descriptor).size === 0;
  }

  /** The whole content, for those who cannot read it in parts. */
  read(): Uint8Array {
    const { size } = fs.fstatSync(this.spool.descriptor);
    if (size > MAX_TEXT_BYTES)
      throw new Failure(
        `This output has ${formatSize(size)}, and the limit outside a tree is ${formatSize(MAX_TEXT_BYTES)}.`,
      );
    const bytes = new Uint8Array(size);
    readFully(this.spool.descriptor, bytes, 0);
    return bytes;
  }

  /** The offset in the source that a record or entry comes from. Undefined if the producer has made it up. */
  originOf(index: number): number | undefined {
    const bytes = Buffer.alloc(ORIGIN_BYTES);
    const offset = readFully(this.origins, bytes, index * ORIGIN_BYTES) === ORIGIN_BYTES ? bytes.readDoubleLE() : -1;
    return offset < 0 ? undefined : offset;
  }

  /** No document may still have the content open. */
  close(): void {
    closeSpool(this.spool);
    fs.closeSync(this.origins);
  }
}
