import { Failure } from '../../basics/failure';
import { checkTextSize } from '../../basics/limits';
import { Bytes } from '../../bytes/bytes';
import { imageTypeOf, looksLikeJson, looksLikeText, spacedHex } from '../../bytes/sniff';
import { memorySource, type Range } from '../../bytes/source';
import type { Spelling, Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { plainSpelling } from '../../tree/values/spelling';
import { FORMATTED_PAGE_NODES } from './formatted-page';

/**
 * Produces the value that the inspector shows for a node, a page at a time: as text, as a hex dump or as an image. It
 * also detects Base64 strings, and JSON that is embedded in a value.
 */

/**
 * `formatted` lays a container out, and `value` is a node's own text. The other modes show an NLF payload, or the bytes
 * that a Base64 string stands for.
 */
export type InspectMode = 'formatted' | 'value' | 'text' | 'hex' | 'image';

export interface Inspection {
  /** The modes that suit the node, the best first. */
  modes: InspectMode[];
  mode: InspectMode;
  page: number;
  pages: number;
  /** Text, or for an image a data URL. */
  content: string;
  /** Whether the text or the bytes look like JSON that can be opened as a tree. */
  holdsJson: boolean;
}

const TEXT_PAGE_BYTES = 2 ** 15;
const HEX_PAGE_BYTES = 2 ** 11;
/** The longest Base64 string that is decoded, and the largest image that is shown. */
const MAX_DECODED_BYTES = 2 ** 24;
const HEAD_BYTES = 512;

interface BinaryData extends Range {
  bytes: Bytes;
}

/** The decoded bytes of a string that is likely Base64 or a Base64 data URL. Undefined for any other string. */
function base64Of(tree: Tree, node: Node): BinaryData | undefined {
  const { start, end } = tree.value(node);
  if (end - start > MAX_DECODED_BYTES) return undefined;
  const text = tree.text(node);
  const prefix = /^data:[^,]{0,100};base64,/.exec(text)?.[0] ?? '';
  const digits = text.slice(prefix.length).replace(/\r?\n/g, '');
  const isAlphabet = !/[^\w+/=-]|=[^=]/.test(digits) && digits.length % 4 !== 1;
  // Most words are valid Base64 too, so also require padding, or some length and a mix of characters.
  const isLikely = digits.endsWith('=')
    ? digits.length % 4 === 0
    : digits.length >= 16 && [/[A-Z]/, /[a-z]/, /\d/].every((kind) => kind.test(digits));
  if (!isAlphabet || !(prefix || isLikely)) return undefined;
  const decoded = Buffer.from(digits, 'base64');
  return { bytes: new Bytes(memorySource(decoded)), start: 0, end: decoded.length };
}

function binaryOf(tree: Tree, node: Node): BinaryData | undefined {
  const kind = tree.kind(node);
  if (kind === Kind.String) return base64Of(tree, node);
  const payload = tree.format.payload?.(tree, node);
  return payload && { bytes: tree.bytes, ...payload };
}

function headOf({ bytes, start, end }: BinaryData): Buffer {
  return bytes.slice(start, Math.min(end, start + HEAD_BYTES));
}

/** The source that pages of a node's text are read from. If the format has none for a leaf, the text is copied. */
function spellingFor(tree: Tree, node: Node): Spelling | undefined {
  const spelling = tree.format.spelling?.(tree, node);
  if (spelling || tree.isContainer(node) || tree.format.payload?.(tree, node)) return spelling;
  const text = Buffer.from(tree.text(node));
  return plainSpelling(new Bytes(memorySource(text)), { start: 0, end: text.length });
}

function hexLines({ bytes, start, end }: BinaryData, from: number, lineBytes: number): string {
  const lines: string[] = [];
  for (let offset = from; offset < Math.min(end, from + HEX_PAGE_BYTES); offset += lineBytes) {
    const line = bytes.slice(offset, Math.min(end, offset + lineBytes));
    const address = (offset - start).toString(16).toUpperCase().padStart(8, '0');
    lines.push(
      `${address}  ${spacedHex(line).padEnd(lineBytes * 3)} ${line.toString('latin1').replace(/[^ -~]/g, '.')}`,
    );
  }
  return lines.join('\n');
}

/** One page of a node's value. If `wanted` is absent or does not suit the node, the best mode for the node is used. */
export function inspect(
  tree: Tree,
  node: Node,
  wanted: InspectMode | undefined,
  wantedPage: number,
  hexLineBytes = 16,
): Inspection {
  const kind = tree.kind(node);
  const binary = binaryOf(tree, node);
  const head = binary ? headOf(binary) : Buffer.alloc(0);
  const imageType = binary && binary.end - binary.start <= MAX_DECODED_BYTES ? imageTypeOf(head) : undefined;
  const modes: InspectMode[] = [];
  if (imageType) modes.push('image');
  if (tree.isContainer(node)) modes.push('formatted');
  const spelling = spellingFor(tree, node);
  if (spelling) modes.push('value');
  if (binary) modes.push(...(looksLikeText(head, false) ? (['text', 'hex'] as const) : (['hex', 'text'] as const)));
  const mode = modes.find((each) => each === wanted) ?? modes.at(0) ?? 'value';
  const holdsJson =
    looksLikeJson(head.toString('latin1')) || (kind === Kind.String && looksLikeJson(tree.text(node, HEAD_BYTES)));

  const clampPage = (pages: number): number => Math.max(0, Math.min(Math.floor(wantedPage), pages - 1));
  if (mode === 'formatted') {
    const pages = Math.ceil((tree.after(node) - node) / FORMATTED_PAGE_NODES);
    return { modes, mode, page: clampPage(pages), pages, holdsJson, content: '' };
  }
  const shown = mode === 'value' ? spelling : binary && plainSpelling(binary.bytes, binary);
  if (!shown) return { modes, mode, page: 0, pages: 1, holdsJson, content: '' };
  const pageBytes = mode === 'hex' ? HEX_PAGE_BYTES : TEXT_PAGE_BYTES;
  const pages = mode === 'image' ? 1 : Math.max(1, Math.ceil((shown.end - shown.start) / pageBytes));
  const page = clampPage(pages);
  const from = shown.start + page * pageBytes;
  const common = { modes, mode, page, pages, holdsJson };
  if (binary && mode === 'hex') return { ...common, content: hexLines(binary, from, hexLineBytes) };
  if (!binary || mode !== 'image') return { ...common, content: shown.text(from, from + pageBytes) };
  const image = binary.bytes.slice(binary.start, binary.end);
  return { ...common, content: `data:${imageType};base64,${image.toString('base64')}` };
}

/** The JSON that a string, a Base64 string or a payload holds, as the bytes of a document of its own. */
export function embeddedJson(tree: Tree, node: Node): Uint8Array {
  if (tree.kind(node) === Kind.String && looksLikeJson(tree.text(node, HEAD_BYTES)))
    return new TextEncoder().encode(tree.text(node));
  const binary = binaryOf(tree, node);
  if (!binary || !looksLikeJson(headOf(binary).toString('latin1')))
    throw new Failure('This value holds no JSON object or array.');
  checkTextSize(binary.end - binary.start);
  return new Uint8Array(binary.bytes.slice(binary.start, binary.end));
}
