import type * as vscode from 'vscode';
import { CommandContexts } from './commands/context';
import { registerCommands } from './commands/register';
import * as core from './core';
import { keepThreadWarm } from './core/host';
import { Editors } from './editor/editors';
import { registerEmbeddedFiles } from './language/embedded';
import { offerTreeForLargeFiles } from './editor/large-files';
import { markLogsWithJson } from './editor/logs';
import { TreeTabs } from './editor/tabs';
import { registerHover } from './language/hover';
import { registerListing } from './language/listing';
import { Models } from './language/models';
import { registerSymbols } from './language/symbols';
import { Outline } from './outline/outline';
import { Schemas } from './schema/schemas';

/** Other extensions get the same functions as dist/core.js has. */
export function activate(context: vscode.ExtensionContext): typeof core {
  keepThreadWarm();
  const tabs = new TreeTabs();
  const editors = new Editors(context, tabs);
  const models = new Models(tabs);
  const places = new CommandContexts(tabs, models, editors.arrivals, new Schemas(context.globalState));
  context.subscriptions.push(
    models,
    editors,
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
