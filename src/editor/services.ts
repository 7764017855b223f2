import type * as vscode from 'vscode';
import type { TreeDocument } from './document';
import type { Editing } from './editing';
import type { Handovers } from './handover/handovers';
import type { TreeTabs } from './tabs';

/** What the providers of all view types share. */
export interface EditorServices {
  readonly context: vscode.ExtensionContext;
  readonly tabs: TreeTabs;
  readonly handovers: Handovers;
  /** Announces a new document, before it reads its file. */
  didCreate(document: TreeDocument): void;
  /** Makes a panel a tab of a document. */
  show(document: TreeDocument, editing: Editing, panel: vscode.WebviewPanel): void;
}
