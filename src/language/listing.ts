import * as vscode from 'vscode';
import { formatCount } from '../core/wording';
import type { TreeTabs } from '../editor/tabs';
import { watchFile } from '../editor/watch';
import { signalOf } from '../messages';
import { LISTING_SCHEME, listingUri, sourceOf } from './languages';
import type { Models } from './models';

const MAX_LINES = 100_000;

/** A binary file as read-only text with one line for each node, which lets the features of text editors work on it. */
export function registerListing(models: Models, tabs: TreeTabs): vscode.Disposable {
  const changed = new vscode.EventEmitter<vscode.Uri>();
  const open = new Map<string, { watcher: vscode.Disposable; revision?: number }>();
  const provider: vscode.TextDocumentContentProvider = {
    onDidChange: changed.event,
    async provideTextDocumentContent(uri, token) {
      if (!open.has(uri.toString()))
        open.set(uri.toString(), { watcher: watchFile(sourceOf(uri), () => changed.fire(uri)) });
      const text = await models.withFile(sourceOf(uri), (client) =>
        client.task((task) => client.work.listing(task, MAX_LINES), { signal: signalOf(token) }),
      );
      if (text.split('\n').length <= MAX_LINES) return text;
      return `${text}… A listing ends at ${formatCount(MAX_LINES)} lines. Export as indented text writes them all.\n`;
    },
  };
  return vscode.Disposable.from(
    changed,
    vscode.workspace.registerTextDocumentContentProvider(LISTING_SCHEME, provider),
    tabs.onDidChangeDocument(({ uri, client }) => {
      const listing = open.get(listingUri(uri).toString());
      if (!listing || listing.revision === client.status.revision) return;
      listing.revision = client.status.revision;
      changed.fire(listingUri(uri));
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => {
      open.get(uri.toString())?.watcher.dispose();
      open.delete(uri.toString());
    }),
  );
}
