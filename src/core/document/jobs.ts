import type { JobContext } from '../features/feature';
import type { Base, Version } from './base';

/** The interface through which a document runs jobs in the thread pool. `service/jobs` implements it. */

/** The context of a job of the document layer. Unlike a feature's job, it also sees the base and the version. */
export interface DocumentJobContext<Item = never> extends JobContext<Item> {
  base: Base;
  version: Version;
}

export type DocumentJob<Values extends unknown[], Result, Item = never> = (
  context: DocumentJobContext<Item>,
  ...values: Values
) => Result;

export interface JobOptions<Item = never> {
  signal?: AbortSignal;
  /** How many cores the caller keeps busy itself. */
  spareCores?: number;
  onProgress?(fraction: number): void;
  /** Receives what the job emits. The job waits for this callback, so a slow receiver costs no memory. */
  onItems?(items: Item[]): void | Promise<void>;
}

/** Runs a document's jobs in other threads, where they cannot delay requests for rows. */
export interface Jobs {
  readonly isBusy: boolean;
  run<Values extends unknown[], Result, Item>(
    base: Base,
    version: Version,
    job: DocumentJob<Values, Result, Item>,
    values: Values,
    options: JobOptions<Item>,
  ): Promise<Result>;
  /** Resolves once no job reads the document any more. */
  stopAll(): Promise<void>;
}
