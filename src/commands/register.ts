import * as vscode from 'vscode';
import { showFailure } from '../workbench/messages';
import { bulkCommands } from './bulk';
import { clipboardCommands } from './clipboard';
import { copyCommands } from './copy';
import { editCommands } from './edit';
import { exportCommands } from './export';
import { fileCommands } from './file';
import { findCommands } from './find';
import { jsonCommands } from './formats/json';
import { nlfCommands } from './formats/nlf';
import { insightCommands } from './insight';
import { linkCommands } from './links';
import { navigateCommands } from './navigate';
import { openCommands } from './open';
import type { CommandContexts } from './context';
import { resultCommands } from './result';
import { schemaCommands } from './schema';
import { startCommands } from './start';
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
  insightCommands,
  tableCommands,
  resultCommands,
  bulkCommands,
  schemaCommands,
  startCommands,
  linkCommands,
];

export function registerCommands(places: CommandContexts): vscode.Disposable {
  const commands = GROUPS.flatMap((group) => Object.entries(group(places)));
  return vscode.Disposable.from(
    ...commands.map(([name, run]) =>
      vscode.commands.registerCommand(`nestedTree.${name}`, (argument?: unknown) =>
        run(argument).then(() => undefined, showFailure),
      ),
    ),
  );
}
