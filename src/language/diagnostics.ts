import * as vscode from 'vscode';
import { formatCount, type LocatedProblem } from '../core/host';
import type { HostDocument } from '../editor/document';
import { isSameUri } from '../workbench/files';

/** Publishes the problems that the core finds in a document to VS Code's Problems panel. */

const SOURCE = 'Nested Tree';

function toDiagnostic({ severity, code, message, offset, position }: LocatedProblem): vscode.Diagnostic {
  const { line, character } = position ?? { line: 0, character: 0 };
  const diagnostic = new vscode.Diagnostic(
    new vscode.Range(line, character, line, character + 1),
    position ? message : `At byte ${formatCount(offset)}: ${message}`,
    severity === 'error' ? vscode.DiagnosticSeverity.Error : vscode.DiagnosticSeverity.Warning,
  );
  return Object.assign(diagnostic, { code, source: SOURCE });
}

/** The errors and warnings that other sources, such as VS Code's JSON service, report for a file. */
export function foreignDiagnostics(uri: vscode.Uri): vscode.Diagnostic[] {
  return vscode.languages
    .getDiagnostics(uri)
    .filter(({ source, severity }) => source !== SOURCE && severity <= vscode.DiagnosticSeverity.Warning);
}

/** Whether a diagnostic has a syntax error's code in VS Code's JSON service. 0x208, a repeated key, does not count. */
export function isAboutSyntax({ code }: vscode.Diagnostic): boolean {
  return typeof code === 'number' && code >= 0x101 && code < 0x300 && code !== 0x208;
}

/** The newest document of each URI, which owns that URI's diagnostics. */
const publishers = new Map<string, HostDocument>();

/** Keeps a document's problems in the Problems panel for as long as it is open, unless VS Code lists them itself. */
export function publishProblems(document: HostDocument, collection: vscode.DiagnosticCollection): void {
  const key = document.uri.toString();
  let published: { problems: LocatedProblem[]; areListed: boolean } | undefined;
  publishers.set(key, document);
  const publish = (): void => {
    const { problems, uri } = document;
    const areListed = problems.length > 0 && foreignDiagnostics(uri).some(isAboutSyntax);
    if (published?.problems === problems && published.areListed === areListed) return;
    published = { problems, areListed };
    collection.set(uri, problems.filter(({ isAboutFile }) => isAboutFile || !areListed).map(toDiagnostic));
  };
  document.onDidChange(publish);
  const subscription = vscode.languages.onDidChangeDiagnostics(
    ({ uris }) => publishers.get(key) === document && uris.some((uri) => isSameUri(uri, document.uri)) && publish(),
  );
  document.onDidDispose(() => {
    subscription.dispose();
    // A document that has taken this one's place may have published its own by now.
    if (publishers.get(key) !== document) return;
    publishers.delete(key);
    collection.delete(document.uri);
  });
}
