import * as vscode from 'vscode';
import type { Address, Diagnosis, Target, TextPart } from '../core/host';
import type { TreeDocument } from '../editor/document';
import { isSameUri } from '../workbench/files';
import { coalesce } from '../workbench/watch';
import type { TextTreeDocument } from '../editor/text/document';
import { foreignDiagnostics, isAboutSyntax } from '../language/diagnostics';
import { COPY_COMMAND } from '../language/hover';
import { rangesOf } from '../workbench/ranges';
import type { Offer } from '../protocol';
import { associatedSchemas } from './associations';
import { plainOfMarkdown, plainOfSnippet } from './plain-text';

/** What VS Code's language services know of a text, for the tree that is a view of it. */

const DELAY_MS = 30;
const MOST_DIAGNOSES = 10_000;
const MOST_OFFERS = 2_000;

/** Keeps the diagnostics of a text on the rows of its tree. */
export function showDiagnostics(document: TreeDocument): void {
  let hasGiven = false;
  let isStale = true;
  const give = (): Promise<void> =>
    document.queue.run(async () => {
      if (!isStale || !document.client.isOpen || !document.matchesText) return;
      isStale = false;
      const diagnoses = foreignDiagnostics(document.uri)
        // The tree has its own words for what cannot be read.
        .filter((each) => !isAboutSyntax(each) || document.problems.length === 0)
        .slice(0, MOST_DIAGNOSES)
        .map(({ range: { start }, severity, message }): Diagnosis => ({
          position: { line: start.line, character: start.character },
          severity: severity === vscode.DiagnosticSeverity.Error ? 'error' : 'warning',
          message,
        }));
      if (diagnoses.length > 0 || hasGiven) await document.client.view.diagnose(diagnoses);
      hasGiven = diagnoses.length > 0;
    });
  const update = coalesce(() => give().catch(() => undefined), DELAY_MS);
  const subscription = vscode.languages.onDidChangeDiagnostics(({ uris }) => {
    if (!uris.some((uri) => isSameUri(uri, document.uri))) return;
    isStale = true;
    update();
  });
  document.onDidChange(update);
  document.onDidDispose(() => void subscription.dispose());
}

export async function descriptionOf({ client, uri }: TreeDocument, target: Target): Promise<string | undefined> {
  const { name } = rangesOf(await client.features.outline.spanOf(target));
  const hovers = await vscode.commands.executeCommand<vscode.Hover[]>('vscode.executeHoverProvider', uri, name.start);
  const texts = hovers
    .flatMap(({ contents }) => contents.map((content) => (typeof content === 'string' ? content : content.value)))
    .filter((text) => !text.includes(`command:${COPY_COMMAND}`));
  return plainOfMarkdown(texts.join('\n\n')).trim() || undefined;
}

async function completionsAt(uri: vscode.Uri, position: vscode.Position): Promise<vscode.CompletionItem[]> {
  const list = await vscode.commands.executeCommand<vscode.CompletionList>(
    'vscode.executeCompletionItemProvider',
    uri,
    position,
  );
  const { Text, Snippet } = vscode.CompletionItemKind;
  return list.items.filter(({ kind }) => kind !== undefined && kind !== Text && kind !== Snippet).slice(0, MOST_OFFERS);
}

function insertionOf({ insertText, label }: vscode.CompletionItem): string {
  const text = typeof insertText === 'object' ? plainOfSnippet(insertText.value) : insertText;
  return (text ?? (typeof label === 'string' ? label : label.label)).replace(/,\s*$/, '').trim();
}

/** Of the values, only the default has one. */
function remarkOf({ label, detail }: vscode.CompletionItem): string | undefined {
  return detail ?? (typeof label === 'string' ? undefined : label.description);
}

function noteOf(item: vscode.CompletionItem): string | undefined {
  const { documentation } = item;
  const text = typeof documentation === 'object' ? plainOfMarkdown(documentation.value) : documentation;
  return (remarkOf(item) ?? text ?? '').replace(/\s+/g, ' ').slice(0, 300) || undefined;
}

function parsed(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

function valueOffer(json: string): Offer | undefined {
  const value = parsed(json);
  if (value === undefined) return undefined;
  return typeof value === 'string'
    ? { text: value, isJson: false }
    : { text: json.replace(/\s*\n\s*/g, ''), isJson: true };
}

function keyOffer(member: string): Offer | undefined {
  const [, spelled, json = ''] = /^("(?:[^"\\]|\\.)*")(?:\s*:\s*([^]*))?$/.exec(member) ?? [];
  const key = parsed(spelled);
  return typeof key === 'string' ? { text: key, isJson: false, value: valueOffer(json) } : undefined;
}

function completionPosition(
  text: vscode.TextDocument,
  { name, whole }: ReturnType<typeof rangesOf>,
  part: TextPart,
): vscode.Position {
  const before = name.start.translate(0, -Math.min(1, name.start.character));
  // Only in the space before a member does the service tell each key's default.
  const hasSpace = /^\s$/.test(text.getText(new vscode.Range(before, name.start)));
  return part === 'value' ? whole.end : hasSpace ? before : name.start.translate(0, 1);
}

/** A held insertion is not in the text yet, so the service is asked what may come first in its container. */
function insideBracket(text: vscode.TextDocument, container: vscode.Range): vscode.Position {
  const lead = /^(?:"(?:[^"\\]|\\.)*"|[^[{"])*[[{]/.exec(text.getText(container))?.[0] ?? '';
  return text.positionAt(text.offsetAt(container.start) + lead.length);
}

/** The keys or the values that may stand at a node. */
export async function offersFor(
  { client, uri, text, heldChanges }: TextTreeDocument,
  address: Address,
  part: TextPart,
): Promise<Offer[]> {
  // Without a schema the service offers the file's other values, which would only cover the rows below.
  if ((await associatedSchemas(uri)).length === 0 && !(await client.features.schema.declared())) return [];
  const span = await client.features.outline.spanOf(heldChanges ? address.slice(0, -1) : address);
  const position = heldChanges
    ? insideBracket(text, rangesOf(span).whole)
    : completionPosition(text, rangesOf(span), part);
  const offers = (await completionsAt(uri, position)).flatMap((item) => {
    if ((item.kind === vscode.CompletionItemKind.Property) !== (part === 'key')) return [];
    const offer = (part === 'key' ? keyOffer : valueOffer)(insertionOf(item));
    return offer ? [{ ...offer, note: noteOf(item), isDefault: part === 'value' && Boolean(remarkOf(item)) }] : [];
  });
  const distinct = [...new Map(offers.map((offer) => [`${offer.isJson} ${offer.text}`, offer])).values()];
  const notes = new Map<string | undefined, number>();
  for (const { note } of distinct) notes.set(note, (notes.get(note) ?? 0) + 1);
  // What several values share is the description of their member.
  return distinct.map((offer) =>
    part === 'value' && notes.get(offer.note) !== 1 ? { ...offer, note: undefined } : offer,
  );
}
