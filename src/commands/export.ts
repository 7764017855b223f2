import * as fs from 'node:fs/promises';
import * as os from 'node:os';
import * as path from 'node:path';
import * as vscode from 'vscode';
import {
  CombinedLogs,
  type DocumentClient,
  Failure,
  type FeatureCalls,
  formatCount,
  oneLine,
  type ExportOutcome,
  plural,
  type ExportScope,
  shorten,
  type TaskOptions,
} from '../core/host';
import { CombinedDocument } from '../editor/derived/combined-document';
import { isUntitled, nameOf } from '../workbench/files';
import { escapeMarkup, withProgress } from '../workbench/messages';
import { pickOne } from '../workbench/prompts';
import { allForms, type FormChoice, ORIGINAL_LINES, PATH_FORMS, pickForm, TABLE_FORMS, xmlForms } from './export-forms';
import type { Commands, CommandContext, CommandContexts } from './context';

/** The export commands: they ask what to export, in which format and to which file, and the core writes it. */

/** Asks where to write, after a warning if the source is damaged. The suggested name is the source's, with `ending`. */
async function chooseTarget(
  client: DocumentClient,
  source: vscode.Uri,
  ending: string,
): Promise<vscode.Uri | undefined> {
  await vscode.window.withProgress({ location: vscode.ProgressLocation.Window, title: 'Reading' }, () =>
    client.read.whenIndexed(),
  );
  const { errors, isDamaged } = client.status;
  if (isDamaged) {
    const detail = `The file has ${errors > 0 ? plural(errors, 'error') : 'an unfinished last line'}. The export will hold only what could be read, as the tree shows it.`;
    if (
      !(await vscode.window.showWarningMessage(
        'This export will be partial.',
        { modal: true, detail },
        'Export Anyway',
      ))
    )
      return undefined;
  }
  const isWritable = !isUntitled(source) && vscode.workspace.fs.isWritableFileSystem(source.scheme);
  const folder = isWritable
    ? vscode.Uri.joinPath(source, '..')
    : (vscode.workspace.workspaceFolders?.[0].uri ?? vscode.Uri.file(os.homedir()));
  const name = `${nameOf(source).replace(/\.[^.]*$/, '')}.${ending}`;
  return vscode.window.showSaveDialog({
    title: 'Export',
    saveLabel: 'Export',
    defaultUri: vscode.Uri.joinPath(folder, name),
  });
}

/** The core writes only to local paths, so for another file system this writes a temporary file and copies it. */
async function writeViaLocalFile<Result>(
  target: vscode.Uri,
  write: (file: string) => Promise<Result>,
): Promise<Result> {
  if (target.scheme === 'file') return write(target.fsPath);
  const folder = await fs.mkdtemp(path.join(os.tmpdir(), 'nested-tree-'));
  try {
    const result = await write(path.join(folder, 'export'));
    await vscode.workspace.fs.copy(vscode.Uri.file(path.join(folder, 'export')), target, { overwrite: true });
    return result;
  } finally {
    await fs.rm(folder, { recursive: true, force: true });
  }
}

/** Asks for a file, writes it, and says how many of `noun` it has. */
export async function exportWith(
  { client, uri, tab }: CommandContext,
  ending: string,
  noun: string,
  write: (features: FeatureCalls, file: string, options: TaskOptions) => Promise<ExportOutcome>,
): Promise<void> {
  const target = await chooseTarget(client, uri, ending);
  if (!target) return;
  await tab?.document.prepareToWrite?.(target);
  const { count, warnings } = await writeViaLocalFile(target, (file) =>
    withProgress(`Exporting ${nameOf(target)}`, (options) =>
      write(client.featuresFor({ ...options, view: tab?.id }), file, options),
    ),
  );
  void reportExport(
    target,
    `Exported ${nameOf(target)}${count === undefined ? '' : ` with ${plural(count, noun, noun === 'entry' ? 'entries' : undefined)}`}.`,
    warnings,
  );
}

/** False if there is nothing to write, and the user does not want an empty file. */
async function confirmIfEmpty({ client, tab }: CommandContext, scope: ExportScope): Promise<boolean> {
  if (!tab || !('result' in scope || 'table' in scope)) return true;
  const { rows, matches } = await withProgress('Searching', () => client.featuresFor({ view: tab.id }).result.totals());
  const { result, find } = await tab.act([]);
  if (('result' in scope && find && !result?.conditions.length ? matches : rows) > 0) return true;
  const options = { modal: true, detail: 'The file would be empty.' };
  return (await vscode.window.showWarningMessage('The result has no records.', options, 'Export Anyway')) !== undefined;
}

