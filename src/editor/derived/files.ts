import * as vscode from 'vscode';
import { DocumentClient } from '../../core/host';
import { registerReadOnlyFiles } from '../../workbench/read-only-files';
import type { TreeTabs } from '../tabs';
import { combine, derive, DERIVED_SCHEME, recipeOf, type SourceClients, sourceOfRecipe } from './recipe';
import { SourceWatcher } from './source-watcher';

/** Serves derived documents as files: for a text editor, which follows the source, and as the source of another one. */
export function registerDerivedFiles(sources: SourceClients, tabs: TreeTabs): vscode.Disposable {
  const changed = new vscode.EventEmitter<vscode.FileChangeEvent[]>();
  const watchers = new Map<string, SourceWatcher>();
  const watch = ({ uri }: vscode.TextDocument): void => {
    if (uri.scheme !== DERIVED_SCHEME || watchers.has(uri.toString())) return;
    const recipe = recipeOf(uri);
    const watcher = new SourceWatcher(recipe.producer === 'jq' ? sourceOfRecipe(recipe) : uri, tabs, () => {
      if (!watcher.hasChanged) return;
      watcher.markSeen();
      changed.fire([{ type: vscode.FileChangeType.Changed, uri }]);
    });
    watchers.set(uri.toString(), watcher);
  };
  const readFile = async (uri: vscode.Uri): Promise<Uint8Array> => {
    const recipe = recipeOf(uri);
    if (recipe.producer !== 'jq') {
      const combined = combine(recipe, new DocumentClient());
      return combined.readWhole().finally(() => combined.close());
    }
    const derivation = await sources.withFile(sourceOfRecipe(recipe), (source) => derive(recipe, source, {}));
    try {
      return derivation.read();
    } finally {
      derivation.close();
    }
  };
  return vscode.Disposable.from(
    changed,
    registerReadOnlyFiles(DERIVED_SCHEME, readFile, changed.event),
    vscode.workspace.onDidOpenTextDocument(watch),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => {
      watchers.get(uri.toString())?.dispose();
      watchers.delete(uri.toString());
    }),
  );
}
