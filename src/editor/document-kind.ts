import { isAscii, isUtf8 } from 'node:buffer';
import * as vscode from 'vscode';
import { fileTypeOf } from '../core/host';
import { isUntitled, findTextDocument, unsavedBuffer } from '../workbench/files';
import { tabsOf, TEXT_EDITOR } from '../workbench/tabs';

/**
 * Decides which kind of document a file gets. A tree is a view of VS Code's text if that text opens quickly and saving
 * it would change no byte. Any other file is a byte document.
 */

/** VS Code takes most of a second to open this much text. */
const SMALL_BYTES = 2 ** 21;
/** VS Code does not pass larger text to extensions. */
export const MAX_TEXT_MODEL_BYTES = 50 * 2 ** 20;
const BYTE_ORDER_MARKS = { utf8bom: 'efbbbf', utf16le: 'fffe', utf16be: 'feff' };

function encodingOfBom(bytes: Buffer): string | undefined {
  return Object.entries(BYTE_ORDER_MARKS).find(([, mark]) => bytes.toString('hex', 0, 3).startsWith(mark))?.[0];
}

async function decodeExactly(bytes: Buffer, encoding: string): Promise<string | undefined> {
  const bomEncoding = encodingOfBom(bytes);
  if (encoding === 'utf8' || encoding === 'utf8bom') {
    return isUtf8(bytes) && encoding === (bomEncoding ?? 'utf8')
      ? bytes.toString('utf8', bomEncoding ? 3 : 0)
      : undefined;
  }
  // UTF-8 that a setting has VS Code read in a code page would survive a save but look garbled, so reject it.
  if (!bomEncoding && !isAscii(bytes) && isUtf8(bytes)) return undefined;
  const text = await vscode.workspace.decode(bytes, { encoding });
  return bytes.equals(await vscode.workspace.encode(text, { encoding })) ? text : undefined;
}

/** Decodes bytes as VS Code would. Returns undefined unless saving that text would write exactly the same bytes. */
export async function losslessText(content: Uint8Array, encoding: string): Promise<string | undefined> {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  const text = await decodeExactly(bytes, encoding).catch(() => undefined);
  if (text === undefined || text.includes('\0')) return undefined;
  // Reject mixed line ends and a lone CR, which VS Code would normalize.
  return text.includes('\r') && /\r(?!\n)|(?<!\r)\n/.test(text) ? undefined : text;
}

async function isLossless(uri: vscode.Uri): Promise<boolean> {
  const bytes = Buffer.from(await vscode.workspace.fs.readFile(uri));
  const configured = vscode.workspace.getConfiguration('files', { uri, languageId: 'json' }).get<string>('encoding');
  // A code page is only a guess unless a text editor uses it too, and only a byte document warns of such a guess.
  const encoding = findTextDocument(uri)?.encoding ?? encodingOfBom(bytes) ?? (isAscii(bytes) ? configured : undefined);
  return (await losslessText(bytes, encoding ?? 'utf8')) !== undefined;
}

/** Caches the last negative answer, since typing beside a byte document asks about the same file again and again. */
let lastRejectedKey: string | undefined;

/** Whether a file is small enough for VS Code's text model, and would survive a save from there byte for byte. */
export async function canBeTextView(
  uri: vscode.Uri,
  maxBytes = findTextDocument(uri) ? MAX_TEXT_MODEL_BYTES : SMALL_BYTES,
): Promise<boolean> {
  if (isUntitled(uri)) return true;
  if (fileTypeOf(uri.path)?.holds === 'nlf' || !vscode.workspace.fs.isWritableFileSystem(uri.scheme)) return false;
  try {
    const { type, size, mtime } = await vscode.workspace.fs.stat(uri);
    if (!(type & vscode.FileType.File) || size > maxBytes) return false;
    const key = [uri.toString(), size, mtime, findTextDocument(uri)?.encoding].join();
    if (lastRejectedKey === key) return false;
    const isAccepted = await isLossless(uri);
    if (!isAccepted) lastRejectedKey = key;
    return isAccepted;
  } catch {
    return findTextDocument(uri)?.isDirty ?? false;
  }
}

/** Like `canBeTextView`, with the larger size limit, for a tab that is already a view of text. */
export function canRemainTextView(uri: vscode.Uri): Promise<boolean> {
  return canBeTextView(uri, MAX_TEXT_MODEL_BYTES);
}

/**
 * A file of records is likely to grow, and VS Code's text would make each append an undo step. So such a file is a view
 * of text only while a text editor has it too. `leaving` is a text tab that the tree will replace.
 */
export function isBetterAsBytes(uri: vscode.Uri, leaving?: vscode.Tab): boolean {
  const hasText = unsavedBuffer(uri) !== undefined || tabsOf(uri, TEXT_EDITOR).some((tab) => tab !== leaving);
  const holds = fileTypeOf(uri.path)?.holds;
  return !hasText && (holds === 'records' || holds === 'log');
}
