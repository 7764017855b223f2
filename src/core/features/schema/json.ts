import { Failure } from '../../basics/failure';
import { MAX_SCHEMA_DEPTH } from '../../basics/limits';
import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { children } from '../../tree/relatives';
import { membersOf } from '../../tree/values/equal';

/** The in-memory form of a schema document, with conversions from a script's value and from a tree, and to text. */

/** A JSON value that keeps every digit of a number, allows any key, and can be sent to another thread. */
export type Json = null | boolean | string | JsonNumber | Json[] | JsonObject;
export type JsonObject = Map<string, Json>;
export interface JsonNumber {
  spelled: string;
}

export function isJsonNumber(value: Json | undefined): value is JsonNumber {
  return typeof value === 'object' && value !== null && 'spelled' in value;
}

export function kindOfJson(value: Json): Kind {
  if (typeof value !== 'object') return typeof value === 'string' ? Kind.String : Kind.Boolean;
  return value === null
    ? Kind.Null
    : value instanceof Map
      ? Kind.Object
      : isJsonNumber(value)
        ? Kind.Number
        : Kind.Array;
}

function checkDepth(depth: number): void {
  if (depth <= MAX_SCHEMA_DEPTH) return;
  throw new Failure(`The schema holds itself, or is nested deeper than the limit of ${MAX_SCHEMA_DEPTH} levels.`);
}

/** Converts a JavaScript value that a script has passed to the API. A BigInt keeps its digits. */
export function jsonOfValue(value: unknown, depth = 0): Json {
  checkDepth(depth);
  if (value === null || typeof value === 'boolean' || typeof value === 'string') return value;
  if (typeof value === 'bigint' || Number.isFinite(value)) return { spelled: String(value) };
  if (Array.isArray(value)) return Array.from(value, (entry) => jsonOfValue(entry, depth + 1));
  if (typeof value !== 'object')
    throw new Failure(`The schema holds ${typeof value === 'number' ? value : typeof value}, which JSON lacks.`);
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return new Map(members.map(([key, member]) => [key, jsonOfValue(member, depth + 1)]));
}

export function jsonOfNode(tree: Tree, node: Node, depth = 0): Json {
  checkDepth(depth);
  const kind = tree.kind(node);
  if (kind === Kind.Array) return [...children(tree, node)].map((child) => jsonOfNode(tree, child, depth + 1));
  if (kind === Kind.Object)
    return new Map([...membersOf(tree, node)].map(([key, child]) => [key, jsonOfNode(tree, child, depth + 1)]));
  const text = tree.text(node);
  return kind === Kind.Number ? { spelled: text } : kind === Kind.String ? text : (JSON.parse(text) as boolean | null);
}

/** Formats a value on one line, for messages. */
export function formatJson(value: Json): string {
  if (isJsonNumber(value)) return value.spelled;
  if (Array.isArray(value)) return `[${value.map(formatJson).join(', ')}]`;
  if (!(value instanceof Map)) return JSON.stringify(value);
  return `{${[...value].map(([key, member]) => `${JSON.stringify(key)}: ${formatJson(member)}`).join(', ')}}`;
}
