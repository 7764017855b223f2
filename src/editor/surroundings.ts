import type * as vscode from 'vscode';
import type { Arrivals } from './arrivals';
import type { TreeDocument } from './document';
import type { Editing } from './editing';
import type { TreeTabs } from './tabs';

/** What the providers of all view types share. */
export interface Surroundings {
  readonly context: vscode.ExtensionContext;
  readonly tabs: TreeTabs;
  readonly arrivals: Arrivals;
  readonly diagnostics: vscode.DiagnosticCollection;
  /** Makes a panel a tab of a document. */
  show(document: TreeDocument, editing: Editing, panel: vscode.WebviewPanel): void;
}
