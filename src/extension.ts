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
import { Models } from './language/models';
import { registerSymbols } from './language/symbols';
import { Outline } from './outline/outline';
import { descriptionOf, offersFor, showDiagnostics } from './schema/json-service';
import { Schemas } from './schema/schemas';

/** Other extensions get the same functions as dist/core.js has. */
export function activate(context: vscode.ExtensionContext): typeof core {
  const tabs = new TreeTabs();
  const editors = new Editors(context, tabs, { descriptionOf, offersFor });
  const problems = vscode.languages.createDiagnosticCollection('Nested Tree');
  const models = new Models(tabs);
  const places = new CommandContexts(tabs, models, editors.handovers, new Schemas(context.globalState));
  context.subscriptions.push(
    models,
    editors,
    problems,
    editors.onDidCreateDocument((document) => {
      publishProblems(document, problems);
      if (document instanceof TextTreeDocument) showDiagnostics(document);
    }),
    warmUpOnFirstFile(),
    registerEmbeddedFiles(models),
    registerListing(models, tabs),
    registerSymbols(models),
    registerHover(models),
    registerCommands(places),
    offerTreeForLargeFiles(editors),
    markLogsWithJson(),
    new Outline(places),
  );
  return core;
}
