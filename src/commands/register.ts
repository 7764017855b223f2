import * as vscode from 'vscode';
import { showFailure } from '../messages';
import { copyCommands } from './copy';
import { editCommands } from './edit';
import { exportCommands } from './export';
import { fileCommands } from './file';
import { findCommands } from './find';
import { insightCommands } from './insight';
import { navigateCommands } from './navigate';
import { nlfCommands } from './nlf';
import { openCommands } from './open';
import type { Places } from './place';

const GROUPS = [
  openCommands,
  fileCommands,
  navigateCommands,
  findCommands,
  copyCommands,
  exportCommands,
  editCommands,
  nlfCommands,
  insightCommands,
];

export function registerCommands(places: Places): vscode.Disposable {
  const commands = GROUPS.flatMap((group) => Object.entries(group(places)));
  return vscode.Disposable.from(
    ...commands.map(([name, run]) =>
      vscode.commands.registerCommand(`nestedTree.${name}`, (argument?: unknown) =>
        run(argument).then(() => undefined, showFailure),
      ),
    ),
  );
}
