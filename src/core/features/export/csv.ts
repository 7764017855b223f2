import { libraries } from '../../basics/libraries';
import { JsonWriter } from '../../bytes/json-writer';
import { Output } from '../../bytes/output';
import type { Tree } from '../../tree/format';
import { Kind, NO_NODE, type Node } from '../../tree/kind';
import { children } from '../../tree/relatives';
import { writeAsJson } from '../../tree/values/as-json';
import { jsonText, leafText } from '../../tree/values/value-text';
import { Columns } from '../table/columns';

const BATCH_CHARACTERS = 2 ** 16;
const LONG_CELL_BYTES = 2 ** 24;

/** A spreadsheet takes a leading apostrophe to mean that the cell is text, not a formula. */
function asText(text: string): string {
  return /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/.test(text) ? `'${text}` : text;
}

function cellText(tree: Tree, node: Node): string {
  if (node === NO_NODE || tree.kind(node) === Kind.Null) return '';
  if (tree.isContainer(node)) return jsonText(tree, node, 'compact');
  const text = leafText(tree, node);
  return tree.kind(node) === Kind.Number && /\d/.test(text) ? text : asText(text);
}

function isLong(tree: Tree, node: Node): boolean {
  return node !== NO_NODE && tree.end(node) - tree.valueStart(node) > LONG_CELL_BYTES;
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

/** RFC 4180, in two passes: one to learn every column, and one to write. */
export function writeCsv(tree: Tree, root: Node, output: Output): void {
  const named = holdsNamedRecords(tree, root);
  const records = (): Iterable<Node> => (named || tree.kind(root) === Kind.Array ? children(tree, root) : [root]);
  const columns = Columns.of(tree, records());
  if (columns.headings.length === 0 && !named) return;

  let rows = [[...(named ? ['key'] : []), ...columns.headings.map(asText)]];
  let characters = 0;
  const flush = (): void => {
    // A record of one empty field must be quoted, or it would read as a blank line.
    const quoted_match = rows[0]?.length === 1 ? /^$|[\r\n]/ : /[\r\n]/;
    output.text(
      libraries().stringifyCsv(rows, {
        record_delimiter: 'windows',
        quoted_match,
        quoted_empty: rows[0]?.length === 1,
      }),
    );
    rows = [];
    characters = 0;
  };
  for (const record of records()) {
    const cells = columns.cellsOf(tree, record);
    const name = named ? [asText(tree.key(record) ?? '')] : [];
    if (isLong(tree, record)) {
      flush();
      [...name, ...cells].forEach((cell, index, { length }) => {
        if (index > 0) output.text(',');
        if (typeof cell === 'number' && isLong(tree, cell)) return writeLongCell(tree, cell, output);
        const text = typeof cell === 'string' ? cell : cellText(tree, cell);
        output.text(
          libraries().stringifyCsv([[text]], { eof: false, quoted_match: /[\r\n]/, quoted_empty: length === 1 }),
        );
      });
      output.text('\r\n');
      continue;
    }
    const row = [...name, ...cells.map((cell) => cellText(tree, cell))];
    rows.push(row);
    characters += row.reduce((total, cell) => total + cell.length + 1, 0);
    if (characters > BATCH_CHARACTERS) flush();
  }
  flush();
}
