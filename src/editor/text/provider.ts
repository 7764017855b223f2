import type * as vscode from 'vscode';
import type { EditorServices } from '../services';
import { TextTreeDocument } from './document';
import { TextEditing } from './editing';

interface Shared {
  document: TextTreeDocument;
  editing: TextEditing;
  opened: Promise<void>;
  panels: number;
}

/** Shows a `TextDocument` as a tree. Its tabs share one document of the core, which goes with the last of them. */
export class TextEditorProvider implements vscode.CustomTextEditorProvider {
  private readonly shared = new Map<vscode.TextDocument, Shared>();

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

  private open(text: vscode.TextDocument): Shared {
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
