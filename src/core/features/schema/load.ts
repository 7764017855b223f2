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
import { firstErrorIn } from '../../tree/problems';
import type { JobContext } from '../feature';
import { branchesOfKind } from './branches';
import { compile, type CompileOptions } from './compile';
import { type Json, jsonOfNode } from './json';
import { RuleTester } from './rule-tester';
import { SchemaRegistry, MissingSchemaError, DEFAULT_BASE_URI, type Referrer, splitUri } from './registry';
import { fileBeside, type LocalSchema, mirroredFile } from './local-copies';
import type { SchemaRule } from './rule';
import type { SchemaFit, Schema } from './schema';

/**
 * The job that loads a schema and every schema that it refers to, from supplied values and from local files. Nothing is
 * fetched from the network.
 */

/** A schema's text or file, its value, or the URI that it is known by. */
export type SchemaSource = { subject: DocumentInput } | { value: Json } | { uri: string };

export interface SchemaRequest extends CompileOptions {
  source: SchemaSource;
  /** More schemas that the document must pass too. */
  further?: SchemaSource[];
  /** Schemas that references may lead to, by URI. */
  supplied: [uri: string, source: SchemaSource][];
  /** Allows a `SchemaFit`, where the schema plainly describes an array and the document is records, or the reverse. */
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

/**
 * The path for a `file:` URI. A file on another host would be a request to the network, so it gives undefined unless
 * the first schema, `root`, is on that host too.
 */
function fileAt(uri: string, root: string): string | undefined {
  if (!uri.startsWith('file:') || (!uri.startsWith('file:///') && new URL(uri).host !== new URL(root).host))
    return undefined;
  return uri.startsWith('file:////') ? undefined : fileURLToPath(uri);
}

function idOf(value: Json, base: string): string | undefined {
  const id = value instanceof Map ? (value.get('$id') ?? value.get('id')) : undefined;
  return typeof id === 'string' ? splitUri(id, base)?.[0] : undefined;
}

function rootUri(source: SchemaSource, index: number): string {
  if ('uri' in source) return normalizeUri(source.uri);
  if ('subject' in source && path.isAbsolute(source.subject.name)) return pathToFileURL(source.subject.name).href;
  return index === 0 ? DEFAULT_BASE_URI : `${DEFAULT_BASE_URI}schema-${index + 1}`;
}

/** Detects a schema that is one level off from the document. `tree.root` is 0 for a file of records, else 1. */
function fitOf({ tree, guard }: JobContext, root: SchemaRule): SchemaFit | undefined {
  const allowsKind = (kind: Kind): boolean => branchesOfKind([root], kind).length > 0;
  if (tree.root === 1)
    return tree.kind(1) === Kind.Array && tree.nodeCount > 2 && !allowsKind(Kind.Array) && allowsKind(tree.kind(2))
      ? 'each'
      : undefined;
  if (root.types.join() !== 'array' || !root.items) return undefined;
  if (tree.nodeCount < 2 || tree.kind(1) !== Kind.Array) return 'items';
  // A damaged record cannot be tested, so it says nothing about the fit.
  if (firstErrorIn(tree, 1)) return undefined;
  const tester = new RuleTester(tree, guard);
  return !tester.passes(root, 1) && tester.passes(root.items, 1) ? 'items' : undefined;
}

/** Reads a schema and the local files that it refers to. If a referenced schema cannot be found, returns its URI. */
export function loadSchema(context: JobContext, request: SchemaRequest): Schema | { missing: string } {
  const { source, further = [], mayBeFitted, formats, likeTextEditor } = request;
  const supplied = new Map(request.supplied.map(([uri, suppliedSource]) => [normalizeUri(uri), suppliedSource]));
  const uris = [source, ...further].map((each, index) => {
    const uri = rootUri(each, index);
    if (!('uri' in each)) supplied.set(uri, each);
    return uri;
  });
  const documents = new Map<string, Json>();
  /** The documents that were read from files, by the URI that they were loaded by. */
  const locals = new Map<string, LocalSchema>();

  const read = (from: SchemaSource, uri: string): Json | undefined => {
    if (!('subject' in from)) return 'value' in from ? from.value : undefined;
    const { name, content } = from.subject;
    if (!content) checkFile(name);
    const value = context.withOther(from.subject, {}, (tree, notices) => jsonOfFile(tree, notices, name));
    if (!content) locals.set(uri, { file: name, declaredUri: idOf(value, uri) ?? uri });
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
      supplied.get(uri) ??
      [...supplied].find(
        ([base, suppliedSource]) => 'value' in suppliedSource && idOf(suppliedSource.value, base) === uri,
      )?.[1];
    const name = given ? undefined : fileOf(uri, referrer);
    return name === undefined ? given : { subject: { name } };
  };
  const registry = new SchemaRegistry((uri, referrer) => {
    const from = sourceOf(uri, referrer);
    const value = from && read(from, uri);
    if (value !== undefined) documents.set(uri, value);
    return value;
  });
  try {
    const options = { formats, likeTextEditor };
    const roots = compile(registry, uris, options).roots.map((rule, index) => ({
      uri: uris[index],
      fit: mayBeFitted ? fitOf(context, rule) : undefined,
    }));
    const files = [...new Set(Array.from(locals.values(), ({ file }) => file))];
    const { problems, notes } = registry.report;
    return { id: randomUUID(), roots, documents, files, options, problems: [...problems], notes };
  } catch (error) {
    if (error instanceof MissingSchemaError) return { missing: error.uri };
    throw error;
  }
}

function normalizeUri(uri: string): string {
  return splitUri(uri, DEFAULT_BASE_URI)?.[0] ?? uri;
}
