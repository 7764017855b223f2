import * as vscode from 'vscode';
import { formatCount } from '../core/host';
import type { TreeTabs } from '../editor/tabs';
import { watchFile } from '../workbench/watch';
import { registerReadOnlyFiles } from '../workbench/read-only-files';
import { LISTING_SCHEME, listingUri, sourceOf } from './languages';
import type { ClientCache } from './client-cache';

const MAX_LINES = 100_000;
const CUT_NOTICE = `… A listing ends at ${formatCount(MAX_LINES)} lines. Export as indented text writes them all.\n`;
/** Makes VS Code read the listing as UTF-8 whatever `files.encoding` says. */
const BYTE_ORDER_MARK = '\ufeff';

/**
 * Serves listings. A listing shows a binary file (NLF) as read-only text with one line for each node, so that the
 * features of text editors work on it. Listings come from a file system provider because VS Code shows no breadcrumbs
 * for a content provider's documents.
 */
export function registerListing(clients: ClientCache, tabs: TreeTabs): vscode.Disposable {
  const changed = new vscode.EventEmitter<vscode.FileChangeEvent[]>();
  const refresh = (uri: vscode.Uri): void => changed.fire([{ type: vscode.FileChangeType.Changed, uri }]);
  const open = new Map<string, { watcher: vscode.Disposable; revision?: number }>();
  const readFile = async (uri: vscode.Uri): Promise<Uint8Array> => {
    const [key, source] = [uri.toString(), sourceOf(uri)];
    if (!open.has(key)) open.set(key, { watcher: watchFile(source, () => refresh(uri)) });
    const text = await clients.withFile(source, (client) => client.features.export.listing(MAX_LINES));
    return Buffer.from(BYTE_ORDER_MARK + text + (text.split('\n').length > MAX_LINES ? CUT_NOTICE : ''));
  };
  return vscode.Disposable.from(
    changed,
    registerReadOnlyFiles(LISTING_SCHEME, readFile, changed.event),
    tabs.onDidChangeDocument(({ uri, client }) => {
      const listing = open.get(listingUri(uri).toString());
      if (!listing || listing.revision === client.status.revision) return;
      listing.revision = client.status.revision;
      refresh(listingUri(uri));
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => {
      open.get(uri.toString())?.watcher.dispose();
      open.delete(uri.toString());
    }),
  );
}
