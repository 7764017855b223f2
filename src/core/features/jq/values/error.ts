import { toJson } from './to-json';
import { typeOf, type Value } from './value';

/**
 * An error that a program can catch with `try`. It is no `Error`, since programs throw many and a stack trace is slow to
 * take. `position` is the offset in the program's text, and is filled in on the way up.
 */
export class JqError {
  position: number | undefined;

  constructor(readonly value: Value) {}
}

export function fail(message: Value): never {
  throw new JqError(message);
}

/** Gives an error its position, unless it has one. Returns the error, to be thrown on. */
export function locate(error: unknown, position: number): unknown {
  if (error instanceof JqError) error.position ??= position;
  return error;
}

const MAX_EXCERPT_BYTES = 29;

/** A value as JSON, cut as in jq's messages: `"very-long-long-long-long..."`. */
export function excerpt(value: Value): string {
  const json = toJson(value, MAX_EXCERPT_BYTES);
  if (Buffer.byteLength(json) <= MAX_EXCERPT_BYTES) return json;
  const closer = { '"': '"', '[': ']', '{': '}' }[json[0]] ?? '';
  const { read } = new TextEncoder().encodeInto(json, new Uint8Array(MAX_EXCERPT_BYTES - 3 - closer.length));
  return `${json.slice(0, read)}...${closer}`;
}

/** As in `number (12)`. */
export function describe(value: Value): string {
  return `${typeOf(value)} (${excerpt(value)})`;
}

/** Throws, for example, `number (12) cannot be negated`. */
export function failOn(value: Value, complaint: string): never {
  return fail(`${describe(value)} ${complaint}`);
}

export function failOnBoth(a: Value, b: Value, complaint: string): never {
  return fail(`${describe(a)} and ${describe(b)} ${complaint}`);
}
