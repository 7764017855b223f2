import * as vscode from 'vscode';
import { schemaExists, resolveReference, type SingleSchema } from './choice';
import { matchesFile } from './file-match';

/**
 * Finds a file's schemas where VS Code's own JSON support does: in the `json.schemas` setting, and in the
 * `jsonValidation` contributions of extensions.
 */

interface Association {
  fileMatch: string[];
  url: string | undefined;
  schema: unknown;
  /** The folder that a relative `url` starts at. */
  base: vscode.Uri;
  /** Whether a `url` that begins with a slash is relative to `base` too. */
  isRooted: boolean;
}

const HOMES: Record<string, string | undefined> = {
  '%APP_SETTINGS_HOME%': 'User',
  '%MACHINE_SETTINGS_HOME%': 'Machine',
  '%APP_WORKSPACES_HOME%': 'Workspaces',
};

function associationsIn(entries: unknown, base: vscode.Uri, isRooted: boolean): Association[] {
  return (Array.isArray(entries) ? (entries as (Record<string, unknown> | null)[]) : []).map((entry) => ({
    fileMatch: [entry?.fileMatch]
      .flat()
      .filter((pattern) => typeof pattern === 'string')
      .map((pattern) => pattern.replace(/%\w+%/, (home) => HOMES[home] ?? home)),
    url: typeof entry?.url === 'string' ? entry.url : undefined,
    schema: entry?.schema,
    base,
    isRooted,
  }));
}

/** The entries of `json.schemas` in the settings of each folder that holds the file, of the workspace and of the user. */
function settingsFor(file: vscode.Uri): Association[] {
  const { workspaceFile, workspaceFolders = [] } = vscode.workspace;
  const inspect = (scope: vscode.Uri): Partial<Record<`${'global' | 'workspace' | 'workspaceFolder'}Value`, unknown>> =>
    vscode.workspace.getConfiguration('json', scope).inspect<unknown>('schemas') ?? {};
  const ownFolder = vscode.workspace.getWorkspaceFolder(file)?.uri ?? vscode.Uri.joinPath(file, '..');
  const workspaceBase = workspaceFile ? vscode.Uri.joinPath(workspaceFile, '..') : workspaceFolders.at(0)?.uri;
  // Without a workspace file, the one folder's settings are the workspace's.
  const folders = (workspaceFile ? workspaceFolders : []).filter(({ uri }) =>
    file.toString().startsWith(uri.toString().replace(/\/?$/, '/')),
  );
  const { globalValue, workspaceValue } = inspect(file);
  return [
    ...folders.flatMap(({ uri }) => associationsIn(inspect(uri).workspaceFolderValue, uri, true)),
    ...associationsIn(workspaceValue, workspaceBase ?? ownFolder, true),
    ...associationsIn(globalValue, ownFolder, false),
  ];
}

function contributions(): Association[] {
  return vscode.extensions.all.flatMap(({ packageJSON, extensionUri }) => {
    const { contributes } = packageJSON as { contributes?: { jsonValidation?: unknown } };
    return associationsIn(contributes?.jsonValidation, extensionUri, true);
  });
}

/**
 * Resolves a URL. A leading slash is read as VS Code reads it (see `isRooted`), unless only the other meaning finds a
 * file.
 */
async function locate(url: string, { base, isRooted }: Association): Promise<string> {
  const [first, second] = [resolveReference(url, base, isRooted), resolveReference(url, base, !isRooted)];
  return first !== second && !(await schemaExists(first)) && (await schemaExists(second)) ? second : first;
}

/** The schemas that the `json.schemas` setting holds in full, by their addresses. */
export function inlineSchemas(file: vscode.Uri): [address: string, SingleSchema][] {
  return settingsFor(file).flatMap(({ url, schema, base, isRooted }) => {
    const address = url ?? (schema as { id?: unknown } | undefined)?.id;
    if (!schema || typeof address !== 'string') return [];
    return [[resolveReference(address, base, isRooted), { text: JSON.stringify(schema), name: address }]];
  });
}

/** The schemas that the settings and the extensions name for a file, without repeats, the settings' first. */
export async function associatedSchemas(file: vscode.Uri): Promise<SingleSchema[]> {
  const uri = file.with({ query: '', fragment: '' }).toString(true);
  const found: SingleSchema[] = [];
  for (const association of [...settingsFor(file), ...contributions()]) {
    const { fileMatch, url, schema } = association;
    if (!matchesFile(fileMatch, uri)) continue;
    if (schema) found.push({ text: JSON.stringify(schema), name: 'the schema in json.schemas' });
    else if (url) found.push({ uri: await locate(url, association) });
  }
  return [...new Map(found.map((choice) => [JSON.stringify(choice), choice])).values()];
}
