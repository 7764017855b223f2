/**
 * The public API, `openDocument` and its kin: dist/core.js in plain Node, and what the extension exports to other extensions.
 * docs/api.md is its manual.
 */

import { Failure } from './basics/failure';
import { PROMPTLY_HASHED_BYTES } from './basics/limits';
import type { ReadOptions } from './bytes/read-options';
import { absolutePath } from './bytes/writing/file-paths';
import type { BulkEdit } from './features/bulk/feature';
import type { ExportForm } from './features/export/form';
import { OutputSplitter } from './features/jq/run/output-text';
import type { JqOptions } from './features/jq/run/request';
import type { ChosenMembers } from './features/logs/entry';
import type { FeatureCalls } from './features/register';
import { unpackViolations } from './features/schema/packed-violations';
import type { TextSearch } from './features/search/request';
import {
  checkAddress,
  checkOneOf,
  checkExport,
  checkLimit,
  checkMembers,
  checkPaths,
  checkSearch,
  checkText,
  jqProgram,
  patchText,
  schemaRequest,
} from './service/api-arguments';
import { Queue } from './basics/queue';
import { DocumentClient, type TaskOptions } from './service/client';
import { CombinedLogs } from './service/combined/logs';
import { combineShards } from './service/combined/shards';
import { exportOutputs } from './service/export-outputs';
import { iterateItems } from './service/item-iterator';
import type { NodeInfo } from './service/read-service';
import { unpackAddresses } from './tree/addresses';
import type { Edit } from './tree/edit/edit';
import type { Address, Problem } from './tree/kind';
import { type Notation, NOTATIONS } from './tree/paths/notations';
import { WALK_ORDERS, type WalkOrder } from './tree/walk';

export type { Address, ChosenMembers, JqOptions, NodeInfo, Notation, Problem, ReadOptions, WalkOrder };

export type PatchOperation =
  | { op: 'add' | 'replace' | 'test'; path: string; value: unknown }
  | { op: 'remove'; path: string }
  | { op: 'move' | 'copy'; path: string; from: string };

export interface TreeDocument {
  whenIndexed(): Promise<void>;
  /** In file order, once the whole file has been read. */
  problems(): Promise<Problem[]>;
  /**
   * Until `whenIndexed` has resolved, a `childCount` can rise, and a second top-level value can turn the file into a
   * list of records.
   */
  node(address: Address): Promise<NodeInfo | undefined>;
  pathOf(address: Address, notation: Notation): Promise<string>;
  /** Takes a path in any notation. If it does not exist, returns the deepest node on it and the missing step. */
  findPath(path: string): Promise<{ address: Address; missing?: string }>;
  /** Visits a subtree or, in ascending order, a node and its ancestors. Leave the loop to stop early. */
  walk(order: WalkOrder, from?: Address): AsyncIterable<Address>;
  /** Each matching node once, in document order unless another order is asked for. */
  search(options: TextSearch & { from?: Address }): AsyncIterable<Address>;
  /** RFC 9535. An invalid query throws, with its `position`. */
  query(jsonPath: string): AsyncIterable<Address>;
  /** The file appears whole or not at all. `onWarning` is called for what had to be written differently or left out. */
  exportTo(
    file: string,
    options: ExportForm &
      TaskOptions & {
        root?: Address;
        query?: string;
        /** The outputs of this program are exported, as the entries of an array. */
        jq?: JqOptions & { program: string };
        onWarning?(message: string): void;
      },
  ): Promise<void>;
  /**
   * Counts values, most frequent first. `records` is a JSONPath, `$[*]` by default, and `by` is a path from each
   * record, such as `@.req.status`. `value` is compact JSON, or undefined for the records that lack it. Past the limit
   * of distinct values, `shortfall` says by how much a count may be too low.
   */
  countValues(options: {
    by: string;
    /** Another path from each record, whose numbers are added up for each value. The figures are JSON text. */
    of?: string;
    records?: string;
    limit?: number;
  }): Promise<
    {
      value: string | undefined;
      count: number;
      shortfall?: number;
      sum?: string;
      mean?: string;
      min?: string;
      max?: string;
    }[]
  >;
  /**
   * `schema` is a schema or the path of a file that holds one. In a file of records it applies to each record, and an
   * address begins with the record's index. `schemas` supplies other schemas by URI. Nothing is fetched. `format` is
   * checked only with `formats`. A broken keyword is reported once, with the keyword `schema`, and damage in the file
   * with the keyword `syntax`.
   */
  validate(
    schema: object | boolean | string,
    options?: { schemas?: Record<string, unknown>; formats?: boolean },
  ): AsyncIterable<{ address: Address; keyword: string; message: string }>;
  /** RFC 6902, all or nothing. As JSON text, the operations keep every digit of their numbers. */
  patch(operations: readonly PatchOperation[] | string): Promise<void>;
  /**
   * `removeAll`, `renameAll` and `setAll` each take a JSONPath and make one edit of any size, all or nothing. They
   * resolve to the number of nodes changed.
   */
  removeAll(query: string): Promise<number>;
  renameAll(query: string, key: string): Promise<number>;
  setAll(query: string, json: string): Promise<number>;
  /** Keeps the first of equal records, or of those with an equal value at `by`. The options are as in `countValues`. */
  removeDuplicates(options?: { records?: string; by?: string }): Promise<number>;
  /**
   * Each output of a jq program, as compact JSON. As in jq, the program runs on each record of a file of records. Its first
   * error is thrown after the outputs before it, with its `position` in the program.
   */
  jq(program: string, options?: JqOptions): AsyncIterable<string>;
  /** Makes the outputs the document's content, as one edit. A record with no output is removed. */
  transform(program: string, options?: JqOptions): Promise<void>;
  /** The text of the JSON Patch that turns another file into this document. */
  patchFrom(file: string): Promise<string>;
  /** Edits near-JSON into standard JSON, or JSON Lines, of the same tree. */
  repair(): Promise<void>;
  /**
   * Reads what was appended to the file since it was last read. After any other change it reads the whole file again.
   */
  refresh(): Promise<void>;
  /** With another path it writes a copy, and the document stays tied to its own file. */
  save(file?: string): Promise<void>;
  close(): Promise<void>;
}

