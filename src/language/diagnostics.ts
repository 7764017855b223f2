import * as vscode from 'vscode';
import { formatCount, type LocatedProblem } from '../core/host';
import type { TreeDocument } from '../editor/document';

function toDiagnostic({ severity, code, message, offset, position }: LocatedProblem): vscode.Diagnostic {
  const { line, character } = position ?? { line: 0, character: 0 };
  const diagnostic = new vscode.Diagnostic(
    new vscode.Range(line, character, line, character + 1),
    position ? message : `At byte ${formatCount(offset)}: ${message}`,
    severity === 'error' ? vscode.DiagnosticSeverity.Error : vscode.DiagnosticSeverity.Warning,
  );
  return Object.assign(diagnostic, { code, source: 'Nested Tree' });
}

const publishers = new Map<string, TreeDocument>();

/** Keeps a document's problems in the Problems panel for as long as it is open. */
export function publishProblems(document: TreeDocument, collection: vscode.DiagnosticCollection): void {
  const key = document.uri.toString();
  let published: LocatedProblem[] | undefined;
  publishers.set(key, document);
  document.onDidChange(() => {
    if (published === document.problems) return;
    published = document.problems;
    collection.set(document.uri, published.map(toDiagnostic));
  });
  document.onDidDispose(() => {
    // A document that has taken this one's place may have published its own by now.
    if (publishers.get(key) !== document) return;
    publishers.delete(key);
    collection.delete(document.uri);
  });
}
