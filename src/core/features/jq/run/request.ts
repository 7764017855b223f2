import type { Result } from '../../result/result';

/** What to run a jq program on, and how, as plain data for a job. */

export interface JqOptions {
  /** The program runs once, on an array of all records. */
  slurp?: boolean;
  /** The program runs once, on null, and reads the records with `input` and `inputs`. */
  nullInput?: boolean;
  /** Each is `$name` in the program. */
  variables?: Record<string, unknown>;
}

export interface JqRequest extends Omit<JqOptions, 'variables'> {
  program: string;
  /** The JSON text of each variable. */
  variables?: Record<string, string>;
  /** The records. Without them it is those of a file of records, or else the document's one value. */
  rows?: Result;
}

/** An error of a running program. Jobs emit it among their items, so that it arrives after the outputs before it. */
export interface RunError {
  message: string;
  /** The offset in the program's text. */
  position: number | undefined;
  /** The record that the program was at. */
  address: readonly number[] | undefined;
}
