import * as vscode from 'vscode';
import { fileTypeOf, formatSize } from '../core/host';
import { escapeMarkup } from '../workbench/messages';
import { setting } from '../workbench/settings';
import { isLogWithJson } from './logs';
import { nameOf } from '../workbench/files';
import type { EditorServices } from './services';
import { tabsOf, TEXT_EDITOR } from '../workbench/tabs';

const LARGE_BYTES = 10_000_000;

/**
 * Offers the tree when a large JSON file opens in a text tab. It watches tabs and not text documents, since VS Code
 * does not pass very large text to extensions.
 */
export function offerTreeForLargeFiles({ tabs, handovers }: EditorServices): vscode.Disposable {
  const offered = new Set<string>();
  const consider = async (tab: vscode.Tab): Promise<void> => {
    if (!(tab.input instanceof vscode.TabInputText) || !setting('offerTreeForLargeFiles')) return;
    const { uri } = tab.input;
    const holds = fileTypeOf(uri.path)?.holds;
    if (holds !== 'json' && holds !== 'records' && !(await isLogWithJson(uri))) return;
    if (offered.has(uri.toString()) || tabs.showing(uri) || handovers.leadsTo(uri)) return;
    const size = await vscode.workspace.fs.stat(uri).then(
      (stats) => stats.size,
      () => 0,
    );
    if (size <= LARGE_BYTES || tabsOf(uri, TEXT_EDITOR).length === 0) return;
    offered.add(uri.toString());
    const message = escapeMarkup(`${nameOf(uri)} is ${formatSize(size)}. A tree opens it at once.`);
    const answer = await vscode.window.showInformationMessage(message, 'Open as Tree', "Don't Ask Again");
    if (answer === 'Open as Tree') {
      await vscode.commands.executeCommand('nestedTree.openAsTree', uri);
    } else if (answer) {
      await vscode.workspace
        .getConfiguration('nestedTree')
        .update('offerTreeForLargeFiles', false, vscode.ConfigurationTarget.Global);
    }
  };
  const { activeTab } = vscode.window.tabGroups.activeTabGroup;
  if (activeTab) void consider(activeTab);
  return vscode.window.tabGroups.onDidChangeTabs(({ opened }) => opened.forEach((tab) => void consider(tab)));
}
