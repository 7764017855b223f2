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
import { writeEach } from './in-order';

const LONG_CELL_BYTES = 2 ** 24;

/** What a spreadsheet would run. A plain number is no formula. */
export function isFormula(text: string): boolean {
  return /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/.test(text) && !/^-\d+(\.\d+)?(e[-+]?\d+)?$/i.test(text);
}

/** Makes text stay text, by the leading apostrophe that spreadsheets take to mean that. */
type AsText = (text: string) => string;

function cellText(tree: Tree, node: Node, asText: AsText): string {
  if (tree.isContainer(node)) return jsonText(tree, node, 'compact');
  const text = leafText(tree, node);
  return tree.kind(node) === Kind.Number && /\d/.test(text) ? text : asText(text);
}

function isLong(tree: Tree, node: Node): boolean {
  return tree.end(node) - tree.valueStart(node) > LONG_CELL_BYTES;
}

/** Writes a cell of any size in pieces, in quotes. */
function writeLongCell(tree: Tree, node: Node, output: Output, asText: AsText): void {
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
      quoting.text(isFirst ? asText(piece) : piece);
      isFirst = false;
    }
  }
  quoting.flush();
  output.text('"');
}

function isTextPayload(tree: Tree, node: Node): boolean {
  const decoder = new TextDecoder('utf8', { fatal: true });
  try {
    for (const piece of tree.bytes.pieces(tree.valueStart(node), tree.end(node))) {
      if (/[^\P{Cc}\t\n\r\x7f-\x9f]/u.test(decoder.decode(piece, { stream: true }))) return false;
    }
    return decoder.decode() === '';
  } catch (error) {
    if (error instanceof TypeError) return false;
    throw error;
  }
}

/** An object whose members are all objects is a set of named records. Any other object is one record. */
export function hasNamedRows({ tree }: Pick<JobContext, 'tree'>, node: Node): boolean {
  if (tree.kind(node) !== Kind.Object) return tree.kind(node) === Kind.List;
  for (const child of children(tree, node)) if (tree.kind(child) !== Kind.Object) return false;
  return true;
}

/** The columns of a file, and what else it has. */
export interface CsvLayout {
  columns: Column[];
  nesting: Nesting;
  /** Each row begins with its record's key. */
  named?: boolean;
  /** Tabs part the cells, as on the clipboard. */
  isRange?: boolean;
  withoutHeadings?: boolean;
}

/** What the warnings about a CSV file count: cells that got an apostrophe and, for Excel, cells that it alters. */
export type CsvEvent = 'apostrophe' | Alteration;

/** RFC 4180. */
export function writeCsv(
  writing: WriteContext,
  result: Result,
  layout: CsvLayout,
  isForExcel: boolean,
  count: (event: CsvEvent) => void,
): void {
  const { tree } = writing;
  const { columns: list, named = false, isRange } = layout;
  if (list.length === 0 && !named) return;
  const columns = new Columns(layout.nesting, list);
  const asText: AsText = (text) => {
    if (!isFormula(text)) return text;
    count('apostrophe');
    return `'${text}`;
  };
  const [comma, lineEnd] = isRange ? ['\t', '\n'] : [',', '\r\n'];
  // A record of one empty field must be quoted, or it would read as a blank line.
  const needsQuotes = isRange ? /^"|[\t\r\n]/ : list.length + Number(named) === 1 ? /^$|[",\r\n]/ : /[",\r\n]/;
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
    if (!isRange && tree.format.copyCsvCell?.(tree, cell, output)) return;
    if (isLong(tree, cell)) writeLongCell(tree, cell, output, asText);
    else output.text(field(cellText(tree, cell, asText)));
  };

  if (!layout.withoutHeadings) {
    const headings = distinctHeadings(list, named, asText).map((heading) => field(checkText(heading)));
    writing.output.text(headings.join(comma) + lineEnd);
  }
  writeEach(writing, result, (record, output) => {
    const cells = columns.cellsOf(tree, record);
    if (named) output.text(field(checkText(asText(tree.key(record) ?? ''))));
    for (let index = 0; index < list.length; index++) {
      if (named || index > 0) output.text(comma);
      writeCell(cells[index], output);
    }
    output.text(lineEnd);
  });
}
