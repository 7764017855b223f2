import { isAscii, transcode } from 'node:buffer';
import { Failure } from '../../../basics/failure';
import { MAX_JQ_STRING_LENGTH } from '../../../basics/limits';
import { formatCount } from '../../../basics/wording';

/** Turns the pieces of text that `emitOutputs` sends into one string for each output. */

/**
 * No thread knows whether it writes the first entry of a collected array. So each entry has this mark before it, and the
 * array's end has the second, and they become brackets and commas here. JSON has neither character.
 */
export const ENTRY_MARK = '\x01';
export const END_MARK = '\x02';

/** A piece ends with a whole character. `transcode` is several times as fast as Node 20's own decoding of UTF-8. */
function decode(piece: Uint8Array): string {
  const bytes = Buffer.from(piece.buffer, piece.byteOffset, piece.length);
  return isAscii(bytes) ? bytes.toString('latin1') : transcode(bytes, 'utf8', 'utf16le').toString('utf16le');
}

export class OutputSplitter {
  /** The start of the output that is still coming, with any marks in it. */
  private begun = '';

  get unfinished(): string {
    return withBrackets(this.begun);
  }

  /** Returns the outputs that end in this piece. */
  add(piece: Uint8Array): string[] {
    const outputs = decode(piece).split('\n');
    if (this.begun.length + outputs[0].length > MAX_JQ_STRING_LENGTH)
      throw new Failure(
        `An output has more than ${formatCount(MAX_JQ_STRING_LENGTH)} characters, which is the limit for one string. Export it, or end the program with .[] to get its entries.`,
      );
    outputs[0] = this.begun + outputs[0];
    this.begun = outputs.pop() as string;
    if (outputs.at(-1)?.endsWith(END_MARK)) outputs.push(withBrackets(outputs.pop() as string));
    return outputs;
  }
}

function withBrackets(text: string): string {
  if (text[0] !== ENTRY_MARK) return text === END_MARK ? '[]' : text;
  return `[${text.slice(1).replaceAll(ENTRY_MARK, ',').replace(END_MARK, ']')}`;
}
