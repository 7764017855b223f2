import * as vscode from 'vscode';
import type { NodeDetails, Notation } from '../core/host';
import { setting } from '../workbench/settings';
import { hasTree, LISTING_SCHEME } from './languages';
import { rangesOf } from '../workbench/ranges';
import type { Models } from './models';

export const COPY_COMMAND = 'nestedTree.copyPath';

/** Inside a code span nothing is Markdown, not even a bare URL. The text has no line breaks. */
function code(text: string): string {
  const fence = '`'.repeat(Math.max(0, ...(text.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return `${fence} ${text} ${fence}`;
}

/** The link is trusted, so it holds nothing from the file, and the command that it may run only copies. */
function pathLine({ path, address }: NodeDetails, uri: vscode.Uri, notation: Notation): vscode.MarkdownString {
  const values = encodeURIComponent(JSON.stringify([{ notation, textUri: uri.toString(), address }]));
  const escaped = values.replace(/[()]/g, (bracket) => `%${bracket.charCodeAt(0).toString(16)}`);
  const line = new vscode.MarkdownString(`${code(path)} [Copy](command:${COPY_COMMAND}?${escaped} "Copy this path")`);
  line.isTrusted = { enabledCommands: [COPY_COMMAND] };
  return line;
}

/** A listing has no other hover, and leaves out what this tells. */
function factsOf({ type, facts, fields, warnings }: NodeDetails): vscode.MarkdownString {
  const lines = [
    type,
    ...[...facts, ...fields].map(([name, value]) => `${name} ${code(value)}`),
    ...warnings.map((warning) => `⚠ ${code(warning)}`),
  ];
  return new vscode.MarkdownString(lines.join('  \n'));
}

export function registerHover(models: Models): vscode.Disposable {
  const provider: vscode.HoverProvider = {
    async provideHover(text, { line, character }) {
      if (!hasTree(text) || !setting('hover.enabled', text)) return undefined;
      return models.withText(text, async ({ features }) => {
        const address = await features.outline.addressAt({ line, character });
        if (!address) return undefined;
        const [details, span] = await Promise.all([
          features.inspect.details(address),
          features.outline.spanOf(address),
        ]);
        const { whole, name } = rangesOf(span);
        const range = whole.isSingleLine ? whole : name;
        // The white space inside a container is no place to hover over.
        if (!details || !range.contains(new vscode.Position(line, character))) return undefined;
        const isListing = text.uri.scheme === LISTING_SCHEME;
        const contents = isListing
          ? [pathLine(details, text.uri, 'nlf'), factsOf(details)]
          : pathLine(details, text.uri, 'jsonpath');
        return new vscode.Hover(contents, text.validateRange(range));
      });
    },
  };
  // Hovers are ordered by how closely their selectors match, so only the widest puts ours below a schema's description.
  // It is there only while some text needs it.
  let registration: vscode.Disposable | undefined;
  const update = (): void => {
    if (vscode.workspace.textDocuments.some(hasTree)) {
      registration ??= vscode.languages.registerHoverProvider('*', provider);
    } else {
      registration?.dispose();
      registration = undefined;
    }
  };
  update();
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(update),
    vscode.workspace.onDidCloseTextDocument(update),
    new vscode.Disposable(() => void registration?.dispose()),
  );
}
