import { compile, type CompileOptions } from './compile';
import type { Json } from './json';
import { SchemaRegistry } from './registry';
import { arrayRuleOf, SchemaRule } from './rule';

/**
 * A loaded schema as plain data, which can be sent to any thread. Rules hold closures and cannot be sent, so each
 * thread compiles its own with `compileRules`.
 */

/**
 * How a schema that is one level off is applied. `items`: the schema describes an array and the document is records, so
 * its `items` apply to each record. `each`: the document is an array, and the schema applies to each entry.
 */
export type SchemaFit = 'items' | 'each';

/** One or more schemas that all apply, with every document that they refer to. */
export interface Schema {
  id: string;
  roots: { uri: string; fit?: SchemaFit }[];
  documents: Map<string, Json>;
  /** The files that the schemas were read from. */
  files: string[];
  options: CompileOptions;
  /** One message for each keyword that is broken, and so not checked. */
  problems: string[];
  /** Sentences about other keywords that are not checked, such as unknown formats. */
  notes: string[];
}

export function compileRules({ roots, documents, options }: Schema): {
  root: SchemaRule;
  patterns: string[];
  hasUnevaluated: boolean;
} {
  const uris = roots.map(({ uri }) => uri);
  const compiled = compile(new SchemaRegistry((uri) => documents.get(uri)), uris, options);
  const fitted = compiled.roots.map((rule, index) => {
    const { fit } = roots[index];
    return fit === 'each' ? arrayRuleOf(rule) : (fit && rule.items) || rule;
  });
  if (fitted.length === 1) return { ...compiled, root: fitted[0] };
  const root = new SchemaRule('#');
  root.all.push(...fitted);
  root.hasInPlace = true;
  return { ...compiled, root };
}
