import { StringDecoder } from 'node:string_decoder';
import { formatSize, plural, shorten } from '../../basics/wording';
import { imageTypeOf, looksLikeText, spacedHex } from '../../bytes/sniff';
import type { Range } from '../../bytes/source';
import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { TEXT_PREVIEW_BYTES } from '../../tree/values/value-text';
import { isLittleEndian } from './layout';
import { namespaceOf, ownNamespace, qualifiedName } from './names';

/** Describes an NLF chunk for rows, hovers and the API: its payload preview, size, name and namespace. */

const HEX_PREVIEW_BYTES = 12;

function hasHeader(kind: Kind): boolean {
  return kind !== Kind.Attribute && kind !== Kind.Invalid;
}

export function payloadOf(tree: Tree, node: Node): Range | undefined {
  const kind = tree.kind(node);
  return kind === Kind.Chunk || kind === Kind.Invalid ? tree.value(node) : undefined;
}

export function previewOfPayload(tree: Tree, node: Node): string | undefined {
  const payload = payloadOf(tree, node);
  if (!payload) return undefined;
  const { start, end } = payload;
  const head = tree.bytes.slice(start, Math.min(end, start + TEXT_PREVIEW_BYTES));
  const whole = head.length === end - start;
  const image = imageTypeOf(head);
  if (image) return `${image.slice('image/'.length).toUpperCase()} image`;
  if (head.length > 0 && looksLikeText(head, whole)) return `"${new StringDecoder().write(head)}${whole ? '"' : '…'}`;
  return spacedHex(head.subarray(0, HEX_PREVIEW_BYTES)) + (end - start > HEX_PREVIEW_BYTES ? ' …' : '');
}

export function remarksOf(tree: Tree, node: Node): string[] {
  if (tree.kind(node) === Kind.Attribute) return [];
  const size = tree.isFinal(node) ? formatSize(tree.end(node) - tree.valueStart(node)) : '';
  return [size, shorten(ownNamespace(tree, node), 200)].filter(Boolean);
}

export function factsOf(tree: Tree, node: Node): [string, string][] {
  if (!hasHeader(tree.kind(node))) return [];
  const data = tree.value(node);
  const order = isLittleEndian(tree.bytes) ? 'little-endian' : 'big-endian';
  const facts: [string, string][] = [
    ['Name', qualifiedName(tree, node)],
    ['Namespace', namespaceOf(tree, node)],
    ['Header size', plural(data.start - tree.start(node), 'byte')],
    ['Data size', plural(data.end - data.start, 'byte')],
    ['Byte order', node === tree.root ? order : ''],
  ];
  return facts.filter(([, value]) => value !== '');
}

export function describeChunk(tree: Tree, node: Node): object | undefined {
  if (!hasHeader(tree.kind(node))) return undefined;
  const { start, end } = tree.value(node);
  const names = {
    name: qualifiedName(tree, node),
    namespace: namespaceOf(tree, node),
    ownNamespace: ownNamespace(tree, node),
  };
  return { chunk: { ...names, headerSize: start - tree.start(node), size: end - start } };
}
