import * as vscode from 'vscode';
import type { DocumentClient } from '../core/host';
import { inert } from '../workbench/messages';
import { ByteDocument } from './bytes/document';
import { ByteEditing } from './bytes/editing';
import { keptBackupPath } from './bytes/kept-backups';
import { isSameUri, nameOf } from '../workbench/files';
import type { Surroundings } from './surroundings';
import type { TreeTab } from './tab';
import { TextTreeDocument } from './text/document';
import { isTreeTab, tabsOf, uriOfTab } from '../workbench/tabs';

/** Trees follow their files to new names. VS Code itself would drop a byte document's edits, and open the text. */

/** A rename that fails is not reported, so its file is looked for this often. */
const LOOK_MS = 2_000;
const ADOPTION_MS = 60_000;

function movedUri(uri: vscode.Uri, files: vscode.FileRenameEvent['files']): vscode.Uri | undefined {
  for (const { oldUri, newUri } of files) {
    const isInside = uri.path === oldUri.path || uri.path.startsWith(`${oldUri.path}/`);
    if (isInside && uri.scheme === oldUri.scheme && uri.authority === oldUri.authority) {
      return newUri.with({ path: newUri.path + uri.path.slice(oldUri.path.length) });
    }
  }
  return undefined;
}

function exists(uri: vscode.Uri): Thenable<boolean> {
  return vscode.workspace.fs.stat(uri).then(
    () => true,
    () => false,
  );
}

/** Should no tab ever take the edits, they go into a file that the user is told of. */
async function keepOrphan({ context }: Surroundings, client: DocumentClient, uri: vscode.Uri): Promise<void> {
  if (client.status.isDirty) {
    const kept = await keptBackupPath(context, uri);
    await client.file.backUp(kept);
    void vscode.window.showWarningMessage(
      inert(`${nameOf(uri)} was closed with unsaved edits. They are kept at ${kept}`),
    );
  }
  await client.close();
}

/** Returns how the document under the new name gets the core's document. */
function bequeath(editors: Surroundings, document: ByteDocument, to: vscode.Uri): () => Promise<DocumentClient> {
  let isAdopted = false;
  const released = new Promise<DocumentClient>((resolve) => {
    document.heir = (client) => {
      resolve(client);
      setTimeout(() => isAdopted || void keepOrphan(editors, client, to), ADOPTION_MS);
    };
  });
  const { heir } = document;
  const timer = setInterval(async () => {
    if ((await exists(to)) || !(await exists(document.uri))) return;
    clearInterval(timer);
    if (document.heir === heir) document.heir = undefined;
    document.sync();
  }, LOOK_MS);
  void released.then(() => clearInterval(timer));
  return () => {
    isAdopted = true;
    return released;
  };
}

export function followMoves(editors: Surroundings): vscode.Disposable {
  const { tabs, arrivals } = editors;
  const prepare = async (tab: TreeTab, to: vscode.Uri, isInFolder: boolean): Promise<void> => {
    const { document, editing } = tab;
    await tab.field.flush();
    if (editing instanceof ByteEditing) await editing.settleAll();
    const view = await tab.savedView();
    const isBytes = document instanceof ByteDocument;
    const client = isBytes && document.client.status.isDirty ? bequeath(editors, document, to) : undefined;
    arrivals.prepare(to, { view, client, encoding: isBytes ? document.encoding : undefined });
    // VS Code drops the dirty mark of a file that is renamed. For one in a folder it would ask whether to save.
    if (!client || !isInFolder || !(editing instanceof ByteEditing)) return;
    await tab.activate();
    await editing.clearMark();
  };
  return vscode.Disposable.from(
    vscode.workspace.onWillRenameFiles((event) => {
      const trees = vscode.window.tabGroups.all.flatMap((group) => group.tabs).filter(isTreeTab);
      const moving = new Map<TreeTab, vscode.Uri>();
      for (const tree of trees) {
        const uri = uriOfTab(tree) as vscode.Uri;
        const [to, tab] = [movedUri(uri, event.files), tabs.showing(uri)];
        if (to) arrivals.expect(to, tree.group.viewColumn, ADOPTION_MS);
        if (to && tab) moving.set(tab, to);
      }
      const prepareAll = async (): Promise<void> => {
        for (const [tab, to] of moving)
          await prepare(tab, to, !event.files.some(({ newUri }) => isSameUri(newUri, to)));
      };
      event.waitUntil(prepareAll());
    }),
    // Nothing tells a view of text about Save As. It shows as the same text being saved under a name that has no tab.
    vscode.workspace.onDidSaveTextDocument(async (saved) => {
      const tab = tabs.active;
      const source = tab?.document instanceof TextTreeDocument ? tab.document.text : undefined;
      const squeezed = (text: vscode.TextDocument): string => text.getText().replace(/\s+/g, '');
      if (!tab || !source || source === saved || tabsOf(saved.uri).length > 0 || squeezed(source) !== squeezed(saved))
        return;
      arrivals.expect(saved.uri, tab.panel.viewColumn);
      arrivals.prepare(saved.uri, { view: await tab.savedView() });
    }),
  );
}
