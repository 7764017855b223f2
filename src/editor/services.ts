import type * as vscode from 'vscode';
import type { SourceClients } from './derived/recipe';
import type { HostDocument } from './document';
import type { Editing } from './editing';
import type { Handovers } from './handover/handovers';
import type { TreeTabs } from './tabs';

/** What the providers of all view types need from `Editors`. An interface, so that the imports form no circle. */
export interface EditorServices {
  readonly context: vscode.ExtensionContext;
  readonly tabs: TreeTabs;
  readonly handovers: Handovers;
  readonly sources: SourceClients;
  /** Reports a new document, before the document reads its file. */
  didCreate(document: HostDocument): void;
  /** Makes a panel a tab of a document. */
  show(document: HostDocument, editing: Editing, panel: vscode.WebviewPanel): void;
}
