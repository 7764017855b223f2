import { shorten } from '../../../basics/wording';
import type { RunError } from '../run/errors';
import { OutputSplitter } from '../run/output-text';

/** Collects the start of a program's output, which the find bar shows while the program is typed. */

export interface FirstPage {
  /** An output on each line. The children of a sole output get a line each. */
  lines: string[];
  /** There is more output than the lines show. */
  isCut: boolean;
  error?: RunError;
  warnings: string[];
}

const MAX_LINES = 50;
const MAX_LINE_LENGTH = 1_000;
const MAX_BYTES = 2 ** 18;

/** Breaks the compact JSON of a container, or of its start, before each child. */
function linesOfChildren(json: string): string[] {
  const lines: string[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: token, index } of json.matchAll(/"(?:[^"\\]|\\.)*"?|[[\]{},]/g)) {
    const isCloser = token === ']' || token === '}';
    depth += token === '[' || token === '{' ? 1 : isCloser ? -1 : 0;
    const end = depth === 0 && isCloser ? index : depth === 1 && (index === 0 || token === ',') ? index + 1 : start;
    if (end > start) lines.push((start > 0 ? '  ' : '') + json.slice(start, (start = end)));
    if (lines.length > MAX_LINES) break;
  }
  return lines.length < 2 ? [json] : [...lines, (depth > 0 ? '  ' : '') + json.slice(start)];
}

export class FirstPageCollector {
  private readonly splitter = new OutputSplitter();
  private readonly outputs: string[] = [];
  private bytes = 0;

  get isFull(): boolean {
    return this.outputs.length > MAX_LINES || this.bytes >= MAX_BYTES;
  }

  add(piece: Uint8Array): void {
    this.outputs.push(...this.splitter.add(piece).slice(0, MAX_LINES + 1));
    this.bytes += piece.length;
  }

  get page(): Pick<FirstPage, 'lines' | 'isCut'> {
    const { unfinished } = this.splitter;
    const outputs = this.isFull && unfinished ? [...this.outputs, unfinished] : this.outputs;
    const lines = outputs.length === 1 && /^[[{]/.test(outputs[0]) ? linesOfChildren(outputs[0]) : outputs;
    return {
      lines: lines.slice(0, MAX_LINES).map((line) => shorten(line, MAX_LINE_LENGTH)),
      isCut: this.isFull || lines.length > MAX_LINES,
    };
  }
}
