import * as vscode from 'vscode';

/** package.json describes each, and gives its default. */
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
