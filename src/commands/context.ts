import * as vscode from 'vscode';
import { type Address, type DocumentClient, Failure, type Target } from '../core/host';
import type { Handovers } from '../editor/handover/handovers';
import type { TreeTab } from '../editor/tab';
import type { TreeTabs } from '../editor/tabs';
import { hasTree, sourceOf } from '../language/languages';
import { rangesOf } from '../workbench/ranges';
import type { ClientCache } from '../language/client-cache';
import type { Schemas } from '../schema/schemas';

/** Commands by their ids without `nestedTree.`. The argument says where the command was run from, and the Explorer adds its selected files. */
export type Commands = Record<string, (argument?: unknown, selected?: unknown) => Promise<unknown>>;

/** What a command acts on: the document and selection of a tree, or of a text editor with JSON or a listing. */
export interface CommandContext {
  uri: vscode.Uri;
  client: DocumentClient;
  focus: Address;
  selected: Target[];
  tab?: TreeTab;
  reveal(address: Address, preserveFocus?: boolean): Promise<void>;
}

/** A webview's menus and calls pass their tab's id, so that a command never acts on another file. */
function tabIdOf(argument: unknown): number | undefined {
  return (argument as { nestedTreeTab?: number } | undefined)?.nestedTreeTab;
}

/** Finds the tab or text editor that a command was run in, and gives commands the services that they share. */
export class CommandContexts {
  constructor(
    readonly tabs: TreeTabs,
    readonly clients: ClientCache,
    readonly handovers: Handovers,
    readonly schemas: Schemas,
  ) {}

  findTab(argument?: unknown): TreeTab | undefined {
    const id = tabIdOf(argument);
    if (id !== undefined) return this.tabs.withId(id);
    return argument instanceof vscode.Uri ? this.tabs.showing(argument) : this.tabs.active;
  }

  /** Like `findTab`, but it waits for a tree that is still opening in the tab in front. */
  async awaitTab(argument?: unknown): Promise<TreeTab | undefined> {
    const isNamed = tabIdOf(argument) !== undefined || argument instanceof vscode.Uri;
    return isNamed ? this.findTab(argument) : this.tabs.activeOnceOpen();
  }

  async tab(argument?: unknown): Promise<TreeTab> {
    const tab = await this.awaitTab(argument);
    if (!tab) throw new Failure('This command needs a file that is open as a tree.');
    await tab.ready;
    return tab;
  }

  /** A command that works in a tree only. */
  inTree(run: (tab: TreeTab) => unknown): Commands[string] {
    return async (argument) => {
      const tab = await this.tab(argument);
      return tab.document.whileStill(async () => run(tab));
    };
  }

  /** A command that works in a text editor too. */
  anywhere(run: (context: CommandContext) => Promise<unknown>): Commands[string] {
    return (argument) => this.use(argument, run);
  }

  /** The text editor in the active tab, if it shows JSON or a listing. */
  get textEditor(): vscode.TextEditor | undefined {
    const editor = vscode.window.activeTextEditor;
    return editor && hasTree(editor.document) && !this.tabs.active ? editor : undefined;
  }

  /** Calls `use` with the command's context. The context's client is valid only until `use` has finished. */
  async use<Result>(argument: unknown, use: (context: CommandContext) => Promise<Result>): Promise<Result> {
    const editor = tabIdOf(argument) === undefined ? this.textEditor : undefined;
    if (editor)
      return this.clients.withText(editor.document, async (client) => use(await contextOfText(editor, client)));
    if (!(await this.awaitTab(argument)))
      throw new Failure('Open a JSON or NLF file first. Text above 50 MiB must be opened as a tree.');
    const tab = await this.tab(argument);
    return tab.document.whileStill(async () => use(await contextOfTab(tab)));
  }
}

export async function contextOfTab(tab: TreeTab): Promise<CommandContext> {
  const { focus, nodes } = (await tab.client.view.selection(tab.id)) ?? { focus: [], nodes: [[]] };
  const reveal = async (address: Address, preserveFocus = false): Promise<void> => {
    await tab.reveal(address);
    if (!preserveFocus) tab.panel.reveal(tab.panel.viewColumn);
  };
  return { uri: tab.document.uri, client: tab.client, focus, selected: nodes, tab, reveal };
}

async function contextOfText(editor: vscode.TextEditor, client: DocumentClient): Promise<CommandContext> {
  const { line, character } = editor.selection.start;
  const focus = (await client.features.outline.addressAt({ line, character })) ?? [];
  const reveal = async (address: Address, preserveFocus = false): Promise<void> => {
    const { name } = rangesOf(await client.features.outline.spanOf(address));
    editor.selection = new vscode.Selection(name.end, name.start);
    editor.revealRange(name, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
    if (!preserveFocus) await vscode.window.showTextDocument(editor.document, editor.viewColumn);
  };
  return { uri: sourceOf(editor.document.uri), client, focus, selected: [focus], reveal };
}
