import * as vscode from 'vscode';
import { showFailure } from '../workbench/messages';
import { bulkCommands } from './bulk';
import { clipboardCommands } from './clipboard';
import { combinedCommands } from './combined';
import { copyCommands } from './copy';
import { derivedCommands } from './derived';
import { editCommands } from './edit';
import { exportCommands } from './export';
import { fileCommands } from './file';
import { findCommands } from './find';
import { jqCommands } from './jq';
import { jsonCommands } from './formats/json';
import { nlfCommands } from './formats/nlf';
import { panelCommands } from './panel';
import { linkCommands } from './links';
import { navigateCommands } from './navigate';
import { openCommands } from './open';
import type { CommandContexts } from './context';
import { resultCommands } from './result';
import { schemaCommands } from './schema';
import { emptyFileCommands } from './empty-file';
import { tableCommands } from './table';

const GROUPS = [
  openCommands,
  fileCommands,
  navigateCommands,
  findCommands,
  copyCommands,
  exportCommands,
  editCommands,
  clipboardCommands,
  jsonCommands,
  nlfCommands,
  panelCommands,
  tableCommands,
  resultCommands,
  bulkCommands,
  jqCommands,
  derivedCommands,
  combinedCommands,
  schemaCommands,
  emptyFileCommands,
  linkCommands,
];

/**
 * Registers every group's commands as `nestedTree.<name>`, and shows their errors. package.json declares their titles.
 */
export function registerCommands(contexts: CommandContexts): vscode.Disposable {
  const commands = GROUPS.flatMap((group) => Object.entries(group(contexts)));
  return vscode.Disposable.from(
    ...commands.map(([name, run]) =>
      vscode.commands.registerCommand(`nestedTree.${name}`, (argument?: unknown, selected?: unknown) =>
        run(argument, selected).then(() => undefined, showFailure),
      ),
    ),
  );
}