/** What a `TreeDocument` needs of the file or files that it is read from. */
interface Backing {
  refresh(): Promise<void>;
  /** Throws if a file must not be written from this document. */
  prepareExport?(file: string): Promise<void>;
  close(): Promise<void>;
}

/** Closes a document that a script has let go of without calling `close`. */
const finalizer = new FinalizationRegistry((backing: Backing) => void backing.close());

async function whenOpened(
  opening: Promise<void>,
  client: DocumentClient,
  backing: Backing,
  options: ReadOptions,
): Promise<TreeDocument> {
  try {
    await opening;
  } catch (error) {
    await backing.close();
    throw error;
  }
  return documentOf(client, backing, options);
}

/** Resolves once the first rows can be read. Damage in the content is reported by `problems`, not thrown. */
export async function openDocument(file: string, options: ReadOptions = {}): Promise<TreeDocument> {
  const input = { name: absolutePath(file) };
  const client = new DocumentClient();
  const backing: Backing = {
    async refresh() {
      const conflict = await client.file.follow(input, options);
      if (conflict === 'deleted') throw new Failure('The file has been deleted.', 'file-changed');
      if (conflict)
        throw new Failure('The file has changed on disk, and the document has unsaved edits.', 'file-changed');
    },
    close: () => client.close(),
  };
  return whenOpened(client.file.open(input, options), client, backing, options);
}

/**
 * Read-only. The records of all the files in their order, where a file that is one array gives its entries. A file that
 * cannot be read is named by `problems`.
 */
export async function openDocuments(files: string[], options: ReadOptions = {}): Promise<TreeDocument> {
  const client = new DocumentClient();
  const combined = combineShards(client, checkPaths(files), options);
  return whenOpened(combined.read(), client, combined, options);
}

/** Read-only. The entries of all the logs, merged by time. `refresh` follows them through appends and rotation. */
export async function openLogs(
  files: string[],
  options: ReadOptions & { members?: ChosenMembers } = {},
): Promise<TreeDocument> {
  const client = new DocumentClient();
  const combined = new CombinedLogs(client, checkPaths(files), checkMembers(options.members), options);
  return whenOpened(combined.read(), client, combined, options);
}

