import * as vscode from 'vscode';
import { findTextDocument } from './files';

/** Typed access to the extension's settings, and to VS Code's auto save setting. */

/** package.json describes each setting, and gives its default. */
interface Settings {
  expandLevels: number;
  newKeyPrefix: string;
  noteKeyPrefix: string;
  offerTreeForLargeFiles: boolean;
  'hover.enabled': boolean;
  'symbols.enabled': boolean | 'auto';
}

export function setting<Name extends keyof Settings>(name: Name, scope?: vscode.ConfigurationScope): Settings[Name] {
  return vscode.workspace.getConfiguration('nestedTree', scope).get(name) as Settings[Name];
}

export function savesAutomatically(uri: vscode.Uri): boolean {
  const scope = findTextDocument(uri) ?? uri;
  return vscode.workspace.getConfiguration('files', scope).get('autoSave') !== 'off';
}
