import { oneLine } from '../basics/wording';
import { spacedHex } from '../bytes/sniff';
import type { Problem } from '../tree/kind';
import { lineStart, positionsAt, type TextPosition } from '../tree/positions';
import type { Model } from './model';

/** Prepares a document's problems for display, by adding the line, column, file offset and surrounding text of each. */

export interface LocatedProblem extends Problem {
  /** The line and column. Undefined in a binary format. */
  position?: TextPosition;
  /** The text just before the problem, and the text from the problem on. */
  snippet: [string, string];
  /** The problem concerns the file as a whole, so its position means nothing. */
  isAboutFile?: boolean;
}

const SNIPPET_BYTES = 30;

export function locateProblems(model: Model, problems: readonly Problem[]): LocatedProblem[] {
  const { tree } = model;
  const { bytes } = tree;
  const positions = tree.format.traits.isText
    ? positionsAt(
        tree,
        problems.map(({ offset }) => offset),
      )
    : [];
  return problems.map(({ severity, code, message, offset }, index) => {
    const position = positions.at(index);
    const common = { severity, code, message, offset: model.fileOffset(offset), position };
    if (code === 'guessed-encoding' || model.base.data.notices.some((notice) => notice.code === code))
      return { ...common, snippet: ['', ''], isAboutFile: true };
    if (!position || model.base.data.dialect.refusal)
      return { ...common, snippet: ['', textOrHex(bytes.slice(offset, offset + SNIPPET_BYTES))] };
    const before = bytes.text(Math.max(lineStart(tree, position.line), offset - SNIPPET_BYTES), offset);
    const after = bytes.text(offset, offset + SNIPPET_BYTES).split(/[\r\n]/, 1)[0];
    return {
      ...common,
      snippet: [oneLine(before.replace(/^[\s\ufffd]+/, '')), oneLine(after.replace(/\ufffd+$/, ''))],
    };
  });
}

function textOrHex(bytes: Buffer): string {
  const text = bytes.toString('latin1').split(/[\r\n]/, 1)[0];
  return /[^ -~]/.test(text) ? spacedHex(bytes.subarray(0, 12)) : text;
}
