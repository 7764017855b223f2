import * as fs from 'node:fs/promises';
import * as os from 'node:os';
import * as path from 'node:path';
import * as vscode from 'vscode';
import { type DocumentClient, type ExportForm, oneLine, plural, shorten, type Target } from '../core/host';
import { isUntitled, nameOf } from '../editor/subjects';
import { inert, withProgress } from '../messages';
import type { Commands, Place, Places } from './place';

type Choice = vscode.QuickPickItem & { form: ExportForm; ending: string };

const XML_CHOICES: Record<'data' | 'own', Choice[]> = {
  data: [
    { label: 'XML', description: 'readable: keys become elements', form: { format: 'xml' }, ending: 'xml' },
    {
      label: 'XML, W3C form',
      description: 'lossless, as XPath 3.1 json-to-xml',
      form: { format: 'xml-w3c' },
      ending: 'xml',
    },
  ],
  own: [
    { label: 'XML', description: 'payloads as Base64', form: { format: 'xml' }, ending: 'xml' },
    {
      label: 'XML, hexadecimal',
      description: 'payloads as hex digits',
      form: { format: 'xml', payloads: 'hex' },
      ending: 'xml',
    },
  ],
};
const OTHER_CHOICES: Choice[] = [
  { label: 'CSV', description: 'one line for each record', form: { format: 'csv' }, ending: 'csv' },
  { label: 'JSON', description: 'pretty', form: { format: 'json' }, ending: 'export.json' },
  {
    label: 'JSON, compact',
    description: 'without white space',
    form: { format: 'json', style: 'compact' },
    ending: 'export.json',
  },
  {
    label: 'JSON, ASCII',
    description: 'every other character escaped',
    form: { format: 'json', style: 'ascii' },
    ending: 'export.json',
  },
  { label: 'Indented text', description: 'one line for each node', form: { format: 'text' }, ending: 'txt' },
];

/** Asks where to write, after warning if the source is damaged. `ending` replaces that of the source's name. */
export async function chooseTarget(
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

/** The core streams to paths only, so another file system gets a finished copy. */
export async function writeThrough<Result>(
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

export async function exportTo({ client, uri }: Place, root: Target, form: ExportForm, ending: string): Promise<void> {
  const target = await chooseTarget(client, uri, ending);
  if (!target) return;
  const { warnings } = await writeThrough(target, (file) =>
    withProgress(`Exporting ${nameOf(target)}`, (options) =>
      client.featuresFor(options).export.write(root, form, file),
    ),
  );
  void announce(target, warnings);
}

async function announce(target: vscode.Uri, warnings: string[]): Promise<void> {
  const done = `Exported ${nameOf(target)}.`;
  const answer = await (warnings.length === 0
    ? vscode.window.showInformationMessage(inert(done), 'Open')
    : vscode.window.showWarningMessage(
        inert(`${done} ${oneLine(shorten(warnings[0], 300))}`),
        'Open',
        ...(warnings.length > 1 ? ['All Warnings'] : []),
      ));
  if (answer === 'Open') await vscode.commands.executeCommand('vscode.open', target);
  else if (answer)
    await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ content: warnings.join('\n') }));
}

/** A row's menu exports that row. The palette asks, if anything but the root is selected. */
async function exportChosen(place: Place, title: string, choices: Choice[], isFromRow: boolean): Promise<void> {
  const { client, focus } = place;
  const path = await client.read.pathOf(focus, 'display');
  const choice = await vscode.window.showQuickPick(choices, { title, placeHolder: 'Format' });
  if (!choice) return;
  const scopes = [
    { label: 'Whole document', root: [] },
    { label: 'Selected node', description: inert(oneLine(shorten(path, 200))), root: focus },
  ];
  const scope =
    focus.length === 0 || isFromRow
      ? scopes[1]
      : await vscode.window.showQuickPick(scopes, { title, placeHolder: 'What to export' });
  if (scope) await exportTo(place, scope.root, choice.form, choice.ending);
}

export function exportCommands(places: Places): Commands {
  const exporting =
    (title: string, others: Choice[]): Commands[string] =>
    (argument) =>
      places.use(argument, (place) => {
        const isFromRow = (argument as { webviewSection?: string } | undefined)?.webviewSection === 'row';
        return exportChosen(
          place,
          title,
          [...XML_CHOICES[place.client.status.format.isData ? 'data' : 'own'], ...others],
          isFromRow,
        );
      });
  return { exportXml: exporting('Export as XML', []), export: exporting('Export', OTHER_CHOICES) };
}
