import * as fs from 'node:fs';
import { Failure } from '../../basics/failure';
import { fileTypeOf } from '../../basics/file-types';
import {
  commonFolder,
  type FileList,
  labelIn,
  listFiles,
  nameSome,
  noticesOf,
  type Report,
} from '../../bytes/file-list';
import type { ReadOptions } from '../../bytes/read-options';
import { unpackedName } from '../../bytes/unpacking/compression';
import { type Spool, SpoolCount, SpoolSignal, wakeReaders } from '../../bytes/unpacking/spool';
import type { Shard } from '../../features/shards/feature';
import { DocumentClient } from '../client';
import { Combined, type PlaceInFile, type Production } from './combined';

const POLL_MS = 20;

function stampsOf(files: readonly string[]): string {
  const stampOf = (file: string): unknown => {
    try {
      const { size, mtimeMs, ino, mode } = fs.statSync(file);
      return [file, size, mtimeMs, ino, mode];
    } catch {
      return file;
    }
  };
  return JSON.stringify(files.map(stampOf));
}

/** Has the pool write the records of the files to the spool. After any change in them it must run again. */
class ShardProduction implements Production {
  readonly finished: Promise<Report>;
  private readonly shards: Shard[] = [];
  private files: string[] = [];
  private stamps = '';

  constructor(
    private readonly paths: string[],
    private readonly excluded: string[],
    spool: Spool,
    options: ReadOptions,
  ) {
    this.finished = this.write(spool, options);
  }

  async follow(): Promise<Report | undefined> {
    return stampsOf(this.list().files) === this.stamps ? this.finished : undefined;
  }

  async placeOf(_client: DocumentClient, record: number): Promise<PlaceInFile> {
    let rest = record;
    for (const [index, { count, isOneRecord }] of this.shards.entries()) {
      if (rest < count) return { path: this.files[index], address: isOneRecord ? [] : [rest] };
      rest -= count;
    }
    throw new Failure('The file of this record was not read to its end.');
  }

  async exclude(path: string): Promise<void> {
    this.excluded.push(path);
  }

  async close(): Promise<void> {
    await this.finished.catch(() => undefined);
  }

  private list(): FileList {
    const list = listFiles(
      this.paths,
      (file) => fileTypeOf(unpackedName(file)) !== undefined && !/\.export\.\w+$/.test(file),
    );
    return { ...list, files: list.files.filter((file) => !this.excluded.includes(file)) };
  }

  private async write(spool: Spool, options: ReadOptions): Promise<Report> {
    const list = this.list();
    const { shards } = this;
    this.files = list.files;
    this.stamps = stampsOf(list.files);
    const controller = new AbortController();
    const publish = (): void => {
      if (Atomics.load(spool.signals, SpoolSignal.MustStop)) controller.abort();
      spool.counts[SpoolCount.Written] = fs.fstatSync(spool.descriptor).size;
      spool.counts[SpoolCount.Progress] = (shards.length + 0.5) / (list.files.length + 0.5);
      wakeReaders(spool);
    };
    const timer = setInterval(publish, POLL_MS);
    // A job needs a document to run on.
    const empty = new DocumentClient();
    try {
      await empty.file.open({ name: 'empty.json', content: new Uint8Array() }, {});
      const onItems = async (items: unknown[]): Promise<void> => void shards.push(...(items as Shard[]));
      await empty
        .featuresFor({ signal: controller.signal, onItems })
        .shards.write(list.files, options, spool.descriptor);
    } finally {
      clearInterval(timer);
      await empty.close();
      publish();
    }
    const report = this.reportOn(list);
    if (shards.length > 0 && shards.every(({ isUnreadable }) => isUnreadable))
      throw new Failure(report.notices[0].message);
    return report;
  }

  private reportOn({ files, leftOut, unreadable }: FileList): Report {
    const folder = commonFolder(this.paths);
    const labelOf = (file: string): string => labelIn(folder, file);
    const labelled = this.shards.map((shard, index) => ({ ...shard, label: labelOf(files[index]) }));
    const faults = [
      ...unreadable.map(([path, cause]) => [labelOf(path), `cannot be read. ${cause}`] as const),
      ...labelled.flatMap(({ label, fault }) => (fault ? [[label, fault] as const] : [])),
    ];
    const labelsByNote = new Map<string, string[]>(leftOut.length > 0 ? [['Left out', leftOut.map(labelOf)]] : []);
    for (const { label, notes } of labelled)
      for (const note of notes) labelsByNote.set(note, [...(labelsByNote.get(note) ?? []), label]);
    return {
      files,
      notices: noticesOf(faults),
      notes: [...labelsByNote].map(([note, labels]) => `${note}: ${nameSome(labels)}.`),
    };
  }
}

/** The records of several files in a row. */
export function combineShards(client: DocumentClient, paths: string[], options: ReadOptions): Combined {
  return new Combined(client, (spool, excluded) => new ShardProduction(paths, excluded, spool, options), options);
}
