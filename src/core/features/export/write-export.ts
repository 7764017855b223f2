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
import { resultOfNodes, type Result } from '../result/result';
import { scanInOneThread, type WriteContext } from '../scan';
import { Columns } from '../table/columns';
import { type CsvEvent, type CsvLayout, writeCsv } from './csv';
import { DataXmlWriter } from './data-xml';
import type { ExportForm } from './form';
import { distinctHeadings } from './headings';
import { writeEach } from './write-each';
import { writeIndentedText } from './indented-text';

/**
 * Writes an export in the chosen format, inside a job. `writeExport` dispatches on the format: JSON and JSON Lines are
 * written here, and CSV, XML and text by the files beside this one.
 */

/**
 * What to write: one subtree, or the nodes of a result as the entries of an array. With a layout, the nodes are written
 * as rows of columns.
 */
export type ExportContent =
  { root: Node; result?: undefined; layout?: undefined } | { root?: Node; result: Result; layout?: CsvLayout };

const MAY_HAVE_NAN = 'The document has NaN or Infinity. Any among the exported nodes is written as a string.';

/** A result of the node's children or, without `areChildren`, of the node alone. */
export function entriesOf(node: Node, areChildren: boolean): Result {
  return areChildren ? { type: 'records', parent: node } : resultOfNodes([node]);
}

function writeJson({ tree, scan, output }: WriteContext, root: Node, style: JsonStyle): void {
  // A format that wraps its containers in extra JSON cannot start writing midway, so one thread writes it all.
  (tree.format.leaveJson ? scanInOneThread : scan)(root, tree.after(root), (from, to) =>
    writeAsJson(writerAt(output, style, tree, root, { from, to }), tree, root, { from, to }),
  );
  output.text('\n');
}

/** Writes a result as a JSON array or as JSON Lines. With a layout, each node becomes a flat object of its columns. */
function writeJsonEntries(context: WriteContext, result: Result, style: JsonStyle | 'lines', layout?: CsvLayout): void {
  const { tree, separate } = context;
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
  if (style === 'lines') return writeEach(context, result, write);
  const line = style === 'compact' ? '' : '\n';
  writeEach(context, result, write, () => separate(`[${line && '\n  '}`, `,${line && '\n  '}`));
  separate('[]\n', `${line}]\n`);
}

function writeXml(
  context: WriteContext,
  { root = NO_NODE, result }: ExportContent,
  form: ExportForm,
  warn: Warn,
): void {
  const { tree, output, scan, separate } = context;
  const { writeXml: writeFormatXml, traits } = tree.format;
  if (writeFormatXml && form.format !== 'xml')
    throw new Failure(`The xml-w3c form is for JSON. ${traits.title} has an XML form of its own: use xml.`);
  const xml = new DataXmlWriter(tree, form);
  const options = { payloads: form.payloads ?? 'base64', warn };
  output.text(XML_DECLARATION);
  if (result) {
    const { start, end } = xml.rootTag(Kind.Array);
    output.line(0);
    start.writeTo(output);
    output.text('>');
    // A format's own form has warnings, which one thread must collect.
    writeEach(
      writeFormatXml ? { ...context, scan: scanInOneThread } : context,
      result,
      (node, to) => (writeFormatXml ? writeFormatXml(tree, node, to, options) : xml.write(to, node, true)),
      () => separate('', ''),
    );
    // A root without entries has no line break in it.
    separate(end.text, `\n${end.text}`);
  } else if (writeFormatXml) {
    writeFormatXml(tree, root, output, options);
  } else {
    scan(root, tree.after(root), (from, to) => xml.write(output, root, false, { from, to }));
  }
  output.text('\n');
}

/** Returns warnings about what had to be written differently or left out. `count` is used only for CSV. */
export function writeExport(
  context: WriteContext,
  exported: ExportContent,
  form: ExportForm,
  count: (event: CsvEvent) => void,
): string[] {
  const { tree, output } = context;
  const { root = NO_NODE, result, layout } = exported;
  const warnings: string[] = [];
  const warn: Warn = (node, message) => {
    if (warnings.length < MAX_WARNINGS) warnings.push(`${displayPath(tree, node)}: ${message}`);
  };
  const aside = (root === 0 || root === NO_NODE) && tree.dialect.lines ? firstAside(tree) : undefined;
  if (aside?.code === 'log-text') warn(0, 'Any text before or after a record on its line is left out.');
  if (['json', 'jsonl', 'xml-w3c'].includes(form.format) && tree.root !== NO_NODE) {
    // For a result the warning is general: finding out whether it includes a NaN or Infinity would mean reading its
    // nodes again.
    const warnOnce: Warn = () => warnings.at(-1) !== MAY_HAVE_NAN && warnings.push(MAY_HAVE_NAN);
    tree.format.warnOfJson?.(tree, root === NO_NODE ? tree.root : root, root === NO_NODE ? warnOnce : warn);
  }
  switch (form.format) {
    case 'xml':
    case 'xml-w3c':
      writeXml(context, exported, form, warn);
      break;
    case 'json':
      if (result) writeJsonEntries(context, result, form.style ?? 'pretty', layout);
      else writeJson(context, root, form.style ?? 'pretty');
      break;
    case 'jsonl':
      writeJsonEntries(context, result ?? entriesOf(root, isIndexed(tree.kind(root))), 'lines', layout);
      break;
    case 'csv':
      if (form.bom) output.text('\ufeff');
      if (result && layout) writeCsv(context, result, layout, form.bom === true, count);
      break;
    case 'text':
      if (result) writeEach(context, result, (node, to) => writeIndentedText(tree, node, to));
      else writeIndentedText(tree, root, output);
      break;
    case 'payload':
      if (result || tree.kind(root) !== Kind.Chunk) throw new Failure('Only a chunk has a payload.');
      for (const piece of tree.bytes.buffers(tree.valueStart(root), tree.end(root))) output.bytes(piece);
      break;
  }
  return warnings;
}
