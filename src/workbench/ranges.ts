import * as vscode from 'vscode';
import type { TextSpan } from '../core/host';

/** Converts a node's span to ranges in a text editor: the whole node, and just its name. */
export function rangesOf({ start, nameEnd, end }: TextSpan): { whole: vscode.Range; name: vscode.Range } {
  const name = new vscode.Range(start.line, start.character, nameEnd.line, nameEnd.character);
  return { name, whole: name.union(new vscode.Range(start.line, start.character, end.line, end.character)) };
}
