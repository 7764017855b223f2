import * as vscode from 'vscode';
import type { Address } from '../core/tree/kind';
import type { Models } from '../language/models';
import { nameOf } from './subjects';

const SCHEME = 'nested-tree-embedded';

/** The URI names the node, not its content, so the tab opens again after a restart. It is stored, hence the version. */
interface Query {
  version: 1;
  source: string;
  address: Address;
}

export function embeddedUri(source: vscode.Uri, address: Address, label: string): vscode.Uri {
  const query: Query = { version: 1, source: source.toString(), address };
  const name = `${label.replace(/[/\\\p{Cc}]/gu, ' ').slice(0, 40) || 'value'} in ${nameOf(source)}`;
  return vscode.Uri.from({
    scheme: SCHEME,
    path: `/${name}.json`.replace(/(\.json)+$/, '.json'),
    query: JSON.stringify(query),
  });
}

/** A read-only file system whose files are the JSON inside strings and payloads. */
export function registerEmbeddedFiles(models: Models): vscode.Disposable {
  const readFile = (uri: vscode.Uri): Promise<Uint8Array> => {
    const { source, address } = JSON.parse(uri.query) as Query;
    return models.withFile(vscode.Uri.parse(source), (client) => client.read.embeddedJson(address));
  };
  const refuse = (uri: vscode.Uri): never => {
    throw vscode.FileSystemError.NoPermissions(uri);
  };
  const provider: vscode.FileSystemProvider = {
    onDidChangeFile: new vscode.EventEmitter<vscode.FileChangeEvent[]>().event,
    watch: () => vscode.Disposable.from(),
    stat: async (uri) => ({ type: vscode.FileType.File, ctime: 0, mtime: 0, size: (await readFile(uri)).length }),
    readDirectory: () => [],
    readFile,
    createDirectory: refuse,
    writeFile: refuse,
    delete: refuse,
    rename: refuse,
  };
  return vscode.workspace.registerFileSystemProvider(SCHEME, provider, { isReadonly: true });
}
