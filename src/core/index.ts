/** The public API: dist/core.js in plain Node, and what the extension exports to others. docs/api.md is its manual. */

import * as path from 'node:path';
import type { ReadOptions } from './document/base';
import type { ExportForm } from './export/export';
import { Failure } from './failure';
import { type Notation, NOTATIONS } from './paths/notations';
import type { TextSearch } from './search/request';
import { DocumentClient, type TaskOptions } from './service/client';
import type { NodeInfo } from './service/reading';
import type { Address, Problem } from './tree/kind';
import type { WalkOrder } from './tree/walk';

export type { Address, NodeInfo, Notation, Problem, ReadOptions, WalkOrder };

export type PatchOperation =
  | { op: 'add' | 'replace' | 'test'; path: string; value: unknown }
  | { op: 'remove'; path: string }
  | { op: 'move' | 'copy'; path: string; from: string };

export interface TreeDocument {
  whenIndexed(): Promise<void>;
  /** In file order, once the whole file has been read. */
  problems(): Promise<Problem[]>;
  /** A container's `childCount` can still rise until `whenIndexed` has resolved. */
  node(address: Address): Promise<NodeInfo | undefined>;
  pathOf(address: Address, notation: Notation): Promise<string>;
  /** A path in any notation. Where it does not exist: the deepest node on it, and the step that is missing. */
  findPath(path: string): Promise<{ address: Address; missing?: string }>;
  /** A subtree or, ascending, a node and its ancestors. Leave the loop to stop early. */
  walk(order: WalkOrder, from?: Address): AsyncIterable<Address>;
  /** Each matching node once, in document order unless another order is asked for. */
  search(options: TextSearch & { from?: Address }): AsyncIterable<Address>;
  /** RFC 9535. An invalid query throws, with its `position`. */
  query(jsonPath: string): AsyncIterable<Address>;
  /** The file appears whole or not at all. `onWarning` hears of what had to be spelled differently or left out. */
  exportTo(
    file: string,
    options: ExportForm & TaskOptions & { root?: Address; onWarning?(message: string): void },
  ): Promise<void>;
  /** RFC 6902, all or nothing. As JSON text, the operations keep every digit of their numbers. */
  patch(operations: readonly PatchOperation[] | string): Promise<void>;
  /** With another path it writes a copy, and the document stays tied to its own file. */
  save(file?: string): Promise<void>;
  close(): Promise<void>;
}

/** JSON.stringify would silently write NaN as null. */
function patchText(operations: readonly PatchOperation[]): string {
  return JSON.stringify(operations ?? null, (_, value: unknown) => {
    if (typeof value === 'bigint') throw new Failure('To keep the digits of a BigInt, pass the patch as JSON text.');
    if (typeof value === 'number' && !Number.isFinite(value)) throw new Failure(`JSON has no ${value}.`);
    return value;
  });
}

/** Resolves once the first rows can be read. Damage in the content is reported by `problems`, not thrown. */
export async function openDocument(file: string, options: ReadOptions = {}): Promise<TreeDocument> {
  const client = new DocumentClient();
  try {
    await client.change.open({ name: path.resolve(file) }, options);
  } catch (error) {
    await client.close();
    throw error;
  }
  const { read, work, change } = client;
  return {
    whenIndexed: () => read.whenIndexed(),
    problems: () => read.problems(),
    node: (address) => read.node(address),
    async pathOf(address, notation) {
      if (!NOTATIONS.includes(notation))
        throw new Failure(`"${notation}" is no notation. There are ${NOTATIONS.join(', ')}.`);
      return read.pathOf(address, notation);
    },
    findPath: (text) => read.resolvePath(text),
    walk: (order, from = []) => client.stream((task) => work.walk(task, from, order)),
    search: ({ from = [], ...search }) =>
      client.stream((task) => work.findAddresses(task, { ...search, mode: 'text' }, from)),
    query: (text) => client.stream((task) => work.findAddresses(task, { mode: 'query', text }, [])),
    async exportTo(target, { root = [], signal, onProgress, onWarning, ...form }) {
      await read.whenIndexed();
      if (client.status.errors > 0) onWarning?.('The file is damaged, so the export holds only what could be read.');
      const { warnings } = await client.task((task) => work.export(task, root, form, path.resolve(target)), {
        signal,
        onProgress,
      });
      for (const warning of warnings) onWarning?.(warning);
    },
    async patch(operations) {
      await change.edit({ type: 'patch', json: typeof operations === 'string' ? operations : patchText(operations) }, [
        [],
      ]);
    },
    save: (target) => client.task((task) => change.save(task, target && path.resolve(target), false)),
    close: () => client.close(),
  };
}
