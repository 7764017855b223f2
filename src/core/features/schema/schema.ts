import { compile, type Compiled } from './compile';
import type { Json } from './json';
import { Library } from './library';
import { arrayOf } from './rule';

/** A schema with all that it refers to, which is known to be sound. Plain data. */
export interface Schema {
  id: string;
  root: string;
  documents: Map<string, Json>;
  /** The files that it was read from. */
  files: string[];
  /** Its `items` apply to each record of the document, or it applies to `each` entry of that. */
  fit?: 'items' | 'each';
  hasFormats: boolean;
}

export function rulesOf({ root, documents, fit }: Schema): Compiled {
  const compiled = compile(new Library((uri) => documents.get(uri)), root);
  return { ...compiled, root: fit === 'each' ? arrayOf(compiled.root) : (fit && compiled.root.items) || compiled.root };
}
