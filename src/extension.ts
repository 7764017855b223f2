import * as vscode from 'vscode';
import { CommandContexts } from './commands/context';
import { registerCommands } from './commands/register';
import * as core from './core';
import { Editors } from './editor/editors';
import { registerEmbeddedFiles } from './language/embedded';
import { offerTreeForLargeFiles } from './editor/large-files';
import { markLogsWithJson } from './editor/logs';
import { TreeTabs } from './editor/tabs';
import { TextTreeDocument } from './editor/text/document';
import { warmUpOnFirstFile } from './editor/warm-up';
import { publishProblems } from './language/diagnostics';
import { registerHover } from './language/hover';
import { registerListing } from './language/listing';
import { ClientCache } from './language/client-cache';
import { registerSymbols } from './language/symbols';
import { Outline } from './outline/outline';
import { descriptionOf, offersFor, showDiagnostics } from './schema/json-service';
import { Schemas } from './schema/schemas';

/**
 * The extension's entry point: creates its parts and registers them with VS Code. Returns the API of dist/core.js, for
 * other extensions.
 */
export function activate(context: vscode.ExtensionContext): typeof core {
  const tabs = new TreeTabs();
  const clients = new ClientCache(tabs);
  const editors = new Editors(context, tabs, clients, { descriptionOf, offersFor });
  const problems = vscode.languages.createDiagnosticCollection('Nested Tree');
  const commandContexts = new CommandContexts(tabs, clients, editors.handovers, new Schemas(context.globalState));
  context.subscriptions.push(
    clients,
    editors,
    problems,
    editors.onDidCreateDocument((document) => {
      publishProblems(document, problems);
      if (document instanceof TextTreeDocument) showDiagnostics(document);
    }),
    warmUpOnFirstFile(),
    registerEmbeddedFiles(clients),
    registerListing(clients, tabs),
    registerSymbols(clients),
    registerHover(clients),
    registerCommands(commandContexts),
    offerTreeForLargeFiles(editors),
    markLogsWithJson(),
    new Outline(commandContexts),
  );
  return core;
}
