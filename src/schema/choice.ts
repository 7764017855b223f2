import * as vscode from 'vscode';
import { exists, nameOf } from '../workbench/files';

/** The types that say which schema a file is validated with, and how references to schemas are resolved. */

/** A schema by the URI of its file or its address on the web, or by its text. */
export type SingleSchema = { uri: string } | { text: string; name: string };

/** What a file is validated with: one schema, or several that all apply. Plain data, since it is stored. */
export type SchemaChoice = SingleSchema | { all: SingleSchema[] };

export function nameOfChoice(choice: SchemaChoice): string {
  if ('all' in choice) return choice.all.map(nameOfChoice).join(' and ');
  return 'uri' in choice ? nameOf(vscode.Uri.parse(choice.uri)) || choice.uri : choice.name;
}

/**
 * Resolves a reference to a URI. A path that begins with a slash is absolute, or with `isRooted` relative to `folder`.
 */
export function resolveReference(reference: string, folder: vscode.Uri, isRooted = false): string {
  if (/^[a-z][\w+.-]+:/i.test(reference)) return reference;
  const isAbsolute = /^[a-z]:[\\/]/i.test(reference) || (!isRooted && reference.startsWith('/'));
  return (isAbsolute ? vscode.Uri.file(reference) : vscode.Uri.joinPath(folder, reference)).toString();
}

export function schemaExists(uri: string): Thenable<boolean> {
  return exists(vscode.Uri.parse(uri));
}
