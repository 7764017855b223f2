import { compile, type CompileOptions } from './compile';
import type { Json } from './json';
import { Library } from './library';
import { arrayOf, SchemaRule } from './rule';

/** A schema's `items` apply to each record of the document, or it applies to `each` entry of that. */
export type Fit = 'items' | 'each';

/** One or more schemas that all apply, with all that they refer to. Plain data. */
export interface Schema {
  id: string;
  roots: { uri: string; fit?: Fit }[];
  documents: Map<string, Json>;
  /** The files that it was read from. */
  files: string[];
  options: CompileOptions;
  /** One message for each keyword that is broken, and so not checked. */
  problems: string[];
  /** What else it says that is not checked. */
  notes: string[];
}

export function rulesOf({ roots, documents, options }: Schema): {
  root: SchemaRule;
  patterns: string[];
  hasRests: boolean;
} {
  const uris = roots.map(({ uri }) => uri);
  const compiled = compile(new Library((uri) => documents.get(uri)), uris, options);
  const fitted = compiled.roots.map((rule, index) => {
    const { fit } = roots[index];
    return fit === 'each' ? arrayOf(rule) : (fit && rule.items) || rule;
  });
  if (fitted.length === 1) return { ...compiled, root: fitted[0] };
  const root = new SchemaRule('#');
  root.all.push(...fitted);
  root.hasInPlace = true;
  return { ...compiled, root };
}
