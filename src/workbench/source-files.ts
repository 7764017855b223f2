import * as vscode from 'vscode';
import type { CodePlace } from '../protocol';
import { escapeMarkup } from './messages';
import { pickOne } from './prompts';

/** Finds the files of the workspace that a stack trace names. Its paths are often those of a container or a build machine. */

const MAX_FILES_OF_ONE_NAME = 200;
/** Only rate-limits work: moving through the entries of a log searches the workspace for each name once in this time. */
const REMEMBERED_MS = 30_000;
/** A path through one of these is a library's, and must not lead to a file of the project that happens to end alike. */
const LIBRARY_FOLDERS = /^(node_modules|site-packages|dist-packages|vendor)$/;

const searches = new Map<string, Thenable<vscode.Uri[]>>();

function filesNamed(name: string): Thenable<vscode.Uri[]> {
  if (searches.size === 0) setTimeout(() => searches.clear(), REMEMBERED_MS).unref();
  const search = searches.get(name) ?? vscode.workspace.findFiles(`**/${name}`, undefined, MAX_FILES_OF_ONE_NAME);
  searches.set(name, search);
  return search;
}

const stepsOf = (path: string): string[] => path.split(/[\\/]/).filter((step) => !/^\.*$/.test(step));

/** How many of its last steps a mentioned path shares with a file. 0 if those are too few to make it the same file. */
function likeness(mentioned: string[], file: vscode.Uri): number {
  const own = stepsOf(file.path);
  let shared = 0;
  while (shared < mentioned.length && mentioned.at(-1 - shared) === own.at(-1 - shared)) shared++;
  if (mentioned.slice(0, -shared).some((step) => LIBRARY_FOLDERS.test(step))) return 0;
  const inWorkspace = stepsOf(vscode.workspace.asRelativePath(file, false)).length;
  return shared >= Math.min(2, mentioned.length, inWorkspace) ? shared : 0;
}

/** The files that fit a path best. There are several if the path is too short to tell them apart. */
export async function filesFitting(path: string): Promise<vscode.Uri[]> {
  const mentioned = stepsOf(path);
  const name = mentioned.at(-1) ?? '';
  if (!/^[\w.@~+-]+$/.test(name)) return [];
  const scored = (await filesNamed(name)).map((file) => ({ file, score: likeness(mentioned, file) }));
  const best = Math.max(1, ...scored.map(({ score }) => score));
  return scored.filter(({ score }) => score === best).map(({ file }) => file);
}

export async function openSourceFile({ path, line, column }: CodePlace): Promise<void> {
  const items = (await filesFitting(path)).map((file) => ({
    file,
    label: escapeMarkup(vscode.workspace.asRelativePath(file)),
  }));
  const picked = items.length > 1 ? await pickOne(items, { title: 'Several files have this name' }) : items.at(0);
  const position = new vscode.Position(Math.max(0, line - 1), Math.max(0, column - 1));
  if (picked)
    await vscode.window.showTextDocument(picked.file, {
      selection: new vscode.Range(position, position),
      preview: false,
    });
}
