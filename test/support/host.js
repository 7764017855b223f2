// For tests that run inside the extension host.
const fs = require('node:fs');
const path = require('node:path');
const vscode = require('vscode');
const { expect } = require('./eventually');

const execute = (command, ...values) => vscode.commands.executeCommand(command, ...values);
const run = (name, ...values) => execute(`nestedTree.${name}`, ...values);
const activeTab = () => vscode.window.tabGroups.activeTabGroup.activeTab;

function write(name, content) {
  const file = path.join(vscode.workspace.workspaceFolders[0].uri.fsPath, name);
  fs.writeFileSync(file, content);
  return vscode.Uri.file(file);
}

/** What a copy command puts on the clipboard. */
async function copied(command) {
  await vscode.env.clipboard.writeText('nothing');
  await run(command);
  return vscode.env.clipboard.readText();
}

/** Opens a file as text, and then as a tree with the node at `marker` selected. */
async function openTreeAt(name, content, marker) {
  const uri = write(name, content);
  const editor = await vscode.window.showTextDocument(uri);
  const position = editor.document.positionAt(content.indexOf(marker));
  editor.selection = new vscode.Selection(position, position);
  await run('openAsTree');
  await expect(() => activeTab().input.viewType, /^nestedTree\./);
  return uri;
}

async function closeAll() {
  while (activeTab()) await execute('workbench.action.revertAndCloseActiveEditor');
  await execute('workbench.action.closeAllGroups');
}

async function withSetting(section, name, value, use) {
  const update = (to) => vscode.workspace.getConfiguration(section).update(name, to, vscode.ConfigurationTarget.Global);
  const before = vscode.workspace.getConfiguration(section).inspect(name).globalValue;
  await update(value);
  try {
    await use();
  } finally {
    await update(before);
  }
}

module.exports = { activeTab, closeAll, copied, execute, openTreeAt, run, withSetting, write };
