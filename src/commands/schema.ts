import * as vscode from 'vscode';
import { Failure, hasCode, messageOf } from '../core/host';
import type { TreeTab } from '../editor/tab';
import { escapeMarkup } from '../workbench/messages';
import type { SchemaChoice } from '../schema/choice';
import type { Commands, CommandContexts } from './context';

/** The commands that start and stop validation with a JSON Schema. `schema/schemas.ts` does the work. */
export function schemaCommands(contexts: CommandContexts): Commands {
  const { schemas } = contexts;
  const validate = async ({ document, webview, client }: TreeTab, choice?: SchemaChoice): Promise<boolean> => {
    if (!choice || !(await schemas.validate(document, choice))) return false;
    await webview.showReport.asEvent({ type: 'validation', revision: client.status.revision });
    return true;
  };
  const choose = async (tab: TreeTab, choice?: SchemaChoice): Promise<void> => {
    if (choice && (await validate(tab, choice))) await schemas.remember(tab.document, choice);
  };
  const inJson = (run: (tab: TreeTab) => Promise<unknown>): Commands[string] =>
    contexts.inTree((tab) => {
      const { isData, title } = tab.client.status.format;
      if (!isData) throw new Failure(`${title} cannot be validated with a JSON Schema.`);
      return run(tab);
    });
  return {
    validate: inJson(async (tab) => {
      const known = await schemas.find(tab.document);
      if (!known) return choose(tab, await schemas.ask(tab.document));
      try {
        return await validate(tab, known);
      } catch (error) {
        if (hasCode(error, 'cancelled')) return;
        const answer = await vscode.window.showErrorMessage(escapeMarkup(messageOf(error)), 'Choose Another Schema…');
        if (answer) await choose(tab, await schemas.ask(tab.document));
      }
    }),
    chooseSchema: inJson(async (tab) => choose(tab, await schemas.ask(tab.document))),
    validateWithShape: inJson((tab) => choose(tab, tab.shapeSchema)),
    stopValidating: contexts.inTree((tab) => schemas.stop(tab.document)),
  };
}
