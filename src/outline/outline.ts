import * as vscode from 'vscode';
import type { CommandContexts } from '../commands/context';
import { type Address, type DocumentClient, formatCount, type OutlineEntry } from '../core/host';
import { coalesce } from '../workbench/watch';
import { KIND_ICONS } from '../icons';
import { showFailure } from '../workbench/messages';
import { type OutlineRange, rangesTo, subranges } from './ranges';

/** A node, or a range of its children. */
interface OutlineItem {
  address: Address;
  range?: OutlineRange;
  entry?: OutlineEntry;
}

const VIEW_ID = 'nestedTree.outline';
const REVEAL_COMMAND = 'nestedTree.revealFromOutline';
/** Only rate-limits work: a burst of cursor moves or changes causes one update. */
const UPDATE_DELAY_MS = 120;
/** A deeper selection is followed only this far, since each level is a round trip to the workbench. */
const MAX_FOLLOWED_DEPTH = 50;

/**
 * The Explorer view that lists the nodes of the active tree or JSON text, and follows the selection. VS Code's built-in
 * Outline serves text editors only.
 */
export class Outline implements vscode.TreeDataProvider<OutlineItem>, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<undefined>();
  readonly onDidChangeTreeData = this.changed.event;
  private readonly view = vscode.window.createTreeView(VIEW_ID, { treeDataProvider: this, showCollapseAll: true });
  private readonly subscriptions: vscode.Disposable;
  private shown = { uri: '', version: '' };

  constructor(private readonly contexts: CommandContexts) {
    const update = coalesce(() => this.update().catch(() => undefined), UPDATE_DELAY_MS);
    this.subscriptions = vscode.Disposable.from(
      this.view,
      this.changed,
      this.view.onDidChangeVisibility(update),
      contexts.tabs.onDidChange(update),
      vscode.window.onDidChangeActiveTextEditor(update),
      vscode.window.onDidChangeTextEditorSelection(update),
      vscode.workspace.onDidChangeTextDocument(update),
      vscode.workspace.onDidOpenTextDocument(update),
      vscode.commands.registerCommand(REVEAL_COMMAND, (address: Address) =>
        contexts.use(undefined, (context) => context.reveal(address, true)).catch(showFailure),
      ),
    );
    update();
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  async getChildren(item?: OutlineItem): Promise<OutlineItem[]> {
    const address = item?.address ?? [];
    const children = await this.withClient(async ({ read, features }): Promise<OutlineItem[]> => {
      const range = item?.range ?? { from: 0, to: await read.childCount(address) };
      const ranges = subranges(range);
      if (ranges.length > 0) return ranges.map((inner) => ({ address, range: inner }));
      const entries = await features.outline.entries(address, range.from, range.to - range.from);
      return entries.map((entry, index) => ({ address: [...address, range.from + index], entry }));
    });
    return children ?? [];
  }

  async getParent({ address, range }: OutlineItem): Promise<OutlineItem | undefined> {
    const holder = range ? address : address.slice(0, -1);
    const count = (await this.withClient(({ read }) => read.childCount(holder))) ?? 0;
    const ranges = rangesTo(range?.from ?? address[address.length - 1], count);
    const outer = range ? ranges.findLast(({ from, to }) => to - from > range.to - range.from) : ranges.at(-1);
    return outer || holder.length > 0 ? { address: holder, range: outer } : undefined;
  }

  getTreeItem({ address, range, entry }: OutlineItem): vscode.TreeItem {
    const { Collapsed, None } = vscode.TreeItemCollapsibleState;
    const id = `${this.shown.uri} ${address.join()}`;
    if (range)
      return {
        id: `${id} ${range.from}-${range.to}`,
        label: `${formatCount(range.from)} … ${formatCount(range.to - 1)}`,
        collapsibleState: Collapsed,
      };
    // Without an entry, the item only names a node to reveal.
    if (!entry) return { id };
    return {
      id,
      label: entry.label.trim() === '' ? `"${entry.label}"` : entry.label,
      description: entry.path,
      tooltip: `${entry.path}\n${entry.summary}`,
      iconPath: new vscode.ThemeIcon(KIND_ICONS[entry.kind]),
      collapsibleState: entry.childCount > 0 ? Collapsed : None,
      command: { command: REVEAL_COMMAND, title: 'Reveal', arguments: [address] },
    };
  }

  private async withClient<Result>(use: (client: DocumentClient) => Promise<Result>): Promise<Result | undefined> {
    const { tabs, textEditor, clients } = this.contexts;
    const running = tabs.active ? use(tabs.active.client) : textEditor && clients.withText(textEditor.document, use);
    // A tab can close, or its file can change, during a request. An update follows either way.
    return running?.catch(() => undefined);
  }

  private async update(): Promise<void> {
    const tab = this.contexts.tabs.active;
    const text = this.contexts.textEditor?.document;
    const uri = (tab?.document ?? text)?.uri.toString() ?? '';
    const version = tab ? `${tab.client.status.revision} ${tab.client.status.isIndexed}` : `${text?.version}`;
    if ((uri === '') !== (this.shown.uri === ''))
      await vscode.commands.executeCommand('setContext', 'nestedTree.hasOutline', uri !== '');
    if (uri !== this.shown.uri || version !== this.shown.version) {
      this.shown = { uri, version };
      this.changed.fire(undefined);
    }
    if (uri === '' || !this.view.visible) return;
    const address = await this.contexts.use(undefined, async ({ focus }) => focus.slice(0, MAX_FOLLOWED_DEPTH));
    const [selected] = this.view.selection;
    if (address.length > 0 && (selected?.range || selected?.address.join() !== address.join()))
      await this.view.reveal({ address });
  }
}
