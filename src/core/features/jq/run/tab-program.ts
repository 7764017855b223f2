/** What a program in a tab runs on: the document as jq reads it, or the result's records one by one, slurped or by `inputs`. */
export type JqInput = 'document' | 'each' | 'all' | 'inputs';

export interface TabProgram {
  program: string;
  input: JqInput;
}
