import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { Failure } from '../../basics/failure';
import { MAX_SCHEMA_BYTES } from '../../basics/limits';
import { formatCount, formatSize, oneLine } from '../../basics/wording';
import type { Subject } from '../../bytes/subject';
import type { Tree } from '../../tree/format';
import { Kind } from '../../tree/kind';
import { lineAt } from '../../tree/positions';
import { listProblems } from '../../tree/problems';
import type { JobContext } from '../feature';
import { branchesOfKind } from './branches';
import { compile, type Compiled } from './compile';
import { type Json, jsonOfNode } from './json';
import { Judge } from './judge';
import { Library, Missing, NO_ADDRESS, splitUri } from './library';
import type { Schema } from './schema';

/** A schema's text or file, its value, or the address that it is known by. */
export type SchemaSource = { subject: Subject } | { value: Json } | { uri: string };

export interface SchemaRequest {
  source: SchemaSource;
  /** Others, by their addresses. */
  supplied: [uri: string, source: SchemaSource][];
  /** It may be fitted to the document, where it plainly is of an array and the document of records, or the reverse. */
  mayBeFitted?: boolean;
}

function jsonOfFile(tree: Tree, name: string): Json {
  const problem = listProblems(tree, tree.format.notices?.(tree) ?? []).find(({ severity }) => severity === 'error');
  if (!problem && tree.format.traits.isData && tree.root === 1) return jsonOfNode(tree, 1);
  const cause = problem
    ? `Line ${formatCount(lineAt(tree, problem.offset) + 1)}: ${problem.message}`
    : 'It must hold one JSON value.';
  throw new Failure(`The schema ${oneLine(path.basename(name))} cannot be read. ${cause}`);
}

function checkFile(name: string): string {
  const stats = fs.statSync(name, { throwIfNoEntry: false });
  if (!stats?.isFile()) throw new Failure(`There is no schema file ${oneLine(name)}.`);
  if (stats.size <= MAX_SCHEMA_BYTES) return name;
  const sizes = `${formatSize(stats.size)}, and the limit for a schema is ${formatSize(MAX_SCHEMA_BYTES)}`;
  throw new Failure(`${oneLine(path.basename(name))} is ${sizes}.`);
}

/** A file on another host would be a request to the network, unless the first schema is there too. */
function fileAt(uri: string, root: string): string | undefined {
  if (!uri.startsWith('file:') || (!uri.startsWith('file:///') && new URL(uri).host !== new URL(root).host))
    return undefined;
  return uri.startsWith('file:////') ? undefined : fileURLToPath(uri);
}

function declaresId(value: Json, base: string, wanted: string): boolean {
  if (!(value instanceof Map)) return false;
  const id = value.get('$id') ?? value.get('id');
  return typeof id === 'string' && splitUri(id, base)?.[0] === wanted;
}

function fitOf({ tree, guard }: JobContext, { root }: Compiled): Schema['fit'] {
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
  const { source, mayBeFitted } = request;
  const isFile = 'subject' in source && path.isAbsolute(source.subject.name);
  const root = isFile ? pathToFileURL(source.subject.name).href : 'uri' in source ? addressOf(source.uri) : NO_ADDRESS;
  const supplied = new Map(request.supplied.map(([uri, its]) => [addressOf(uri), its]));
  if (!('uri' in source)) supplied.set(root, source);
  const [documents, files] = [new Map<string, Json>(), new Set<string>()];
  /** Where the documents that a local one names by a remote address may lie beside it. */
  const neighbours: { remote: string; local: string }[] = [];

  const read = (from: SchemaSource, uri: string): Json | undefined => {
    if (!('subject' in from)) return 'value' in from ? from.value : undefined;
    const { name, content } = from.subject;
    if (!content) files.add(checkFile(name));
    const value = context.withOther(from.subject, {}, (tree) => jsonOfFile(tree, name));
    const id = value instanceof Map ? (value.get('$id') ?? value.get('id')) : undefined;
    const remote = ((typeof id === 'string' && splitUri(id, uri)?.[0]) || uri).replace(/[^/]*$/, '');
    if (!content && remote !== '') neighbours.push({ remote, local: path.dirname(name) });
    return value;
  };
  const sourceOf = (uri: string): SchemaSource | undefined => {
    const byId = [...supplied].find(([base, its]) => 'value' in its && declaresId(its.value, base, uri))?.[1];
    const name =
      fileAt(uri, root) ??
      neighbours
        .filter(({ remote }) => uri.startsWith(remote))
        .map(({ remote, local }) => path.join(local, uri.slice(remote.length)))
        .find((each) => fs.existsSync(each));
    return supplied.get(uri) ?? byId ?? (name === undefined ? undefined : { subject: { name } });
  };
  const library = new Library((uri) => {
    const from = sourceOf(uri);
    const value = from && read(from, uri);
    if (value !== undefined) documents.set(uri, value);
    return value;
  });
  try {
    const compiled = compile(library, root);
    const fit = mayBeFitted ? fitOf(context, compiled) : undefined;
    return { id: randomUUID(), root, documents, files: [...files], fit, hasFormats: compiled.hasFormats };
  } catch (error) {
    if (error instanceof Missing) return { missing: error.uri };
    throw error;
  }
}

function addressOf(uri: string): string {
  return splitUri(uri, NO_ADDRESS)?.[0] ?? uri;
}
