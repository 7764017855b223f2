import * as vscode from 'vscode';
import type { Address } from '../core/host';
import type { ClientCache } from './client-cache';
import { registerReadOnlyFiles } from '../workbench/read-only-files';
import { nameOf } from '../workbench/files';

const SCHEME = 'nested-tree-embedded';

/**
 * The query of an embedded file's URI. It names the node and not its content, so the tab opens again after a restart.
 * VS Code stores the URI, hence the version.
 */
interface EmbeddedQuery {
  version: 1;
  source: string;
  address: Address;
  /** The file is the node's own text, not the JSON inside its value. */
  isSource?: true;
}

export function embeddedUri(source: vscode.Uri, address: Address, label: string, isSource?: true): vscode.Uri {
  const query: EmbeddedQuery = { version: 1, source: source.toString(), address, isSource };
  const name = `${label.replace(/[/\\\p{Cc}]/gu, ' ').slice(0, 40) || 'value'} in ${nameOf(source)}`;
  return vscode.Uri.from({
    scheme: SCHEME,
    path: `/${name}.json`.replace(/(\.json)+$/, '.json'),
    query: JSON.stringify(query),
  });
}

/** A read-only file system whose files are the JSON inside strings and payloads, or the text of single nodes. */
export function registerEmbeddedFiles(clients: ClientCache): vscode.Disposable {
  return registerReadOnlyFiles(SCHEME, (uri) => {
    const { source, address, isSource } = JSON.parse(uri.query) as EmbeddedQuery;
    return clients.withFile(vscode.Uri.parse(source), async (client) =>
      isSource ? Buffer.from(await client.read.source(address)) : client.features.inspect.embeddedJson(address),
    );
  });
}
