import { Failure } from '../../basics/failure';
import { MAX_WARNINGS } from '../../basics/limits';
import { XML_DECLARATION } from '../../basics/xml-text';
import { type JsonStyle, JsonWriter } from '../../bytes/json-writer';
import type { Output } from '../../bytes/output';
import type { Warn } from '../../tree/format';
import { isIndexed, Kind, NO_NODE, type Node } from '../../tree/kind';
import { displayPath } from '../../tree/paths/write';
import { firstAside } from '../../tree/problems';
import { writeAsJson, writerAt } from '../../tree/values/as-json';
import { listed, type Result } from '../result/result';
import { scanAlone, type WriteContext } from '../scan';
import { Columns } from '../table/columns';
import { type CsvEvent, type CsvLayout, writeCsv } from './csv';
import { DataXml } from './data-xml';
import type { ExportForm } from './form';
import { distinctHeadings } from './headings';
import { writeEach } from './in-order';
import { writeIndentedText } from './indented-text';

/** What to write: one subtree, or the nodes of a result as the entries of an array. With a layout, as rows of columns. */
export type Exported =
  { root: Node; result?: undefined; layout?: undefined } | { root?: Node; result: Result; layout?: CsvLayout };

const MAY_HAVE_NAN = 'The document has NaN or Infinity. Any among the exported nodes is written as a string.';

/** The children of an array, or any other node alone. */
export function entriesOf(node: Node, areChildren: boolean): Result {
  return areChildren ? { type: 'records', parent: node } : listed([node]);
}

function writeJson({ tree, scan, output }: WriteContext, root: Node, style: JsonStyle): void {
  // What a format puts around its containers cannot be taken up midway.
  (tree.format.leaveJson ? scanAlone : scan)(root, tree.after(root), (from, to) =>
    writeAsJson(writerAt(output, style, tree, root, { from, to }), tree, root, { from, to }),
  );
  output.text('\n');
}

/** As a JSON array, or with `lines` as JSON Lines. With a layout, each is a flat object of its columns. */
function writeJsonEntries(writing: WriteContext, result: Result, style: JsonStyle | 'lines', layout?: CsvLayout): void {
  const { tree, separate } = writing;
  const columns = layout && new Columns(layout.nesting, layout.columns);
  const headings = distinctHeadings(layout?.columns ?? []);
  const write = (node: Node, output: Output): void => {
    const writer = style === 'lines' ? new JsonWriter(output, 'compact') : new JsonWriter(output, style, 1);
    if (columns) {
      const cells = columns.cellsOf(tree, node);
      writer.open('{');
      headings.forEach(
        (heading, index) => cells[index] !== NO_NODE && writeAsJson(writer.next(heading), tree, cells[index]),
      );
      writer.close('}');
    } else {
      writeAsJson(writer, tree, node);
    }
    if (style === 'lines') output.text('\n');
  };
  if (style === 'lines') return writeEach(writing, result, write);
  const line = style === 'compact' ? '' : '\n';
  writeEach(writing, result, write, () => separate(`[${line && '\n  '}`, `,${line && '\n  '}`));
  separate('[]\n', `${line}]\n`);
}

function writeXml(writing: WriteContext, { root = NO_NODE, result }: Exported, form: ExportForm, warn: Warn): void {
  const { tree, output, scan, separate } = writing;
  const { writeXml: writeOwn, traits } = tree.format;
  if (writeOwn && form.format !== 'xml')
    throw new Failure(`The xml-w3c form is for JSON. ${traits.title} has an XML form of its own: use xml.`);
  const xml = new DataXml(tree, form);
  const options = { payloads: form.payloads ?? 'base64', warn };
  output.text(XML_DECLARATION);
  if (result) {
    const { start, end } = xml.rootTag(Kind.Array);
    output.line(0);
    start.writeTo(output);
    output.text('>');
    // A format's own form has warnings, which one thread must collect.
    writeEach(
      writeOwn ? { ...writing, scan: scanAlone } : writing,
      result,
      (node, to) => (writeOwn ? writeOwn(tree, node, to, options) : xml.write(to, node, true)),
      () => separate('', ''),
    );
    // A root without entries has no line break in it.
    separate(end.text, `\n${end.text}`);
  } else if (writeOwn) {
    writeOwn(tree, root, output, options);
  } else {
    scan(root, tree.after(root), (from, to) => xml.write(output, root, false, { from, to }));
  }
  output.text('\n');
}

/** Returns warnings about what had to be spelled differently or left out. */
export function writeExport(
  writing: WriteContext,
  exported: Exported,
  form: ExportForm,
  count: (event: CsvEvent) => void,
): string[] {
  const { tree, output } = writing;
  const { root = NO_NODE, result, layout } = exported;
  const warnings: string[] = [];
  const warn: Warn = (node, message) => {
    if (warnings.length < MAX_WARNINGS) warnings.push(`${displayPath(tree, node)}: ${message}`);
  };
  const aside = (root === 0 || root === NO_NODE) && tree.dialect.lines ? firstAside(tree) : undefined;
  if (aside?.code === 'log-text') warn(0, 'Any text before or after a record on its line is left out.');
  if (['json', 'jsonl', 'xml-w3c'].includes(form.format) && tree.root !== NO_NODE) {
    // Among the nodes of a result they cannot be told from the others without reading those again.
    const warnOnce: Warn = () => warnings.at(-1) !== MAY_HAVE_NAN && warnings.push(MAY_HAVE_NAN);
    tree.format.warnOfJson?.(tree, root === NO_NODE ? tree.root : root, root === NO_NODE ? warnOnce : warn);
  }
  switch (form.format) {
    case 'xml':
    case 'xml-w3c':
      writeXml(writing, exported, form, warn);
      break;
    case 'json':
      if (result) writeJsonEntries(writing, result, form.style ?? 'pretty', layout);
      else writeJson(writing, root, form.style ?? 'pretty');
      break;
    case 'jsonl':
      writeJsonEntries(writing, result ?? entriesOf(root, isIndexed(tree.kind(root))), 'lines', layout);
      break;
    case 'csv':
      if (form.bom) output.text('\ufeff');
      if (result && layout) writeCsv(writing, result, layout, form.bom === true, count);
      break;
    case 'text':
      if (result) writeEach(writing, result, (node, to) => writeIndentedText(tree, node, to));
      else writeIndentedText(tree, root, output);
      break;
    case 'payload':
      if (result || tree.kind(root) !== Kind.Chunk) throw new Failure('Only a chunk has a payload.');
      for (const piece of tree.bytes.pieces(tree.valueStart(root), tree.end(root))) output.bytes(piece);
      break;
  }
  return warnings;
}
