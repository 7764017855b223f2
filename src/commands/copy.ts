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
import { copyText, inert } from '../workbench/messages';
import { pickOne } from '../workbench/prompts';
import type { Commands, CommandContext, CommandContexts } from './context';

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

/** One line for each selected node. */
async function copyEach(
  { selected }: CommandContext,
  what: string,
  textOf: (target: Target) => Promise<string>,
): Promise<void> {
  const texts: string[] = [];
  for (const target of selected) texts.push(await textOf(target));
  await copyText(texts.join('\n'), what);
}

function copyPaths(place: CommandContext, notation: Notation | 'jq-in-record'): Promise<void> {
  return copyEach(place, 'the path', (target) => place.client.read.pathOf(target, notation));
}

async function pickPath(place: CommandContext): Promise<void> {
  const { client, focus } = place;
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
    description: inert(oneLine(shorten(await client.read.pathOf(focus, notation), 200))),
  }));
  const picked = await pickOne(await Promise.all(items), { title: 'Copy Path' });
  if (picked) await copyPaths(place, picked.notation);
}

export function copyCommands(places: CommandContexts): Commands {
  return {
    ...Object.fromEntries(
      NOTATIONS.map((notation) => [COMMAND_NAMES[notation], places.anywhere((place) => copyPaths(place, notation))]),
    ),
    copyJqPathInRecord: places.anywhere((place) => copyPaths(place, 'jq-in-record')),
    copyValue: places.anywhere((place) =>
      copyEach(place, 'the value', (target) => place.client.read.valueText(target)),
    ),
    copyKey: places.anywhere((place) => copyEach(place, 'the key', (target) => place.client.read.label(target))),
    async copyPath(argument) {
      const link = argument as HoverLink | undefined;
      if (!link?.textUri) return places.use(argument, pickPath);
      const text = await vscode.workspace.openTextDocument(vscode.Uri.parse(link.textUri));
      await copyText(
        await places.models.withText(text, ({ read }) => read.pathOf(link.address, link.notation)),
        'the path',
      );
    },
  };
}
