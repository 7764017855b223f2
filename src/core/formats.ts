import type { Bytes } from './bytes/bytes';
import type { Editor } from './edit/editor';
import { detectDialect, isNamedAsRecords, type JsonDialect, looksLikeJson, refusalOf } from './json/dialect';
import { jsonEditor } from './json/edit/editor';
import { JsonReader } from './json/reader';
import { overruleGuess } from './json/trial';
import { explainNonNlf, isNamedAsNlf, looksLikeNlf, type NlfDialect } from './nlf/dialect';
import { nlfEditor } from './nlf/editor';
import { NlfReader } from './nlf/reader';
import type { Reader } from './tree/reader';

/** The register of formats. A dialect is plain data from which any thread can make a reader. */
export type Dialect = JsonDialect | NlfDialect;
export type FormatName = Dialect['format'];

/** A binary format, known by its first bytes. */
export function binaryDialect(head: Buffer): Dialect | undefined {
  return looksLikeNlf(head) ? { format: 'nlf' } : undefined;
}

/** The content decides, and the name only shapes the message where the content is no document at all. */
export function textDialect(head: Buffer, whole: boolean, name: string, rawHead: Buffer): Dialect {
  const text = head.toString('latin1');
  if (isNamedAsNlf(name) && !looksLikeJson(text)) {
    const other = refusalOf(text);
    return { format: 'nlf', refusal: other && other.code !== 'binary' ? other : explainNonNlf(rawHead) };
  }
  const guess = detectDialect(head, whole, name);
  return guess.lines && isNamedAsRecords(name) ? guess : overruleGuess(head, whole, guess);
}

export function createReader(bytes: Bytes, dialect: Dialect, name: string): Reader {
  return dialect.format === 'nlf' ? new NlfReader(bytes, dialect) : new JsonReader(bytes, dialect, name);
}

export const EDITORS: Record<FormatName, Editor> = { json: jsonEditor, nlf: nlfEditor };
