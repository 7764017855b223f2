import { isAscii } from 'node:buffer';
import { Bytes, END } from '../bytes';
import type { Source } from '../source';

/** This many non-ASCII sequences settle the question, however long the file is. */
const ENOUGH_SEQUENCES = 20_000;
const STEP_BYTES = 2 ** 23;

function lengthByLead(lead: number): number {
  return lead < 0xc2 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : lead < 0xf5 ? 4 : 0;
}

/**
 * Decides whether a file with invalid bytes is damaged UTF-8 or text in a code page. A code page almost never forms
 * valid multi-byte sequences, so the file is UTF-8 if those outnumber the invalid ones. They may lie anywhere, so
 * `step` counts through the file a few megabytes at a time.
 */
export class Utf8Detector {
  private bytes: Bytes;
  private offset = 0;
  private valid = 0;
  private bad = 0;

  constructor(source: Source) {
    this.bytes = new Bytes(source, 2 ** 16);
  }

  /** Continues the count in a longer version of the same text. */
  extendTo(source: Source): void {
    this.bytes = new Bytes(source, 2 ** 16);
  }

  /** Counts some more and returns the verdict, or undefined while there is more to count. */
  step(): 'utf8' | 'code-page' | undefined {
    const { bytes } = this;
    const isDone = (): boolean => this.offset >= bytes.size || this.valid + this.bad >= ENOUGH_SEQUENCES;
    for (const until = this.offset + STEP_BYTES; this.offset < until && !isDone();) {
      bytes.at(this.offset);
      const pageEnd = bytes.pageStart + bytes.page.length;
      if (isAscii(bytes.page)) this.offset = pageEnd;
      while (this.offset < pageEnd) this.offset += bytes.at(this.offset) < 0x80 ? 1 : this.countSequence();
    }
    if (!isDone()) return undefined;
    return this.bad === 0 || this.valid > this.bad ? 'utf8' : 'code-page';
  }

  /** Counts the sequence at `offset` as valid or bad, and returns its length. */
  private countSequence(): number {
    const { bytes, offset } = this;
    const wanted = lengthByLead(bytes.at(offset));
    let length = 1;
    while (length < wanted && bytes.at(offset + length) >> 6 === 2) length++;
    // A character that the end of its line cuts in two says nothing about the encoding.
    const isCut = wanted > 0 && [END, 0x0a, 0x0d].includes(bytes.at(offset + length));
    if (length === wanted) this.valid++;
    else if (!isCut) this.bad++;
    return length;
  }
}
