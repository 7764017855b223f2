import * as vscode from 'vscode';
import type { Details } from '../core/document/details';
import { type Notation, NOTATION_NAMES } from '../core/paths/notations';
import { setting } from '../settings';
import { LANGUAGES, LISTING_SCHEME, rangesOf } from './languages';
import type { Models } from './models';

const COPY_COMMAND = 'nestedTree.copyPath';

/** Inside a code span nothing is Markdown, not even a bare URL. The text has no line breaks. */
function code(text: string): string {
  const fence = '`'.repeat(Math.max(0, ...(text.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return `${fence} ${text} ${fence}`;
}

function markdownOf(details: Details, uri: vscode.Uri): vscode.MarkdownString[] {
  const isListing = uri.scheme === LISTING_SCHEME;
  const facts = details.facts
    .filter(([name]) => isListing || name === 'Depth')
    .map(([name, value]) => `${name} ${code(value)}`);
  const lines = [
    code(details.path),
    [details.type, ...(isListing ? [] : facts)].join(' · '),
    ...(isListing ? facts : []),
  ];
  const about = new vscode.MarkdownString(
    [...lines, ...details.warnings.map((warning) => `⚠ ${code(warning)}`)].join('  \n'),
  );

  // The links are trusted, so they stand apart and hold nothing from the file.
  const notations: Notation[] = isListing
    ? ['nlf', 'jsonpath', 'indices']
    : ['pointer', 'jsonpath', 'jq', 'javascript'];
  const links = notations.map((notation) => {
    const values = JSON.stringify([{ notation, textUri: uri.toString(), address: details.address }]);
    return `[${NOTATION_NAMES[notation]}](command:${COPY_COMMAND}?${encodeURIComponent(values).replace(/[()]/g, (bracket) => `%${bracket.charCodeAt(0).toString(16)}`)})`;
  });
  const copy = new vscode.MarkdownString(`Copy path: ${links.join(' · ')}`);
  copy.isTrusted = { enabledCommands: [COPY_COMMAND] };
  return [about, copy];
}

export function registerHover(models: Models): vscode.Disposable {
  return vscode.languages.registerHoverProvider(LANGUAGES, {
    async provideHover(text, { line, character }) {
      if (!setting('hover.enabled', text)) return undefined;
      return models.withText(text, async ({ read }) => {
        const address = await read.addressAt({ line, character });
        if (!address) return undefined;
        const [details, span] = await Promise.all([read.details(address), read.spanOf(address)]);
        const { whole, name } = rangesOf(span);
        const range = whole.isSingleLine ? whole : name;
        // The white space inside a container is no place to hover over.
        if (!details || !range.contains(new vscode.Position(line, character))) return undefined;
        return new vscode.Hover(markdownOf(details, text.uri), text.validateRange(range));
      });
    },
  });
}
