import * as vscode from 'vscode';
import {
  type Address,
  Failure,
  hasCode,
  plural,
  type ReplaceOutcome,
  type Target,
  type TaskOptions,
  type TextPart,
} from '../core/host';
import { copyText, showFailure, withProgress } from '../workbench/messages';
import { type HostCalls, type Offer, type Preferences, WEBVIEW_COMMANDS } from '../protocol';
import { setting } from '../workbench/settings';
import { filesFitting, openSourceFile } from '../workbench/source-files';
import type { TreeTab } from './tab';
import { TextTreeDocument } from './text/document';

const PREFERENCES_KEY = 'preferences';
const DEFAULT_PREFERENCES: Preferences = { version: 1, inspector: true, texts: [], queries: [] };

function describeReplacement({ replaced, skipped, reason }: ReplaceOutcome): string {
  const done = `Replaced ${plural(replaced, 'occurrence')}.`;
  return skipped > 0 ? `${done} Left ${plural(skipped, 'key or value', 'keys or values')} unchanged. ${reason}` : done;
}

/**
 * Descriptions and completions from the schema of a view of text. `src/schema` implements this interface, so that the
 * editor need not know of schemas.
 */
export interface SchemaHints {
  descriptionOf(document: TextTreeDocument, target: Target): Promise<string | undefined>;
  /** The keys or the values that the schema allows at a node. */
  offersFor(document: TextTreeDocument, address: Address, part: TextPart): Promise<Offer[]>;
}

/** Implements the calls that a tab's webview makes to the extension host. `HostCalls` documents each. */
export function hostCalls(tab: TreeTab, memento: vscode.Memento, hints: SchemaHints, onReady: () => void): HostCalls {
  const { id, document, editing, field } = tab;
  const { client } = document;
  const { view, change } = client;
  /** The document, if it is a view of text and the core has that text as it is now. */
  const caughtUpText = async (): Promise<TextTreeDocument | undefined> =>
    document instanceof TextTreeDocument && (await document.queue.run(() => document.isCaughtUp))
      ? document
      : undefined;
  let releaseRecords = (): void => undefined;
  tab.panel.onDidDispose(() => releaseRecords());
  return {
    async ready(saved) {
      releaseRecords();
      await view.open(id, setting('expandLevels'), saved ?? tab.inheritedView);
      onReady();
      const stored = memento.get<Preferences>(PREFERENCES_KEY);
      return { state: document.state, preferences: stored?.version === 1 ? stored : DEFAULT_PREFERENCES, tab: id };
    },
    act: (actions, revision) =>
      tab.act(actions, revision).catch((error: unknown) => {
        if (hasCode(error, 'file-changed')) document.sync();
        throw error;
      }),
    saveView: () => view.save(id),
    savePreferences: (preferences) => void memento.update(PREFERENCES_KEY, preferences),
    async run(command, again) {
      if (!WEBVIEW_COMMANDS.includes(command)) throw new Failure(`The tree cannot run ${command}.`);
      await vscode.commands.executeCommand(`nestedTree.${command}`, { nestedTreeTab: id, again });
    },
    copyText: (text) => copyText(text, 'to the clipboard'),

    callFeature(feature, name, values, progressTitle) {
      // Restore undefined, since JSON has turned each omitted argument into null.
      const given = values.map((value) => value ?? undefined);
      const call = (options: TaskOptions): Promise<unknown> =>
        client.callFeature({ ...options, view: id, isWebview: true }, feature, name, given);
      return progressTitle ? withProgress(progressTitle, call) : call({});
    },

    async describe(target) {
      const text = await caughtUpText();
      return text?.matchesText ? hints.descriptionOf(text, target) : undefined;
    },
    async offers() {
      const [text, { editedPart }] = [await caughtUpText(), field];
      return text && editedPart ? hints.offersFor(text, editedPart.address, editedPart.part) : [];
    },

    holdRecords(isHeld) {
      releaseRecords();
      if (!isHeld) return;
      const released = new Promise<void>((resolve) => (releaseRecords = resolve));
      void document.whileStill(() => released);
    },
    async findSourceFiles(paths) {
      const found = await Promise.all(paths.map(filesFitting));
      return paths.flatMap((path, index): [string, string][] => {
        const names = found[index].map((file) => vscode.workspace.asRelativePath(file));
        return names.length > 0 ? [[path, names.join(' or ')]] : [];
      });
    },
    openSourceFile: (place) => openSourceFile(place).catch(showFailure),

    openField: async (target, part) => field.open(await view.addressOf(id, target), part),
    setFieldText: (text) => field.setText(text),
    checkField: (text) => field.check(text),
    flushField: () => field.flush(),
    commitField: (text, options) => field.commit(text, options),
    cancelField: () => field.cancel(),
    async undoOrRedo(direction) {
      await tab.activate();
      await editing.undoOrRedo(direction);
    },
    edit: (edit, targets) => tab.edit(edit, targets ?? undefined),
    async fillCell(record, column, text) {
      const address = await view.addressOf(id, record);
      await tab.edit(await client.features.table.editOfGap(column, text), [address]);
    },
    async drop(target, placement) {
      const selected = (await view.selection(id))?.nodes ?? [];
      await tab.edit({ type: 'move', placement, keyPrefix: setting('newKeyPrefix') }, [...selected, target]);
    },
    async replace(text, replacesAll) {
      let summary = '';
      await editing.perform(replacesAll ? 'Replace All' : 'Replace', async () => {
        const outcome = await editing.inTask('Replacing', (task) => change.replace(task, id, text, replacesAll));
        summary = describeReplacement(outcome);
        return outcome.changed;
      });
      return summary;
    },
  };
}
