import { stringify } from 'csv-stringify/sync';
import { Columns } from '../table/columns';
import { Kind, NO_NODE, type Node } from '../tree/kind';
import { children } from '../tree/relatives';
import type { Tree } from '../tree/tree';
import type { Output } from './output';
import { jsonText, leafText } from './value-text';

const BATCH_CHARACTERS = 2 ** 16;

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
    output.text(stringify(rows, { record_delimiter: 'windows', quoted_match, quoted_empty: rows[0]?.length === 1 }));
    rows = [];
    characters = 0;
  };
  for (const record of records()) {
    const row = columns.cellsOf(tree, record).map((cell) => cellText(tree, cell));
    if (named) row.unshift(asText(tree.key(record) ?? ''));
    rows.push(row);
    characters += row.reduce((total, cell) => total + cell.length + 1, 0);
    if (characters > BATCH_CHARACTERS) flush();
  }
  flush();
}
