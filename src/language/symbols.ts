import * as vscode from 'vscode';
import type { KindName } from '../core/host';
import { setting } from '../workbench/settings';
import { LANGUAGES } from './languages';
import { rangesOf } from '../workbench/ranges';
import type { ClientCache } from './client-cache';

/** Document symbols for text editors, which feed the breadcrumbs, Go to Symbol and VS Code's built-in Outline. */

const MAX_SYMBOLS = 10_000;
/** VS Code converts and draws symbols recursively. */
const MAX_NESTING = 100;

const SYMBOL_KINDS: Record<KindName, vscode.SymbolKind> = {
  object: vscode.SymbolKind.Object,
  array: vscode.SymbolKind.Array,
  string: vscode.SymbolKind.String,
  number: vscode.SymbolKind.Number,
  boolean: vscode.SymbolKind.Boolean,
  null: vscode.SymbolKind.Null,
  list: vscode.SymbolKind.Namespace,
  attributes: vscode.SymbolKind.Struct,
  attribute: vscode.SymbolKind.Property,
  chunk: vscode.SymbolKind.Field,
  invalid: vscode.SymbolKind.Null,
};

const BUILT_IN = { extension: 'vscode.json-language-features', languages: ['json', 'jsonc'] };

/**
 * The languages that get our symbols. By default JSON is left to VS Code's own provider, since a second one would
 * double every entry and put a group's name in the breadcrumb.
 */
function servedLanguages(): string[] {
  const enabled = setting('symbols.enabled');
  if (enabled !== 'auto') return enabled ? LANGUAGES : [];
  const served = vscode.extensions.getExtension(BUILT_IN.extension) ? BUILT_IN.languages : [];
  return LANGUAGES.filter((language) => !served.includes(language));
}

export function registerSymbols(clients: ClientCache): vscode.Disposable {
  const provider: vscode.DocumentSymbolProvider = {
    async provideDocumentSymbols(text) {
      const entries = await clients.withText(text, (client) => client.features.outline.symbols(MAX_SYMBOLS));
      const top: vscode.DocumentSymbol[] = [];
      const made: { children: vscode.DocumentSymbol[]; nesting: number }[] = [];
      for (const entry of entries) {
        const { whole, name } = rangesOf(entry);
        const label = entry.label.trim() === '' ? `"${entry.label}"` : entry.label;
        const symbol = new vscode.DocumentSymbol(
          label,
          entry.path,
          SYMBOL_KINDS[entry.kind],
          text.validateRange(whole),
          text.validateRange(name),
        );
        const parent = made[entry.parent] ?? { children: top, nesting: 0 };
        if (parent.nesting < MAX_NESTING) parent.children.push(symbol);
        made.push({ children: symbol.children, nesting: parent.nesting + 1 });
      }
      return top;
    },
  };
  // When symbols are switched off the provider must be unregistered, or the Outline keeps a labelled group for it.
  let registration: vscode.Disposable | undefined;
  const apply = (): void => {
    registration?.dispose();
    const languages = servedLanguages();
    registration =
      languages.length > 0
        ? vscode.languages.registerDocumentSymbolProvider(languages, provider, { label: 'Nested Tree' })
        : undefined;
  };
  apply();
  return vscode.Disposable.from(
    vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration('nestedTree.symbols') && apply()),
    new vscode.Disposable(() => void registration?.dispose()),
  );
}
