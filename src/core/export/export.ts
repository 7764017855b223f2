import { Failure } from '../failure';
import { writeJsonAsXml } from '../json/xml';
import { writeNlfAsXml } from '../nlf/xml';
import { displayPath } from '../paths/write';
import { Kind, type Node } from '../tree/kind';
import { problemsWithin } from '../tree/problems';
import type { Tree } from '../tree/tree';
import { writeCsv } from './csv';
import { writeIndentedText } from './indented-text';
import { type JsonStyle, JsonWriter } from './json';
import type { Output } from './output';
import { XML_DECLARATION } from './xml-text';

export interface ExportForm {
  /** `payload` is the bytes of one NLF chunk. */
  format: 'xml' | 'xml-w3c' | 'json' | 'csv' | 'text' | 'payload';
  /** For `json`. The default is `pretty`. */
  style?: JsonStyle;
  /** For NLF as `xml`. The default is `base64`. */
  payloads?: 'base64' | 'hex';
}

const MAX_WARNINGS = 100;

/** Writes a subtree, and returns warnings about what had to be spelled differently. */
export function writeExport(tree: Tree, root: Node, form: ExportForm, output: Output): string[] {
  const warnings: string[] = [];
  const warn = (node: Node, message: string): void => {
    if (warnings.length < MAX_WARNINGS) warnings.push(`${displayPath(tree, node)}: ${message}`);
  };
  switch (form.format) {
    case 'xml':
    case 'xml-w3c':
      output.text(XML_DECLARATION);
      if (tree.reader.textual) writeJsonAsXml(tree, root, output, form.format === 'xml-w3c');
      else if (form.format === 'xml') writeNlfAsXml(tree, root, output, form.payloads ?? 'base64', warn);
      else throw new Failure('The xml-w3c form is for JSON. A Nested List File has an XML form of its own: use xml.');
      output.text('\n');
      break;
    case 'json':
      for (const { code, node } of problemsWithin(tree, root, tree.after(root), 'warning')) {
        if (code === 'not-a-number')
          warn(node, `Standard JSON has no ${tree.text(node)}, so it is written as a string.`);
        if (warnings.length === MAX_WARNINGS) break;
      }
      new JsonWriter(output, form.style ?? 'pretty').subtree(tree, root);
      output.text('\n');
      break;
    case 'csv':
      writeCsv(tree, root, output);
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