function logsOf({ tab }: CommandContext): CombinedLogs | undefined {
  const combined = tab?.document instanceof CombinedDocument ? tab.document.combined : undefined;
  return combined instanceof CombinedLogs ? combined : undefined;
}

export function exportTo(
  context: CommandContext,
  scope: ExportScope,
  form: FormChoice['form'],
  ending: string,
): Promise<void> {
  if (form === 'lines')
    return exportWith(context, ending, 'entry', (_, file, options) =>
      (logsOf(context) as CombinedLogs).exportLines(scope, file, { ...options, view: context.tab?.id }),
    );
  return exportWith(context, ending, typeof form === 'string' ? 'path' : 'record', (features, file) =>
    typeof form === 'string' ? features.export.paths(form, file) : features.export.write(scope, form, file),
  );
}

async function reportExport(target: vscode.Uri, done: string, warnings: string[]): Promise<void> {
  const answer = await (warnings.length === 0
    ? vscode.window.showInformationMessage(escapeMarkup(done), 'Open')
    : vscode.window.showWarningMessage(
        escapeMarkup(`${done} ${oneLine(shorten(warnings[0], 300))}`),
        'Open',
        ...(warnings.length > 1 ? ['All Warnings'] : []),
      ));
  if (answer === 'Open') await vscode.commands.executeCommand('vscode.open', target);
  else if (answer)
    await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ content: warnings.join('\n') }));
}

type ScopeChoice = vscode.QuickPickItem & { scope: ExportScope };

/** The parts of the document that can be exported, with what the tab shows first. */
async function scopesOf({ client, focus, selected, tab }: CommandContext): Promise<ScopeChoice[]> {
  const { columns } = (await tab?.webview.visibleState()) ?? {};
  const { find, result: status } = (await tab?.act([])) ?? {};
  const narrowing = status !== undefined && status.conditions.length > 0;
  const shown = columns?.filter(({ isShown }) => isShown).map(({ id }) => id);
  const path = escapeMarkup(oneLine(shorten(await client.read.pathOf(focus, 'display'), 200)));
  const table = shown && {
    label: 'Table',
    description: `its rows in their order, and ${plural(shown.length, 'column')}`,
    scope: { table: shown },
  };
  const result = (find || narrowing) &&
    !find?.error && {
      label: 'Result',
      description: narrowing
        ? `${plural(status.total, 'record')}${status.state === 'done' ? '' : ' so far'}, each whole`
        : 'the matches',
      scope: { result: true as const },
    };
  const selection =
    selected.length > 1
      ? { label: 'Selected nodes', description: formatCount(selected.length), scope: { nodes: selected } }
      : focus.length > 0 && { label: 'Selected node', description: path, scope: { root: focus } };
  const whole = { label: 'Whole document', scope: { root: [] } };
  return [
    table,
    narrowing && result,
    selected.length > 1 && selection,
    whole,
    !narrowing && result,
    selected.length < 2 && selection,
  ].flatMap((each) => each || []);
}

export function exportCommands(contexts: CommandContexts): Commands {
  const exporting =
    (title: string, only?: 'xml' | 'result'): Commands[string] =>
    (argument) =>
      contexts.use(argument, async (context) => {
        // A row's menu exports that row.
        const isFromRow = (argument as { webviewSection?: string } | undefined)?.webviewSection === 'row';
        const scopes = (await scopesOf(context)).filter(({ scope }) => {
          if (only === 'result') return 'result' in scope;
          if ('table' in scope) return only !== 'xml';
          return (
            !isFromRow || 'nodes' in scope || ('root' in scope && scope.root.toString() === context.focus.toString())
          );
        });
        if (scopes.length === 0) throw new Failure('There is no search. Start one with Find.');
        const picked =
          scopes.length === 1 ? scopes[0] : await pickOne(scopes, { title, placeHolder: 'What to export' });
        if (!picked || !(await confirmIfEmpty(context, picked.scope))) return;
        const { scope } = picked;
        const { format } = context.client.status;
        const forms =
          only === 'xml'
            ? xmlForms(format)
            : 'table' in scope
              ? TABLE_FORMS
              : [...allForms(format), ...('result' in scope ? PATH_FORMS : [])];
        const choice = await pickForm(title, logsOf(context) && only !== 'xml' ? [ORIGINAL_LINES, ...forms] : forms);
        if (choice) await exportTo(context, scope, choice.form, choice.ending);
      });
  return {
    exportXml: exporting('Export as XML', 'xml'),
    export: exporting('Export'),
    exportResults: exporting('Export Results', 'result'),
  };
}
