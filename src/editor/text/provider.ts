import type * as vscode from 'vscode';
import type { EditorServices } from '../services';
import { TextTreeDocument } from './document';
import { TextEditing } from './editing';

/** What all tabs of one `TextDocument` share. */
interface SharedDocument {
  document: TextTreeDocument;
  editing: TextEditing;
  opened: Promise<void>;
  panels: number;
}

/**
 * VS Code's entry point for showing a `TextDocument` as a tree. The tabs of one text share one document of the core,
 * which closes with the last tab.
 */
export class TextEditorProvider implements vscode.CustomTextEditorProvider {
  private readonly shared = new Map<vscode.TextDocument, SharedDocument>();

  constructor(private readonly editors: EditorServices) {}

  async resolveCustomTextEditor(text: vscode.TextDocument, panel: vscode.WebviewPanel): Promise<void> {
    const shared = this.shared.get(text) ?? this.open(text);
    let isClosed = false;
    shared.panels++;
    panel.onDidDispose(() => {
      isClosed = true;
      if (--shared.panels > 0) return;
      this.shared.delete(text);
      shared.document.dispose();
    });
    await shared.opened.catch((error: unknown) => {
      if (!isClosed) throw error;
    });
    if (!isClosed) this.editors.show(shared.document, shared.editing, panel);
  }

  private open(text: vscode.TextDocument): SharedDocument {
    const document = new TextTreeDocument(text);
    this.editors.didCreate(document);
    const shared = {
      document,
      editing: new TextEditing(document),
      opened: document.open(),
      panels: 0,
    };
    this.shared.set(text, shared);
    return shared;
  }
}
