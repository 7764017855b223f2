import * as path from 'node:path';
import * as vscode from 'vscode';
import {
  type ChosenMembers,
  type Combined,
  CombinedLogs,
  combineShards,
  commonFolder,
  Derivation,
  type DocumentClient,
  Failure,
  formatCount,
  inOrderOfNames,
  type StoredProgram,
  type TaskOptions,
} from '../../core/host';
import { nameOf, readOptionsFor } from '../../workbench/files';

/**
 * A recipe says how to make a derived document from its sources. It is the query of the document's URI, so VS Code stores it with
 * the tab, and the document is made again after a reload. A new kind of derived document is a new producer here.
 */

export const DERIVED_SCHEME = 'nested-tree-derived';

export interface JqRecipe {
  version: 1;
  producer: 'jq';
  /** The source's URI, which may be that of another derived document. */
  source: string;
  jq: StoredProgram;
}

export interface FilesRecipe {
  version: 1;
  producer: 'logs' | 'shards';
  /** A path on disk, and the chosen files and folders as paths from there. An empty one is the folder itself. */
  folder: string;
  names: string[];
  members?: ChosenMembers;
}

export type Recipe = JqRecipe | FilesRecipe;

/** Lends the core's document for a file, with any unsaved edits. */
export interface SourceClients {
  withFile<Result>(uri: vscode.Uri, use: (client: DocumentClient) => Promise<Result>): Promise<Result>;
}

export function isDerived(uri: vscode.Uri): boolean {
  return uri.scheme === DERIVED_SCHEME;
}

export function filesRecipe(producer: FilesRecipe['producer'], files: readonly vscode.Uri[]): FilesRecipe {
  if (files.some(({ scheme }) => scheme !== 'file'))
    throw new Failure('This works only on files that are saved on a disk.');
  const paths = inOrderOfNames(files.map(({ fsPath }) => fsPath));
  const folder = commonFolder(paths);
  return { version: 1, producer, folder, names: paths.map((each) => path.relative(folder, each)) };
}

export function filesOfRecipe({ folder, names }: FilesRecipe): string[] {
  return names.map((name) => path.resolve(folder, name));
}

function nameOfDerived(recipe: Recipe): string {
  if (recipe.producer === 'jq') {
    const stem = nameOf(sourceOfRecipe(recipe)).replace(/(\.[^.]*)?(\.gz|\.zst)?$/, '');
    return `${stem} (jq).${recipe.jq.input === 'each' ? 'jsonl' : 'json'}`;
  }
  const [first, ...others] = filesOfRecipe(recipe);
  const files = path.basename(first) + (others.length > 0 ? ` +${formatCount(others.length)}` : '');
  return `${files} (${recipe.producer === 'logs' ? 'log' : 'all'}).jsonl`;
}

export function derivedUri(recipe: Recipe): vscode.Uri {
  return vscode.Uri.from({ scheme: DERIVED_SCHEME, path: `/${nameOfDerived(recipe)}`, query: JSON.stringify(recipe) });
}

export function recipeOf(uri: vscode.Uri): Recipe {
  const recipe = JSON.parse(uri.query) as Recipe;
  if (recipe.version !== 1 || !['jq', 'logs', 'shards'].includes(recipe.producer))
    throw new Failure('This tab was made by a later version of Nested Tree.');
  return recipe;
}

export function sourceOfRecipe({ source }: JqRecipe): vscode.Uri {
  return vscode.Uri.parse(source);
}

/** Runs a recipe's program on the core's document for its source. */
export function derive({ jq }: JqRecipe, source: DocumentClient, options: TaskOptions): Promise<Derivation> {
  return Derivation.make((files) => source.featuresFor(options).jq.derive(jq, files));
}

/** What fills a client's document from a recipe's files, once it is told to read. */
export function combine(recipe: FilesRecipe, client: DocumentClient): Combined {
  const [paths, options] = [filesOfRecipe(recipe), readOptionsFor(vscode.Uri.file(recipe.folder))];
  return recipe.producer === 'logs'
    ? new CombinedLogs(client, paths, recipe.members ?? {}, options)
    : combineShards(client, paths, options);
}
