import * as vscode from 'vscode';
import type { Address, Diagnosis, Target, TextPart } from '../core/host';
import type { HostDocument } from '../editor/document';
import { isSameUri } from '../workbench/files';
import { coalesce } from '../workbench/watch';
import type { TextTreeDocument } from '../editor/text/document';
import { foreignDiagnostics, isAboutSyntax } from '../language/diagnostics';
import { COPY_COMMAND } from '../language/hover';
import { rangesOf } from '../workbench/ranges';
import type { Offer } from '../protocol';
import { associatedSchemas } from './associations';
import { markdownToText, snippetToText } from './plain-text';

/**
 * Gets diagnostics, descriptions and completions for a view of text from VS Code's language services, mainly its JSON
 * service, which knows the file's schema.
 */

/** Only rate-limits work: a burst of changes sends the diagnostics to the core once. */
const DIAGNOSTICS_DELAY_MS = 30;
const MAX_DIAGNOSES = 10_000;
const MAX_OFFERS = 2_000;

/** Keeps the diagnostics of a text on the rows of its tree. */
export function showDiagnostics(document: HostDocument): void {
  let hasSent = false;
  let isStale = true;
  const sendDiagnoses = (): Promise<void> =>
    document.queue.run(async () => {
      if (!isStale || !document.client.isOpen || !document.matchesText) return;
      isStale = false;
      const diagnoses = foreignDiagnostics(document.uri)
        // The tree reports syntax errors itself.
        .filter((each) => !isAboutSyntax(each) || document.problems.length === 0)
        .slice(0, MAX_DIAGNOSES)
        .map(({ range: { start }, severity, message }): Diagnosis => ({
          position: { line: start.line, character: start.character },
          severity: severity === vscode.DiagnosticSeverity.Error ? 'error' : 'warning',
          message,
        }));
      if (diagnoses.length > 0 || hasSent) await document.client.view.diagnose(diagnoses);
      hasSent = diagnoses.length > 0;
    });
  const update = coalesce(() => sendDiagnoses().catch(() => undefined), DIAGNOSTICS_DELAY_MS);
  const subscription = vscode.languages.onDidChangeDiagnostics(({ uris }) => {
    if (!uris.some((uri) => isSameUri(uri, document.uri))) return;
    isStale = true;
    update();
  });
  document.onDidChange(update);
  document.onDidDispose(() => void subscription.dispose());
}

/** The text of the hovers that other providers have for a node, which is usually its schema's description. */
export async function descriptionOf({ client, uri }: HostDocument, target: Target): Promise<string | undefined> {
  const { name } = rangesOf(await client.features.outline.spanOf(target));
  const hovers = await vscode.commands.executeCommand<vscode.Hover[]>('vscode.executeHoverProvider', uri, name.start);
  const texts = hovers
    .flatMap(({ contents }) => contents.map((content) => (typeof content === 'string' ? content : content.value)))
    .filter((text) => !text.includes(`command:${COPY_COMMAND}`));
  return markdownToText(texts.join('\n\n')).trim() || undefined;
}

async function completionsAt(uri: vscode.Uri, position: vscode.Position): Promise<vscode.CompletionItem[]> {
  const list = await vscode.commands.executeCommand<vscode.CompletionList>(
    'vscode.executeCompletionItemProvider',
    uri,
    position,
  );
  const { Text, Snippet } = vscode.CompletionItemKind;
  return list.items.filter(({ kind }) => kind !== undefined && kind !== Text && kind !== Snippet).slice(0, MAX_OFFERS);
}

function insertionOf({ insertText, label }: vscode.CompletionItem): string {
  const text = typeof insertText === 'object' ? snippetToText(insertText.value) : insertText;
  return (text ?? (typeof label === 'string' ? label : label.label)).replace(/,\s*$/, '').trim();
}

/** A completion's short detail text. Among values, the JSON service gives one only to the default. */
function detailOf({ label, detail }: vscode.CompletionItem): string | undefined {
  return detail ?? (typeof label === 'string' ? undefined : label.description);
}

function noteOf(item: vscode.CompletionItem): string | undefined {
  const { documentation } = item;
  const text = typeof documentation === 'object' ? markdownToText(documentation.value) : documentation;
  return (detailOf(item) ?? text ?? '').replace(/\s+/g, ' ').slice(0, 300) || undefined;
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
  const [, quotedKey, json = ''] = /^("(?:[^"\\]|\\.)*")(?:\s*:\s*([^]*))?$/.exec(member) ?? [];
  const key = parsed(quotedKey);
  return typeof key === 'string' ? { text: key, isJson: false, value: valueOffer(json) } : undefined;
}

function completionPosition(
  text: vscode.TextDocument,
  { name, whole }: ReturnType<typeof rangesOf>,
  part: TextPart,
): vscode.Position {
  const before = name.start.translate(0, -Math.min(1, name.start.character));
  // The service includes each key's default only when asked in the white space before a member.
  const hasSpace = /^\s$/.test(text.getText(new vscode.Range(before, name.start)));
  return part === 'value' ? whole.end : hasSpace ? before : name.start.translate(0, 1);
}

/**
 * The position just after a container's opening bracket. A held insertion is not in the text yet, so its completions
 * are requested there.
 */
function insideBracket(text: vscode.TextDocument, container: vscode.Range): vscode.Position {
  const lead = /^(?:"(?:[^"\\]|\\.)*"|[^[{"])*[[{]/.exec(text.getText(container))?.[0] ?? '';
  return text.positionAt(text.offsetAt(container.start) + lead.length);
}

/** The keys or the values that the schema allows at a node. */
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
    return offer ? [{ ...offer, note: noteOf(item), isDefault: part === 'value' && Boolean(detailOf(item)) }] : [];
  });
  const distinct = [...new Map(offers.map((offer) => [`${offer.isJson} ${offer.text}`, offer])).values()];
  const notes = new Map<string | undefined, number>();
  for (const { note } of distinct) notes.set(note, (notes.get(note) ?? 0) + 1);
  // A note that several values share describes their member and not the value, so it is dropped.
  return distinct.map((offer) =>
    part === 'value' && notes.get(offer.note) !== 1 ? { ...offer, note: undefined } : offer,
  );
}
