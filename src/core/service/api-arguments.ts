import * as path from 'node:path';
import { Failure } from '../basics/failure';
import { absolutePath } from '../bytes/writing/file-paths';
import { EXPORT_FORMATS, type ExportForm } from '../features/export/form';
import type { JqOptions, JqProgram } from '../features/jq/run/request';
import { type ChosenMembers, type Role, ROLES } from '../features/logs/entry';
import { jsonOfValue } from '../features/schema/json';
import type { SchemaRequest, SchemaSource } from '../features/schema/load';
import type { TextSearch } from '../features/search/request';
import { type Address, KIND_NAMES } from '../tree/kind';
import { SEARCH_PARTS } from '../tree/traits';

/** Validates the arguments that scripts pass to the public API (`core/index.ts`), which may not be type-checked. */

export function checkAddress(address: Address): Address {
  if (Array.isArray(address) && address.every((index) => typeof index === 'number')) return address as Address;
  throw new Failure('An address is an array of child indices, such as [0, 2]. findPath turns a path into one.');
}

export function checkOneOf<Choice extends string>(name: string, value: Choice, choices: readonly Choice[]): Choice {
  if (choices.includes(value)) return value;
  throw new Failure(`"${value}" is no ${name}. There are ${choices.join(', ')}.`);
}

export function checkText(name: string, value: string): string {
  if (typeof value === 'string') return value;
  throw new Failure(`The ${name} must be a string.`);
}

export function checkPaths(files: string[]): string[] {
  if (!Array.isArray(files) || files.length === 0)
    throw new Failure('The files must be an array of at least one path.');
  const paths = files.map((file) => absolutePath(checkText('path of a file', file)));
  // One file must have one spelling. Behind a symbolic link, `..` leads elsewhere than its text says, so that stays.
  return paths.map((each) => (each.split(path.sep).includes('..') ? each : path.resolve(each)));
}

export function checkMembers(members: ChosenMembers = {}): ChosenMembers {
  for (const [role, name] of Object.entries(members)) {
    checkOneOf('member of an entry to choose', role as Role, ROLES);
    checkText(`name of the ${role}`, name ?? '');
  }
  return members;
}

export function checkSearch(options: TextSearch): void {
  checkText('text of a search', options?.text);
  const { within = 'all', kind = 'null', scope = 'document', order = 'preorder' } = options;
  checkOneOf('part to search', within, SEARCH_PARTS);
  checkOneOf('kind', kind, KIND_NAMES);
  checkOneOf('scope', scope, ['document', 'subtree', 'ancestors', 'node']);
  checkOneOf('order', order, ['preorder', 'postorder', 'breadth-first']);
}

export function checkExport(form: ExportForm): void {
  checkOneOf('export format', form?.format, EXPORT_FORMATS);
  checkText('name of the root', form.rootName ?? '');
  checkOneOf('style', form.style ?? 'pretty', ['pretty', 'compact', 'ascii']);
  checkOneOf('form of payloads', form.payloads ?? 'base64', ['base64', 'hex']);
}

export function checkLimit(limit: number): number {
  if (limit === Infinity || (Number.isInteger(limit) && limit >= 0)) return limit;
  throw new Failure('The limit must be a whole number that is not negative.');
}

/** A replacer for JSON.stringify, which would silently write NaN as null. */
function refuseNonJson(_: string, value: unknown): unknown {
  if (typeof value === 'bigint') throw new Failure('A BigInt can be a variable itself, but not a part of one.');
  if (typeof value === 'number' && !Number.isFinite(value)) throw new Failure(`JSON has no ${value}.`);
  return value;
}

/** Serializes a patch, and refuses values that JSON cannot hold. */
export function patchText(operations: unknown): string {
  if (typeof operations === 'string') return operations;
  return JSON.stringify(operations ?? null, (key, value: unknown) => {
    if (typeof value === 'bigint') throw new Failure('To keep the digits of a BigInt, pass the patch as JSON text.');
    return refuseNonJson(key, value);
  });
}

export function jqProgram(program: string, options: JqOptions | undefined): JqProgram {
  const { slurp = false, nullInput = false, variables = {} } = options ?? {};
  if (typeof slurp !== 'boolean' || typeof nullInput !== 'boolean')
    throw new Failure('The options "slurp" and "nullInput" must be true or false.');
  const textOf = ([name, value]: [string, unknown]): [string, string] => {
    const json =
      typeof value === 'bigint' ? String(value) : (JSON.stringify(value, refuseNonJson) as string | undefined);
    if (json === undefined) throw new Failure(`The variable ${name} has no value that JSON can hold.`);
    return [name, json];
  };
  return {
    program: checkText('program', program),
    slurp,
    nullInput,
    variables: Object.fromEntries(Object.entries(variables).map(textOf)),
  };
}

export function schemaRequest(
  schema: unknown,
  options?: { schemas?: Record<string, unknown>; formats?: unknown },
): SchemaRequest {
  const formats = options?.formats ?? false;
  if (typeof formats !== 'boolean') throw new Failure('The option "formats" must be true or false.');
  const sourceOf = (given: unknown): SchemaSource =>
    typeof given === 'string' ? { subject: { name: absolutePath(given) } } : { value: jsonOfValue(given ?? null) };
  const supplied = Object.entries(options?.schemas ?? {});
  return { source: sourceOf(schema), supplied: supplied.map(([uri, given]) => [uri, sourceOf(given)]), formats };
}
