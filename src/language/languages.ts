import * as vscode from 'vscode';
import { FILE_TYPES, fileTypeOf } from '../core/host';
import { nameOf } from '../workbench/files';

/** Says which text documents the language features serve: JSON, and the listing of a binary file. */

export const LISTING_SCHEME = 'nested-tree-listing';
export const LANGUAGES = [
  ...FILE_TYPES.flatMap(({ languageId, isBuiltIn }) => (isBuiltIn && languageId) || []),
  'nested-tree-listing',
];

export function hasTree(text: vscode.TextDocument): boolean {
  return LANGUAGES.includes(text.languageId);
}

export function listingUri(source: vscode.Uri): vscode.Uri {
  return vscode.Uri.from({
    scheme: LISTING_SCHEME,
    path: `/${nameOf(source)}${fileTypeOf(source.path)?.holds === 'nlf' ? '' : '.nlf'}.listing`,
    query: source.toString(),
  });
}

/** The file that a text document shows: for a listing the binary file, otherwise the URI itself. */
export function sourceOf(uri: vscode.Uri): vscode.Uri {
  return uri.scheme === LISTING_SCHEME ? vscode.Uri.parse(uri.query) : uri;
}
