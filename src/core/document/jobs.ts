import type { JobContext } from '../features/feature';
import type { Share } from '../features/scan';
import type { Base, Version } from './base';

/** A job of the document's own sees its bytes too. */
export interface DocumentJobContext<Item = never> extends JobContext<Item> {
  base: Base;
  version: Version;
  share: Share;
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
  /** The job waits for this, so a slow receiver costs no memory. */
  onItems?(items: Item[]): void | Promise<void>;
}

/** Whoever runs a document's jobs, where they cannot hold up its rows. */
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
