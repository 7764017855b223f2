import { JsonWriter } from '../../bytes/json-writer';
import { Output } from '../../bytes/output';
import type { Tree } from '../../tree/format';
import { Kind, NO_NODE, type Node } from '../../tree/kind';
import { children } from '../../tree/relatives';
import { writeAsJson } from '../../tree/values/as-json';
import { jsonText, leafText } from '../../tree/values/value-text';
import type { JobContext } from '../feature';
import type { Result } from '../result/result';
import type { WriteContext } from '../scan';
import { type Column, Columns, type Nesting } from '../table/columns';
import { type Alteration, alterationOf, mayBeAltered } from './excel';
import { distinctHeadings } from './headings';
import { writeEach } from './write-each';

/**
 * Writes the records of a result as CSV, or as tab-separated text for the clipboard. It quotes fields, and keeps
 * spreadsheets from running text as a formula.
 */

const LONG_CELL_BYTES = 2 ** 24;

/** Whether a spreadsheet would run the text as a formula. A plain negative number is no formula. */
export function isFormula(text: string): boolean {
  return /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/.test(text) && !/^-\d+(\.\d+)?(e[-+]?\d+)?$/i.test(text);
}

/** Puts an apostrophe before text that looks like a formula, which makes spreadsheets treat it as text. */
type EscapeFormula = (text: string) => string;

function cellText(tree: Tree, node: Node, escapeFormula: EscapeFormula): string {
  if (tree.isContainer(node)) return jsonText(tree, node, 'compact');
  const text = leafText(tree, node);
  return tree.kind(node) === Kind.Number && /\d/.test(text) ? text : escapeFormula(text);
}

function isLong(tree: Tree, node: Node): boolean {
  return tree.end(node) - tree.valueStart(node) > LONG_CELL_BYTES;
}

/** Writes a cell of any size in pieces, in quotes. */
function writeLongCell(tree: Tree, node: Node, output: Output, escapeFormula: EscapeFormula): void {
  // One character for each byte, since a piece may end inside a character.
  const doubled = (bytes: Uint8Array): Buffer =>
    Buffer.from(Buffer.from(bytes).toString('latin1').replaceAll('"', '""'), 'latin1');
  const quoting = new Output((bytes) => output.bytes(doubled(bytes)));
  output.text('"');
  if (tree.isContainer(node)) {
    writeAsJson(new JsonWriter(quoting, 'compact'), tree, node);
  } else if (tree.kind(node) === Kind.Chunk && !isTextPayload(tree, node)) {
    quoting.encoded(tree.bytes, tree.value(node), 'base64');
  } else {
    let isFirst = tree.kind(node) !== Kind.Number;
    for (const piece of tree.textPieces(node)) {
      quoting.text(isFirst ? escapeFormula(piece) : piece);
      isFirst = false;
    }
  }
  quoting.flush();
  output.text('"');
}

/** Whether an NLF chunk's payload is UTF-8 text without binary control characters. */
function isTextPayload(tree: Tree, node: Node): boolean {
  const decoder = new TextDecoder('utf8', { fatal: true });
  try {
    for (const piece of tree.bytes.buffers(tree.valueStart(node), tree.end(node))) {
      if (/[^\P{Cc}\t\n\r\x7f-\x9f]/u.test(decoder.decode(piece, { stream: true }))) return false;
    }
    return decoder.decode() === '';
  } catch (error) {
    if (error instanceof TypeError) return false;
    throw error;
  }
}

/**
 * Whether a node's children are exported as rows that begin with their key. True for an NLF list, and for an object
 * whose members are all objects. Any other object is one record.
 */
export function hasNamedRows({ tree }: Pick<JobContext, 'tree'>, node: Node): boolean {
  if (tree.kind(node) !== Kind.Object) return tree.kind(node) === Kind.List;
  for (const child of children(tree, node)) if (tree.kind(child) !== Kind.Object) return false;
  return true;
}

/** The columns and options of a tabular export. */
export interface CsvLayout {
  columns: Column[];
  nesting: Nesting;
  /** Each row begins with its record's key. */
  named?: boolean;
  /** Cells are separated by tabs, for a range of the table that is copied to the clipboard. */
  isForClipboard?: boolean;
  withoutHeadings?: boolean;
}

/** What the warnings about a CSV file count: cells that got an apostrophe and, for Excel, cells that it alters. */
export type CsvEvent = 'apostrophe' | Alteration;

/**
 * Writes the headings and one row for each record, as in RFC 4180. `count` is called for each cell with a `CsvEvent`.
 */
export function writeCsv(
  context: WriteContext,
  result: Result,
  layout: CsvLayout,
  isForExcel: boolean,
  count: (event: CsvEvent) => void,
): void {
  const { tree } = context;
  const { columns: list, named = false, isForClipboard } = layout;
  if (list.length === 0 && !named) return;
  const columns = new Columns(layout.nesting, list);
  const escapeFormula: EscapeFormula = (text) => {
    if (!isFormula(text)) return text;
    count('apostrophe');
    return `'${text}`;
  };
  const [separator, lineEnd] = isForClipboard ? ['\t', '\n'] : [',', '\r\n'];
  // A record of one empty field must be quoted, or it would read as a blank line.
  const needsQuotes = isForClipboard ? /^"|[\t\r\n]/ : list.length + Number(named) === 1 ? /^$|[",\r\n]/ : /[",\r\n]/;
  const field = (text: string): string => (needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const checkText = (text: string, isString = true): string => {
    const alteration = isForExcel ? alterationOf(text, isString) : undefined;
    if (alteration) count(alteration);
    return text;
  };
  const checkCell = (cell: Node): void => {
    if (isLong(tree, cell)) count('long');
    else checkText(cellText(tree, cell, String), tree.kind(cell) !== Kind.Number);
  };
  const writeCell = (cell: Node, output: Output): void => {
    if (cell === NO_NODE || tree.kind(cell) === Kind.Null) return output.text(field(''));
    if (isForExcel && mayBeAltered(tree, cell)) checkCell(cell);
    if (!isForClipboard && tree.format.copyCsvCell?.(tree, cell, output)) return;
    if (isLong(tree, cell)) writeLongCell(tree, cell, output, escapeFormula);
    else output.text(field(cellText(tree, cell, escapeFormula)));
  };

  if (!layout.withoutHeadings) {
    const headings = distinctHeadings(list, named, escapeFormula).map((heading) => field(checkText(heading)));
    context.output.text(headings.join(separator) + lineEnd);
  }
  writeEach(context, result, (record, output) => {
    const cells = columns.cellsOf(tree, record);
    if (named) output.text(field(checkText(escapeFormula(tree.key(record) ?? ''))));
    for (let index = 0; index < list.length; index++) {
      if (named || index > 0) output.text(separator);
      writeCell(cells[index], output);
    }
    output.text(lineEnd);
  });
}
