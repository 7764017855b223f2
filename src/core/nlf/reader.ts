import { StringDecoder } from 'node:string_decoder';
import type { Bytes } from '../bytes/bytes';
import { imageTypeOf, looksLikeText, spacedHex } from '../bytes/sniff';
import type { Range } from '../bytes/source';
import type { Block } from '../index/block';
import { Kind, type Node } from '../tree/kind';
import type { NodeTable } from '../tree/node-table';
import type { Annotation, Reader, ScanRequest } from '../tree/reader';
import type { Tree } from '../tree/tree';
import { formatSize, plural, shorten } from '../wording';
import type { NlfDialect } from './dialect';
import { identifierField, isLittleEndian, SHORT_LENGTH } from './layout';
import { namespaceOf, ownNamespace, qualifiedName } from './names';
import { ondaFields } from './onda';
import { Scanner } from './scanner';

const TEXT_PREVIEW_BYTES = 120;
const HEX_PREVIEW_BYTES = 12;

/** A list's children are its chunks, $ATTR among them, and the children of $ATTR are its pairs. */
export class NlfReader implements Reader {
  readonly textual = false;
  readonly records = false;
  private readonly firstAttributes = new Map<number, number>();

  constructor(
    private readonly bytes: Bytes,
    private readonly dialect: NlfDialect,
  ) {}

  scan(table: NodeTable, request: ScanRequest): void {
    new Scanner(this.bytes, this.dialect, table, request, this.firstAttributes).run();
  }

  summarize(table: NodeTable): Block {
    return table.summarize(0, (row) => table.starts[row] - table.offset);
  }

  key(table: NodeTable, row: number): string | undefined {
    const kind = table.kinds[row];
    if (kind === Kind.Invalid) return undefined;
    if (kind === Kind.Attribute) return this.bytes.text(table.starts[row] + SHORT_LENGTH, table.keyEnds[row]);
    const { start, end } = identifierField(this.bytes, kind === Kind.List ? table.valueStarts[row] : table.starts[row]);
    return this.bytes.text(start, end);
  }

  text(table: NodeTable, row: number, limit: number): string {
    const start = table.valueStarts[row];
    return this.bytes.text(start, Math.min(table.ends[row], start + (limit + 1) * 3));
  }

  *textPieces({ start, end }: Range): Iterable<string> {
    const decoder = new StringDecoder();
    for (const piece of this.bytes.pieces(start, end)) yield decoder.write(piece);
    yield decoder.end();
  }

  annotate(tree: Tree, node: Node): Annotation {
    const kind = tree.kind(node);
    if (kind === Kind.Attribute) return { remarks: [], comments: [] };
    const data = tree.value(node);
    const size = tree.isFinal(node) ? formatSize(data.end - data.start) : '';
    const remarks = [size, shorten(ownNamespace(tree, node), 200)].filter(Boolean);
    return { preview: tree.isContainer(node) ? undefined : this.preview(data), remarks, comments: [] };
  }

  facts(tree: Tree, node: Node): [string, string][] {
    const kind = tree.kind(node);
    if (kind === Kind.Attribute || kind === Kind.Invalid) return [];
    const data = tree.value(node);
    const order = isLittleEndian(this.bytes) ? 'little-endian' : 'big-endian';
    const facts: [string, string][] = [
      ['Name', qualifiedName(tree, node)],
      ['Namespace', namespaceOf(tree, node)],
      ['Header size', plural(data.start - tree.start(node), 'byte')],
      ['Data size', plural(data.end - data.start, 'byte')],
      ['Byte order', node === tree.root ? order : ''],
    ];
    return [...facts.filter(([, value]) => value !== ''), ...ondaFields(tree, node)];
  }

  private preview({ start, end }: Range): string {
    const head = this.bytes.slice(start, Math.min(end, start + TEXT_PREVIEW_BYTES));
    const whole = head.length === end - start;
    const image = imageTypeOf(head);
    if (image) return `${image.slice('image/'.length).toUpperCase()} image`;
    if (head.length > 0 && looksLikeText(head, whole)) return `"${new StringDecoder().write(head)}${whole ? '"' : '…'}`;
    return spacedHex(head.subarray(0, HEX_PREVIEW_BYTES)) + (end - start > HEX_PREVIEW_BYTES ? ' …' : '');
  }
}
