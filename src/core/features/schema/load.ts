import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { Failure } from '../../basics/failure';
import { MAX_SCHEMA_BYTES } from '../../basics/limits';
import { formatCount, formatSize, oneLine } from '../../basics/wording';
import type { DocumentInput } from '../../bytes/document-input';
import type { Tree } from '../../tree/format';
import { Kind, type Problem } from '../../tree/kind';
import { lineAt } from '../../tree/positions';
import { listProblems } from '../../tree/problems';
import type { JobContext } from '../feature';
import { branchesOfKind } from './branches';
import { compile, type CompileOptions } from './compile';
import { type Json, jsonOfNode } from './json';
import { Judge } from './judge';
import { Library, Missing, NO_ADDRESS, type Referrer, splitUri } from './library';
import { fileBeside, type LocalSchema, mirroredFile } from './local-copies';
import type { SchemaRule } from './rule';
import type { Fit, Schema } from './schema';

/** A schema's text or file, its value, or the address that it is known by. */
export type SchemaSource = { subject: DocumentInput } | { value: Json } | { uri: string };

export interface SchemaRequest extends CompileOptions {
  source: SchemaSource;
  /** More schemas that the document must pass too. */
  further?: SchemaSource[];
  /** Others, by their addresses. */
  supplied: [uri: string, source: SchemaSource][];
  /** It may be fitted to the document, where it plainly is of an array and the document of records, or the reverse. */
  mayBeFitted?: boolean;
}

function jsonOfFile(tree: Tree, notices: readonly Problem[], name: string): Json {
  const problem = [...notices, ...listProblems(tree, tree.format.notices?.(tree) ?? [])].find(
    ({ severity }) => severity === 'error',
  );
  if (!problem && tree.format.traits.isData && tree.root === 1) return jsonOfNode(tree, 1);
  const cause = problem
    ? `Line ${formatCount(lineAt(tree, problem.offset) + 1)}: ${problem.message}`
    : 'It must hold one JSON value.';
  throw new Failure(`The schema ${oneLine(path.basename(name))} cannot be read. ${cause}`);
}

function checkFile(name: string): void {
  const stats = fs.statSync(name, { throwIfNoEntry: false });
  if (!stats?.isFile()) throw new Failure(`There is no schema file ${oneLine(name)}.`);
  if (stats.size <= MAX_SCHEMA_BYTES) return;
  const sizes = `${formatSize(stats.size)}, and the limit for a schema is ${formatSize(MAX_SCHEMA_BYTES)}`;
  throw new Failure(`${oneLine(path.basename(name))} is ${sizes}.`);
}

/** A file on another host would be a request to the network, unless the first schema is there too. */
function fileAt(uri: string, root: string): string | undefined {
  if (!uri.startsWith('file:') || (!uri.startsWith('file:///') && new URL(uri).host !== new URL(root).host))
    return undefined;
  return uri.startsWith('file:////') ? undefined : fileURLToPath(uri);
}

function idOf(value: Json, base: string): string | undefined {
  const id = value instanceof Map ? (value.get('$id') ?? value.get('id')) : undefined;
  return typeof id === 'string' ? splitUri(id, base)?.[0] : undefined;
}

function rootAddress(source: SchemaSource, index: number): string {
  if ('uri' in source) return addressOf(source.uri);
  if ('subject' in source && path.isAbsolute(source.subject.name)) return pathToFileURL(source.subject.name).href;
  return index === 0 ? NO_ADDRESS : `${NO_ADDRESS}schema-${index + 1}`;
}

function fitOf({ tree, guard }: JobContext, root: SchemaRule): Fit | undefined {
  const takes = (kind: Kind): boolean => branchesOfKind([root], kind).length > 0;
  if (tree.root === 1)
    return tree.kind(1) === Kind.Array && tree.nodeCount > 2 && !takes(Kind.Array) && takes(tree.kind(2))
      ? 'each'
      : undefined;
  if (root.types.join() !== 'array' || !root.items) return undefined;
  if (tree.nodeCount < 2 || tree.kind(1) !== Kind.Array) return 'items';
  const judge = new Judge(tree, guard);
  return !judge.passes(root, 1) && judge.passes(root.items, 1) ? 'items' : undefined;
}

/** Reads a schema and the local files that it refers to. Of a reference that it cannot follow, it returns the address. */
export function loadSchema(context: JobContext, request: SchemaRequest): Schema | { missing: string } {
  const { source, further = [], mayBeFitted, formats, likeTextEditor } = request;
  const supplied = new Map(request.supplied.map(([uri, its]) => [addressOf(uri), its]));
  const uris = [source, ...further].map((each, index) => {
    const uri = rootAddress(each, index);
    if (!('uri' in each)) supplied.set(uri, each);
    return uri;
  });
  const documents = new Map<string, Json>();
  /** The documents that were read from files, by the address that they were loaded by. */
  const locals = new Map<string, LocalSchema>();

  const read = (from: SchemaSource, uri: string): Json | undefined => {
    if (!('subject' in from)) return 'value' in from ? from.value : undefined;
    const { name, content } = from.subject;
    if (!content) checkFile(name);
    const value = context.withOther(from.subject, {}, (tree, notices) => jsonOfFile(tree, notices, name));
    if (!content) locals.set(uri, { file: name, address: idOf(value, uri) ?? uri });
    return value;
  };
  const fileOf = (uri: string, referrer?: Referrer): string | undefined => {
    const holder = referrer && locals.get(referrer.document);
    return (
      fileAt(uri, uris[0]) ??
      (holder && fileBeside(referrer.reference, holder.file)) ??
      [...locals.values()].map((local) => mirroredFile(uri, local)).find(Boolean)
    );
  };
  const sourceOf = (uri: string, referrer?: Referrer): SchemaSource | undefined => {
    const given =
      supplied.get(uri) ?? [...supplied].find(([base, its]) => 'value' in its && idOf(its.value, base) === uri)?.[1];
    const name = given ? undefined : fileOf(uri, referrer);
    return name === undefined ? given : { subject: { name } };
  };
  const library = new Library((uri, referrer) => {
    const from = sourceOf(uri, referrer);
    const value = from && read(from, uri);
    if (value !== undefined) documents.set(uri, value);
    return value;
  });
  try {
    const options = { formats, likeTextEditor };
    const roots = compile(library, uris, options).roots.map((rule, index) => ({
      uri: uris[index],
      fit: mayBeFitted ? fitOf(context, rule) : undefined,
    }));
    const files = [...new Set(Array.from(locals.values(), ({ file }) => file))];
    const { problems, notes } = library.report;
    return { id: randomUUID(), roots, documents, files, options, problems: [...problems], notes };
  } catch (error) {
    if (error instanceof Missing) return { missing: error.uri };
    throw error;
  }
}

function addressOf(uri: string): string {
  return splitUri(uri, NO_ADDRESS)?.[0] ?? uri;
}
