import * as vscode from 'vscode';
import type { NodeDetails, Notation } from '../core/host';
import { setting } from '../workbench/settings';
import { hasTree, LISTING_SCHEME } from './languages';
import { rangesOf } from '../workbench/ranges';
import type { ClientCache } from './client-cache';

/** The hover in JSON text and in listings, which shows a node's path with a link to copy it. */

export const COPY_COMMAND = 'nestedTree.copyPath';

/** Wraps text that has no line breaks in a code span, inside which nothing is Markdown, not even a bare URL. */
function codeSpan(text: string): string {
  const fence = '`'.repeat(Math.max(0, ...(text.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return `${fence} ${text} ${fence}`;
}

/**
 * The path and its Copy link. The link is trusted, so it holds no text from the file and may run only the copy command.
 */
function pathLine({ path, address }: NodeDetails, uri: vscode.Uri, notation: Notation): vscode.MarkdownString {
  const values = encodeURIComponent(JSON.stringify([{ notation, textUri: uri.toString(), address }]));
  const escaped = values.replace(/[()]/g, (bracket) => `%${bracket.charCodeAt(0).toString(16)}`);
  const line = new vscode.MarkdownString(
    `${codeSpan(path)} [Copy](command:${COPY_COMMAND}?${escaped} "Copy this path")`,
  );
  line.isTrusted = { enabledCommands: [COPY_COMMAND] };
  return line;
}

/** A node's type, facts and warnings. Only for listings, which leave those out and have no other hover. */
function factsOf({ type, facts, fields, warnings }: NodeDetails): vscode.MarkdownString {
  const lines = [
    type,
    ...[...facts, ...fields].map(([name, value]) => `${name} ${codeSpan(value)}`),
    ...warnings.map((warning) => `⚠ ${codeSpan(warning)}`),
  ];
  return new vscode.MarkdownString(lines.join('  \n'));
}

export function registerHover(clients: ClientCache): vscode.Disposable {
  const provider: vscode.HoverProvider = {
    async provideHover(text, { line, character }) {
      if (!hasTree(text) || !setting('hover.enabled', text)) return undefined;
      return clients.withText(text, async ({ features }) => {
        const address = await features.outline.addressAt({ line, character });
        if (!address) return undefined;
        const [details, span] = await Promise.all([
          features.inspect.details(address),
          features.outline.spanOf(address),
        ]);
        const { whole, name } = rangesOf(span);
        const range = whole.isSingleLine ? whole : name;
        // The white space inside a container gets no hover.
        if (!details || !range.contains(new vscode.Position(line, character))) return undefined;
        const isListing = text.uri.scheme === LISTING_SCHEME;
        const contents = isListing
          ? [pathLine(details, text.uri, 'nlf'), factsOf(details)]
          : pathLine(details, text.uri, 'jsonpath');
        return new vscode.Hover(contents, text.validateRange(range));
      });
    },
  };
  // Hovers are ordered by how closely their selectors match, so only `*` puts ours below a schema's description. The
  // provider is registered only while some open text needs it.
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
