import { isAscii, isUtf8 } from 'node:buffer';
import * as vscode from 'vscode';
import { fileTypeOf } from '../core/host';
import { isUntitled, openText, unsavedBuffer } from '../workbench/files';
import { tabsOf, TEXT_EDITOR } from '../workbench/tabs';

/** Whether a tree can be a view of VS Code's text, which it is wherever that costs neither a byte nor time. */

/** VS Code takes most of a second to open this much text. */
const SMALL_BYTES = 2 ** 21;
/** Text above this never reaches extensions. */
export const MOST_TEXT_BYTES = 50 * 2 ** 20;
const MARKS = { utf8bom: 'efbbbf', utf16le: 'fffe', utf16be: 'feff' };

function markedEncoding(bytes: Buffer): string | undefined {
  return Object.entries(MARKS).find(([, mark]) => bytes.toString('hex', 0, 3).startsWith(mark))?.[0];
}

async function decodeExactly(bytes: Buffer, encoding: string): Promise<string | undefined> {
  const marked = markedEncoding(bytes);
  if (encoding === 'utf8' || encoding === 'utf8bom') {
    return isUtf8(bytes) && encoding === (marked ?? 'utf8') ? bytes.toString('utf8', marked ? 3 : 0) : undefined;
  }
  // UTF-8 that a setting has VS Code read in a code page would survive a save, but not be shown as what it is.
  if (!marked && !isAscii(bytes) && isUtf8(bytes)) return undefined;
  const text = await vscode.workspace.decode(bytes, { encoding });
  return bytes.equals(await vscode.workspace.encode(text, { encoding })) ? text : undefined;
}

/** The text that VS Code makes of some bytes, if saving it would write those very bytes. */
export async function losslessText(content: Uint8Array, encoding: string): Promise<string | undefined> {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  const text = await decodeExactly(bytes, encoding).catch(() => undefined);
  if (text === undefined || text.includes('\0')) return undefined;
  return text.includes('\r') && /\r(?!\n)|(?<!\r)\n/.test(text) ? undefined : text;
}

async function isLossless(uri: vscode.Uri): Promise<boolean> {
  const bytes = Buffer.from(await vscode.workspace.fs.readFile(uri));
  const configured = vscode.workspace.getConfiguration('files', { uri, languageId: 'json' }).get<string>('encoding');
  // A code page is a guess unless a text editor shows it too, and a byte document says that it guesses.
  const encoding = openText(uri)?.encoding ?? markedEncoding(bytes) ?? (isAscii(bytes) ? configured : undefined);
  return (await losslessText(bytes, encoding ?? 'utf8')) !== undefined;
}

/** Typing beside a byte document asks about the same file again and again. */
let lastUnsuited: string | undefined;

export async function suitsText(
  uri: vscode.Uri,
  mostBytes = openText(uri) ? MOST_TEXT_BYTES : SMALL_BYTES,
): Promise<boolean> {
  if (isUntitled(uri)) return true;
  if (fileTypeOf(uri.path)?.holds === 'nlf' || !vscode.workspace.fs.isWritableFileSystem(uri.scheme)) return false;
  try {
    const { type, size, mtime } = await vscode.workspace.fs.stat(uri);
    if (!(type & vscode.FileType.File) || size > mostBytes) return false;
    const key = [uri.toString(), size, mtime, openText(uri)?.encoding].join();
    if (lastUnsuited === key) return false;
    const isSuited = await isLossless(uri);
    if (!isSuited) lastUnsuited = key;
    return isSuited;
  } catch {
    return openText(uri)?.isDirty ?? false;
  }
}

/** For a tab that is a view of text already, and only has to be able to go on as one. */
export function stillSuitsText(uri: vscode.Uri): Promise<boolean> {
  return suitsText(uri, MOST_TEXT_BYTES);
}

/**
 * A file of records is likely to grow, and VS Code's text would make each append a step to undo. So it is a view of text
 * only for as long as a text editor is there to share that with. `leaving` is a text tab that the tree will replace.
 */
export function isBetterAsBytes(uri: vscode.Uri, leaving?: vscode.Tab): boolean {
  const hasText = unsavedBuffer(uri) !== undefined || tabsOf(uri, TEXT_EDITOR).some((tab) => tab !== leaving);
  const holds = fileTypeOf(uri.path)?.holds;
  return !hasText && (holds === 'records' || holds === 'log');
}