function documentOf(client: DocumentClient, backing: Backing, options: ReadOptions): TreeDocument {
  const { read, change } = client;
  // A script's calls take effect in the order in which it made them, whether or not it awaits each.
  const calls = new Queue();
  const addresses = (start: (features: FeatureCalls) => Promise<void>): AsyncIterable<Address> =>
    iterateItems(client, calls, start, unpackAddresses);
  // `calls` is collected together with the document object: every method refers to it, and the backing does not.
  finalizer.register(calls, backing);
  const enqueueChange = <Result>(work: () => Promise<Result>): Promise<Result> =>
    calls.run(async () => {
      const result = await work();
      if (client.status.size <= PROMPTLY_HASHED_BYTES) await client.file.whenHashed();
      return result;
    });
  const edit = (wanted: Edit): Promise<void> => enqueueChange(async () => void (await change.edit(wanted, [[]])));
  const editAll = (wanted: BulkEdit): Promise<number> =>
    enqueueChange(() => client.task((task) => client.bulk.apply(task, wanted)));
  const matches = (query: string): { rows: BulkEdit['rows']; steps: [] } => ({
    rows: { query: checkText('query', query) },
    steps: [],
  });
  return {
    whenIndexed: () => read.whenIndexed(),
    problems: () => calls.runShared(() => read.problems()),
    node: (address) => calls.runShared(() => read.node(checkAddress(address))),
    pathOf: (address, notation) =>
      calls.runShared(() => read.pathOf(checkAddress(address), checkOneOf('notation', notation, NOTATIONS))),
    findPath: (text) => calls.runShared(() => read.resolvePath(checkText('path', text))),
    walk: (order, from = []) =>
      addresses(({ search }) => search.walk(checkAddress(from), checkOneOf('order', order, WALK_ORDERS))),
    search: (options) =>
      addresses((features) => {
        checkSearch(options);
        const { from, scope = from ? 'subtree' : 'document', ...search } = options;
        return features.search.addresses({ ...search, scope, mode: 'text' }, checkAddress(from ?? []));
      }),
    query: (text) => addresses(({ search }) => search.addresses({ mode: 'query', text: checkText('query', text) }, [])),
    async exportTo(target, options) {
      checkExport(options);
      const { root = [], query, jq, signal, onProgress, onWarning, ...form } = options;
      if (query !== undefined && root.length > 0) throw new Failure('An export takes a root or a query, not both.');
      if (jq && (query !== undefined || root.length > 0))
        throw new Failure('An export of a jq program takes no root or query.');
      const program = jq && jqProgram(jq.program, jq);
      const scope = query === undefined ? { root: checkAddress(root) } : { query: checkText('query', query) };
      const file = absolutePath(target);
      const { warnings } = await calls.runShared(async () => {
        await read.whenIndexed();
        await backing.prepareExport?.(file);
        if (client.status.isDamaged) onWarning?.('The file is damaged, so the export holds only what could be read.');
        if (program) return exportOutputs(client, program, form, file, { signal, onProgress });
        return client.featuresFor({ signal, onProgress }).export.write(scope, form, file);
      });
      for (const warning of warnings) onWarning?.(warning);
    },
    async countValues(options) {
      const { by, of, records = '$[*]', limit = Infinity } = options ?? {};
      const values = [checkText('records', records), checkText('path to count by', by), checkLimit(limit)] as const;
      return calls.runShared(() =>
        client.features.counts.values(...values, of === undefined ? of : checkText('path to add up', of)),
      );
    },
    validate: (schema, options) =>
      iterateItems(
        client,
        calls,
        (features) => features.schema.violations(schemaRequest(schema, options)),
        unpackViolations,
      ),
    patch: async (operations) => edit({ type: 'patch', json: patchText(operations) }),
    removeAll: async (query) => editAll({ type: 'removeAll', ...matches(query) }),
    renameAll: async (query, key) => editAll({ type: 'renameAll', ...matches(query), key: checkText('key', key) }),
    setAll: async (query, json) =>
      editAll({ type: 'setAll', ...matches(query), json: checkText('value as JSON text', json) }),
    async removeDuplicates(options) {
      const { records = '$[*]', by } = options ?? {};
      const rows = { query: checkText('records', records) };
      return editAll({
        type: 'removeDuplicates',
        rows,
        steps: [],
        by: by === undefined ? by : checkText('path to compare', by),
      });
    },
    jq(program, options) {
      const splitter = new OutputSplitter();
      const unpack = (pieces: Uint8Array[]): string[] => pieces.flatMap((piece) => splitter.add(piece));
      return iterateItems(client, calls, (features) => features.jq.outputs(jqProgram(program, options)), unpack);
    },
    async transform(program, options) {
      await editAll({ type: 'transform', rows: { node: [] }, jq: jqProgram(program, options) });
    },
    async patchFrom(other) {
      const name = absolutePath(checkText('path of the other file', other));
      const { fallbackEncoding } = options;
      return calls.runShared(() => client.features.compare.patchFrom({ name }, { fallbackEncoding }));
    },
    repair: () => edit({ type: 'repair' }),
    refresh: () => calls.run(() => backing.refresh()),
    async save(target) {
      const file = target && absolutePath(target);
      await calls.run(async () => {
        if (file) await backing.prepareExport?.(file);
        await client.task((task) => client.file.save(task, file));
      });
    },
    async close() {
      await calls.settled();
      await backing.close();
    },
  };
}
