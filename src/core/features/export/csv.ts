import { JsonWriter } from '../../bytes/json-writer';
import { Output } from '../../bytes/output';
import type { Tree } from '../../tree/format';
import { Kind, NO_NODE, type Node } from '../../tree/kind';
import { children } from '../../tree/relatives';
import { writeAsJson } from '../../tree/values/as-json';
import { jsonText, leafText } from '../../tree/values/value-text';
import type { JobContext } from '../feature';
import { type Reach, scanChildren, type Writing } from '../scan';
import { type Column, Columns, headingOf } from '../table/columns';

const LONG_CELL_BYTES = 2 ** 24;

/** A spreadsheet takes a leading apostrophe to mean that the cell is text, not a formula. */
function asText(text: string): string {
  return /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/.test(text) ? `'${text}` : text;
}

function cellText(tree: Tree, node: Node): string {
  if (tree.isContainer(node)) return jsonText(tree, node, 'compact');
  const text = leafText(tree, node);
  return tree.kind(node) === Kind.Number && /\d/.test(text) ? text : asText(text);
}

function isLong(tree: Tree, node: Node): boolean {
  return tree.end(node) - tree.valueStart(node) > LONG_CELL_BYTES;
}

/** Writes a cell of any size in pieces, in quotes. */
function writeLongCell(tree: Tree, node: Node, output: Output): void {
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
function holdsNamedRecords(tree: Tree, node: Node): boolean {
  if (tree.kind(node) !== Kind.Object) return tree.kind(node) === Kind.List;
  for (const child of children(tree, node)) if (tree.kind(child) !== Kind.Object) return false;
  return true;
}

/** The rows and columns of a file. */
export interface CsvLayout {
  /** Each row begins with its record's key. */
  named: boolean;
  columns: Column[];
}

function eachRecord(reach: Reach, root: Node, named: boolean, take: (record: Node) => void): void {
  const { tree } = reach;
  if (!named && tree.kind(root) !== Kind.Array) return take(root);
  scanChildren(reach, root, (first, end) => {
    for (let record = first; record < end; record = tree.after(record)) take(record);
  });
}

/** The first of two passes. It emits each column when this thread first meets it, and returns whether rows are named. */
export function surveyCsv(context: Reach & Pick<JobContext<Column>, 'emit'>, root: Node): boolean {
  const { tree, emit } = context;
  const named = holdsNamedRecords(tree, root);
  const columns = new Columns(false);
  let told = 0;
  eachRecord(context, root, named, (record) => {
    columns.cellsOf(tree, record);
    while (told < columns.list.length) emit(columns.list[told++]);
  });
  return named;
}

/** RFC 4180. */
export function writeCsv(writing: Writing, root: Node, { named, columns: list }: CsvLayout): void {
  const { tree, output } = writing;
  if (list.length === 0 && !named) return;
  const columns = new Columns(false, list);
  // A record of one empty field must be quoted, or it would read as a blank line.
  const needsQuotes = list.length + Number(named) === 1 ? /^$|[",\r\n]/ : /[",\r\n]/;
  const field = (text: string): string => (needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const writeCell = (cell: Node): void => {
    if (cell === NO_NODE || tree.kind(cell) === Kind.Null) return output.text(field(''));
    if (tree.format.copyCsvCell?.(tree, cell, output)) return;
    if (isLong(tree, cell)) writeLongCell(tree, cell, output);
    else output.text(field(cellText(tree, cell)));
  };

  output.text(`${[...(named ? ['key'] : []), ...list.map(headingOf)].map(asText).map(field).join(',')}\r\n`);
  eachRecord(writing, root, named, (record) => {
    const cells = columns.cellsOf(tree, record);
    if (named) output.text(field(asText(tree.key(record) ?? '')));
    for (let index = 0; index < cells.length; index++) {
      if (named || index > 0) output.text(',');
      writeCell(cells[index]);
    }
    output.text('\r\n');
  });
}
