import { Failure } from '../../../basics/failure';
import { quoted } from '../../../basics/wording';
import type { SplicePart } from '../../../bytes/splices';
import type { Tree } from '../../../tree/format';
import { Kind, NO_NODE, type Node } from '../../../tree/kind';
import { parsePointer } from '../../../tree/paths/resolve';
import { member } from '../../../tree/relatives';
import { unindented } from '../../../tree/values/value-text';
import { withKey } from './structure';
import { layOut, type Style } from './style';

/** Reads and validates the operations of a JSON Patch (RFC 6902). */

/** `path` holds the tokens of the JSON Pointer `pathText`. `value` is a node of the patch's own tree. */
export type Operation = { path: string[]; pathText: string } & (
  | { op: 'remove' }
  | { op: 'test'; value: Node }
  | { op: 'add' | 'replace'; value: Node; json: string }
  | { op: 'copy' | 'move'; from: string[] }
);

export function readOperation(patch: Tree, operation: Node): Operation {
  const field = (name: string): Node => {
    const node = patch.kind(operation) === Kind.Object ? member(patch, operation, name) : NO_NODE;
    if (node === NO_NODE) throw new Failure(`It has no "${name}".`);
    return node;
  };
  const string = (name: string): string => {
    const node = field(name);
    if (patch.kind(node) !== Kind.String) throw new Failure(`Its "${name}" is not a string.`);
    return patch.text(node);
  };
  const pointer = (text: string): string[] => {
    const tokens = parsePointer(text);
    if (!tokens) throw new Failure(`${quoted(text)} is not a JSON Pointer.`);
    return tokens;
  };

  const op = string('op');
  const spelledPath = string('path');
  const path = pointer(spelledPath);
  if (op === 'remove') return { op, path, pathText: spelledPath };
  if (op === 'test') return { op, path, pathText: spelledPath, value: field('value') };
  if (op === 'copy' || op === 'move') return { op, path, pathText: spelledPath, from: pointer(string('from')) };
  if (op !== 'add' && op !== 'replace') throw new Failure(`${quoted(op)} is not an operation.`);
  const value = field('value');
  const { start, end } = patch.value(value);
  return { op, path, pathText: spelledPath, value, json: unindented(patch.bytes.text(start, end)) };
}

/** Returns a function that lays out JSON text as a new child, with an optional key, in the style of its destination. */
export function partsOfJson(json: string): (key: string | undefined, style: Style) => SplicePart[] {
  return (key, style) => withKey(key, [layOut(json, style)], style);
}
