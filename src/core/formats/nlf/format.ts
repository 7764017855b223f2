import type { JsonWriter } from '../../bytes/json-writer';
import { looksLikeJson } from '../../bytes/sniff';
import type { Format, Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { children } from '../../tree/relatives';
import { plainSpelling } from '../../tree/values/spelling';
import { refusalOf } from '../foreign';
import { describeChunk, factsOf, payloadOf, previewOfPayload, remarksOf } from './chunk-details';
import { nlfEditor } from './editor';
import { ownNamespace, qualifiedName } from './names';
import { ondaFields } from './onda';
import { NlfReader } from './reader';
import { explainNonNlf, isNamedAsNlf, looksLikeNlf, statedSize } from './recognition';
import { writeNlfAsXml } from './xml';

/** The `Format` of Nested List Files, which ties together the reader, the editor and the exports in this folder. */

/** Lists a record's cells for the table. A list's attributes are columns of their own, marked with `@`. */
function cells(tree: Tree, record: Node, place: (heading: string, cell: Node) => void): void {
  let index = 0;
  for (const child of children(tree, record)) {
    if (tree.kind(child) !== Kind.Attributes) place(tree.key(child) ?? String(index), child);
    else for (const pair of children(tree, child)) place(`@${tree.key(pair) ?? ''}`, pair);
    index++;
  }
}

/** In a JSON export, each chunk is an object that holds its identifier beside its content. */
function enterJson(tree: Tree, node: Node, writer: JsonWriter): boolean {
  const kind = tree.kind(node);
  if (kind !== Kind.List && kind !== Kind.Attributes && kind !== Kind.Chunk) return false;
  writer.open('{');
  writer.next(kind === Kind.List ? 'list' : 'id').string([tree.key(node) ?? '']);
  const namespace = ownNamespace(tree, node);
  if (namespace) writer.next('namespace').string([namespace]);
  if (kind === Kind.List) {
    writer.next('chunks').open('[');
  } else if (kind === Kind.Attributes) {
    writer.next('attributes').open('{');
  } else {
    writer.next('base64').base64(tree.bytes, tree.value(node));
    writer.close('}');
  }
  return true;
}

export const nlfFormat: Format = {
  traits: {
    name: 'nlf',
    title: 'A Nested List File',
    isText: false,
    isData: false,
    shownNotation: 'nlf',
    notations: ['jsonpath', 'indices', 'nlf'],
    searchParts: {
      all: 'Identifiers, attributes and text',
      keys: 'Identifiers',
      values: 'Attribute values and text',
      names: 'Names with namespace',
      pathnames: 'Pathnames',
      payloads: 'All payloads as text',
      hex: 'Payloads as hex bytes',
    },
    kinds: { list: 'Lists', chunk: 'Chunks', attributes: '$ATTR chunks', attribute: 'Attributes' },
  },

  recognizeBytes: (head) => (looksLikeNlf(head) ? { format: 'nlf', statedSize: statedSize(head) } : undefined),
  // An NLF file name only chooses the error message, for content that is neither NLF nor JSON.
  recognizeText({ name, raw, text }) {
    const start = text.toString('latin1');
    if (!isNamedAsNlf(name) || looksLikeJson(start)) return undefined;
    const other = refusalOf(start, true);
    return { format: 'nlf', refusal: other && other.code !== 'binary' ? other : explainNonNlf(raw) };
  },

  reader: (bytes, dialect) => new NlfReader(bytes, dialect),
  editor: nlfEditor,
  qualifiedName,
  describe: describeChunk,
  payload: payloadOf,
  ownValue: ownNamespace,
  cells,
  preview: previewOfPayload,
  remarks: remarksOf,
  facts: factsOf,
  fields: ondaFields,
  spelling: (tree, node) =>
    tree.kind(node) === Kind.Attribute ? plainSpelling(tree.bytes, tree.value(node)) : undefined,
  writeXml: (tree, root, output, { payloads, warn }) => writeNlfAsXml(tree, root, output, payloads, warn),
  enterJson,
  leaveJson: (_, writer) => writer.close('}'),
};
