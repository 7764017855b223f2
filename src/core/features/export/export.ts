import { Failure } from '../../basics/failure';
import { MAX_WARNINGS } from '../../basics/limits';
import { XML_DECLARATION } from '../../basics/xml-text';
import type { JsonStyle } from '../../bytes/json-writer';
import { Kind, type Node } from '../../tree/kind';
import { displayPath } from '../../tree/paths/write';
import { firstAside } from '../../tree/problems';
import { writeAsJson, writerAt } from '../../tree/values/as-json';
import { scanAlone, type Writing } from '../scan';
import { type CsvLayout, writeCsv } from './csv';
import { writeDataAsXml } from './data-xml';
import { writeIndentedText } from './indented-text';

export interface ExportForm {
  /** `payload` is the bytes of one NLF chunk. */
  format: 'xml' | 'xml-w3c' | 'json' | 'csv' | 'text' | 'payload';
  /** For `json`. The default is `pretty`. */
  style?: JsonStyle;
  /** For NLF as `xml`. The default is `base64`. */
  payloads?: 'base64' | 'hex';
}

function writeJson({ tree, scan, output }: Writing, root: Node, style: JsonStyle): void {
  // What a format puts around its containers cannot be taken up midway.
  (tree.format.leaveJson ? scanAlone : scan)(root, tree.after(root), (from, to) =>
    writeAsJson(writerAt(output, style, tree, root, { from, to }), tree, root, { from, to }),
  );
}

/** Writes a subtree, and returns warnings about what had to be spelled differently. */
export function writeExport(writing: Writing, root: Node, form: ExportForm, layout?: CsvLayout): string[] {
  const { tree, output } = writing;
  const warnings: string[] = [];
  const warn = (node: Node, message: string): void => {
    if (warnings.length < MAX_WARNINGS) warnings.push(`${displayPath(tree, node)}: ${message}`);
  };
  const aside = root === 0 && tree.dialect.lines ? firstAside(tree) : undefined;
  if (aside?.code === 'log-text') warn(root, 'Any text before or after a record on its line is left out.');
  switch (form.format) {
    case 'xml':
    case 'xml-w3c':
      output.text(XML_DECLARATION);
      if (!tree.format.writeXml) writeDataAsXml(writing, root, form.format === 'xml-w3c');
      else if (form.format === 'xml')
        tree.format.writeXml(tree, root, output, { payloads: form.payloads ?? 'base64', warn });
      else
        throw new Failure(
          `The xml-w3c form is for JSON. ${tree.format.traits.title} has an XML form of its own: use xml.`,
        );
      output.text('\n');
      break;
    case 'json':
      tree.format.warnOfJson?.(tree, root, warn);
      writeJson(writing, root, form.style ?? 'pretty');
      output.text('\n');
      break;
    case 'csv':
      if (layout) writeCsv(writing, root, layout);
      break;
    case 'text':
      writeIndentedText(tree, root, output);
      break;
    case 'payload':
      if (tree.kind(root) !== Kind.Chunk) throw new Failure('Only a chunk has a payload.');
      for (const piece of tree.bytes.pieces(tree.valueStart(root), tree.end(root))) output.bytes(piece);
      break;
  }
  return warnings;
}
