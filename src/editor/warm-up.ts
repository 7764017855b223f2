import * as vscode from 'vscode';
import { fileTypeOf, keepThreadWarm } from '../core/host';
import { uriOfTab } from '../workbench/tabs';

/** Starts a document thread as soon as some tab has a file that could become a tree, so that the tree button is quick. */
export function warmUpOnFirstFile(): vscode.Disposable {
  const { tabGroups } = vscode.window;
  const check = (): void => {
    if (!tabGroups.all.some(({ activeTab }) => fileTypeOf(uriOfTab(activeTab)?.path ?? ''))) return;
    keepThreadWarm();
    subscription.dispose();
  };
  const subscription = tabGroups.onDidChangeTabs(check);
  check();
  return subscription;
}
