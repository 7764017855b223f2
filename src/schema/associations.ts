import picomatch from 'picomatch';
import * as vscode from 'vscode';
import { nameOf } from '../editor/subjects';

/** Where VS Code's own JSON support would look for a file's schema. */

/** A schema by the URI of its file or its address on the web, or by its text. Plain data, since it is stored. */
export type SchemaChoice = { uri: string } | { text: string; name: string };

interface Association {
  fileMatch?: string | string[];
  url?: string;
  schema?: unknown;
}

const HOMES: Record<string, string | undefined> = {
  '%APP_SETTINGS_HOME%': 'User',
  '%MACHINE_SETTINGS_HOME%': 'Machine',
  '%APP_WORKSPACES_HOME%': 'Workspaces',
};

export function nameOfChoice(choice: SchemaChoice): string {
  return 'uri' in choice ? nameOf(vscode.Uri.parse(choice.uri)) || choice.uri : choice.name;
}

/** The last pattern that matches decides, and one with a `!` excludes. */
function matches({ fileMatch = [] }: Association, file: vscode.Uri): boolean {
  const patterns = [fileMatch].flat().filter((each) => typeof each === 'string' && !/^!?\/?$/.test(each));
  const deciding = patterns.findLast((each) =>
    picomatch(`**/${each.replace(/^!?\/?/, '').replace(/^%\w+%/, (home) => HOMES[home] ?? home)}`, { dot: true })(
      file.path.slice(1),
    ),
  );
  return deciding !== undefined && !deciding.startsWith('!');
}

/** A reference as a URI. A path that begins with a slash is absolute, unless `isRooted` says that it starts at the folder. */
export function resolveReference(reference: string, folder: vscode.Uri, isRooted = false): string {
  if (/^[a-z][\w+.-]+:/i.test(reference)) return reference;
  const isAbsolute = /^[a-z]:[\\/]/i.test(reference) || (!isRooted && reference.startsWith('/'));
  return (isAbsolute ? vscode.Uri.file(reference) : vscode.Uri.joinPath(folder, reference)).toString();
}

function settingsFor(file: vscode.Uri): Association[] {
  const { globalValue, workspaceValue, workspaceFolderValue } =
    vscode.workspace.getConfiguration('json', file).inspect<unknown>('schemas') ?? {};
  const entries: unknown[] = [workspaceFolderValue, workspaceValue, globalValue].flat();
  return entries.filter((entry) => typeof entry === 'object' && entry !== null);
}

/** The schemas that the `json.schemas` setting holds in full, by their addresses. */
export function inlineSchemas(file: vscode.Uri): [address: string, SchemaChoice][] {
  return settingsFor(file).flatMap(({ url, schema }) =>
    schema && typeof url === 'string' ? [[url, { text: JSON.stringify(schema), name: url }]] : [],
  );
}

/** What the settings and the extensions name for a file, the settings first. */
export function associatedSchemas(file: vscode.Uri): SchemaChoice[] {
  const folder = vscode.workspace.getWorkspaceFolder(file)?.uri ?? vscode.Uri.joinPath(file, '..');
  const choiceOf = (entry: Association, base: vscode.Uri): SchemaChoice[] => {
    const { url, schema } = entry;
    if (!matches(entry, file)) return [];
    if (schema) return [{ text: JSON.stringify(schema), name: 'the schema in json.schemas' }];
    return typeof url === 'string' ? [{ uri: resolveReference(url, base, true) }] : [];
  };
  const contributed = vscode.extensions.all.flatMap(({ packageJSON, extensionUri }) => {
    const entries = (packageJSON as { contributes?: { jsonValidation?: unknown } }).contributes?.jsonValidation;
    return Array.isArray(entries) ? entries.flatMap((entry: Association) => choiceOf(entry, extensionUri)) : [];
  });
  return [...settingsFor(file).flatMap((entry) => choiceOf(entry, folder)), ...contributed];
}
