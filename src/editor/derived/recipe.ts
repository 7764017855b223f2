import * as vscode from 'vscode';
import { Derivation, type DocumentClient, Failure, type StoredProgram, type TaskOptions } from '../../core/host';
import { nameOf } from '../../workbench/files';

/**
 * A recipe says how to make a derived document from its source. It is the query of the document's URI, so VS Code stores it with
 * the tab, and the document is made again after a reload. A new kind of derived document is a new producer here.
 */

export const DERIVED_SCHEME = 'nested-tree-derived';

export interface Recipe {
  version: 1;
  producer: 'jq';
  /** The source's URI, which may be that of another derived document. */
  source: string;
  jq: StoredProgram;
}

/** Lends the core's document for a file, with any unsaved edits. */
export interface SourceClients {
  withFile<Result>(uri: vscode.Uri, use: (client: DocumentClient) => Promise<Result>): Promise<Result>;
}

export function isDerived(uri: vscode.Uri): boolean {
  return uri.scheme === DERIVED_SCHEME;
}

export function derivedUri(recipe: Recipe): vscode.Uri {
  const stem = nameOf(sourceOfRecipe(recipe)).replace(/(\.[^.]*)?(\.gz|\.zst)?$/, '');
  const path = `/${stem} (jq).${recipe.jq.input === 'each' ? 'jsonl' : 'json'}`;
  return vscode.Uri.from({ scheme: DERIVED_SCHEME, path, query: JSON.stringify(recipe) });
}

export function recipeOf(uri: vscode.Uri): Recipe {
  const recipe = JSON.parse(uri.query) as Recipe;
  if (recipe.version !== 1) throw new Failure('This tab was made by a later version of Nested Tree.');
  return recipe;
}

export function sourceOfRecipe({ source }: Recipe): vscode.Uri {
  return vscode.Uri.parse(source);
}

/** Runs a recipe's producer on the core's document for its source. */
export function derive({ jq }: Recipe, source: DocumentClient, options: TaskOptions): Promise<Derivation> {
  return Derivation.make((files) => source.featuresFor(options).jq.derive(jq, files));
}
