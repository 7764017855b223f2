import * as vscode from 'vscode';
import {
  type Address,
  JQ_IN_RECORD,
  type Notation,
  NOTATION_NAMES,
  NOTATIONS,
  oneLine,
  shorten,
  type Target,
} from '../core/host';
import { copyText, escapeMarkup } from '../workbench/messages';
import { pickOne } from '../workbench/prompts';
import type { Commands, CommandContext, CommandContexts } from './context';

/** The commands that copy the selected nodes' paths, keys or values as text. `clipboard.ts` copies whole nodes. */

/** What a link in a hover passes. */
interface HoverLink {
  notation: Notation;
  textUri: string;
  address: Address;
}

const COMMAND_NAMES: Record<Notation, string> = {
  pointer: 'copyPointer',
  jsonpath: 'copyJsonPath',
  jq: 'copyJqPath',
  javascript: 'copyJavaScriptPath',
  indices: 'copyIndices',
  nlf: 'copyPathname',
};

/** Copies one line for each selected node. */
async function copyEach(
  { selected }: CommandContext,
  what: string,
  textOf: (target: Target) => Promise<string>,
): Promise<void> {
  const texts: string[] = [];
  for (const target of selected) texts.push(await textOf(target));
  await copyText(texts.join('\n'), what);
}

function copyPaths(context: CommandContext, notation: Notation | 'jq-in-record'): Promise<void> {
  return copyEach(context, 'the path', (target) => context.client.read.pathOf(target, notation));
}

async function pickPath(context: CommandContext): Promise<void> {
  const { client, focus } = context;
  const { format } = client.status;
  // Any notation can name any node, so a format that has one of its own is offered all, its own first.
  const notations = format.shownNotation === 'jsonpath' ? format.notations : NOTATIONS.toReversed();
  const hasRecords =
    focus.length > 0 && (await client.read.pathOf(focus, 'jq-in-record')) !== (await client.read.pathOf(focus, 'jq'));
  const offered = notations.flatMap((each) =>
    each === 'jq' && hasRecords ? ([each, 'jq-in-record'] as const) : [each],
  );
  const items = offered.map(async (notation) => ({
    notation,
    label: notation === 'jq-in-record' ? JQ_IN_RECORD : NOTATION_NAMES[notation],
    description: escapeMarkup(oneLine(shorten(await client.read.pathOf(focus, notation), 200))),
  }));
  const picked = await pickOne(await Promise.all(items), { title: 'Copy Path' });
  if (picked) await copyPaths(context, picked.notation);
}

export function copyCommands(contexts: CommandContexts): Commands {
  return {
    ...Object.fromEntries(
      NOTATIONS.map((notation) => [
        COMMAND_NAMES[notation],
        contexts.anywhere((context) => copyPaths(context, notation)),
      ]),
    ),
    copyJqPathInRecord: contexts.anywhere((context) => copyPaths(context, 'jq-in-record')),
    copyValue: contexts.anywhere((context) =>
      copyEach(context, 'the value', (target) => context.client.read.valueText(target)),
    ),
    copyKey: contexts.anywhere((context) =>
      copyEach(context, 'the key', (target) => context.client.read.label(target)),
    ),
    async copyPath(argument) {
      const link = argument as HoverLink | undefined;
      if (!link?.textUri) return contexts.use(argument, pickPath);
      const text = await vscode.workspace.openTextDocument(vscode.Uri.parse(link.textUri));
      await copyText(
        await contexts.clients.withText(text, ({ read }) => read.pathOf(link.address, link.notation)),
        'the path',
      );
    },
  };
}
