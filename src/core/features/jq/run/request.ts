import type { Spool } from '../../../bytes/unpacking/spool';
import type { Condition } from '../../result/condition';
import type { Result } from '../../result/result';
import type { TabProgram } from './tab-program';

/** What to run a jq program on, and how, as plain data. */

export interface JqOptions {
  /** The program runs once, on an array of all records. */
  slurp?: boolean;
  /** The program runs once, on null, and reads the records with `input` and `inputs`. */
  nullInput?: boolean;
  /** Each is `$name` in the program. */
  variables?: Record<string, unknown>;
}

/** A program with its options. */
export interface JqProgram extends Omit<JqOptions, 'variables'> {
  program: string;
  /** The JSON text of each variable. */
  variables?: Record<string, string>;
}

/** What a job is given. */
export interface JqRequest extends JqProgram {
  /** The records. Without them it is those of a file of records, or else the document's one value. */
  rows?: Result;
  /** The JSON export of a document that is not data itself, such as NLF. The program then runs on that. */
  copy?: Spool;
}

/** A tab's program together with its records, in terms that outlast the tab. Recipes of derived documents store it. */
export interface StoredProgram extends TabProgram {
  /** The JSONPath of the records' container. */
  records?: string;
  conditions?: Condition[];
}

export function optionsOf({ program, input }: TabProgram): JqProgram {
  return { program, slurp: input === 'all', nullInput: input === 'inputs' };
}
