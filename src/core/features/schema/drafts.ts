import { libraries } from '../../basics/libraries';
import { type Json, jsonOfValue } from './json';

/** What differs between the drafts of JSON Schema: their URIs, their meta-schemas, and which keywords each knows. */

/** A later draft has a larger number, so drafts can be compared with `<`. */
export type SchemaDraft = 4 | 6 | 7 | 2019 | 2020;

/** The draft and vocabularies that one schema is read with. */
export interface SchemaDialect {
  draft: SchemaDraft;
  /** The vocabularies that the schema's meta-schema leaves out. */
  omittedVocabs: readonly string[];
}

export const DEFAULT_DIALECT: SchemaDialect = { draft: 2020, omittedVocabs: [] };

const DRAFTS = new Map<string, SchemaDraft>([
  ['draft-04/schema', 4],
  ['draft-05/schema', 4],
  ['draft-06/schema', 6],
  ['draft-07/schema', 7],
  ['draft/2019-09/schema', 2019],
  ['draft/2020-12/schema', 2020],
  ['schema', 2020],
]);

/** The path of a URI at json-schema.org. People write these with either scheme, and with or without the last `#`. */
function officialName(uri: string): string | undefined {
  return /^https?:\/\/(?:www\.)?json-schema\.org\/([^#]*)#?$/.exec(uri)?.[1];
}

export function draftNamed(uri: string): SchemaDraft | undefined {
  return DRAFTS.get(officialName(uri)?.replace('hyper-schema', 'schema') ?? '');
}

/** Drafts before 4 have other keywords, so reading them as a later one would check little. */
export function isObsoleteDraft(uri: string): boolean {
  return /^draft-0[0-3]\//.test(officialName(uri) ?? '');
}

export function metaSchemaAt(uri: string): Json | undefined {
  const name = officialName(uri);
  if (name === undefined) return undefined;
  const found = libraries().metaSchemas.find(({ id, $id }) => officialName(String($id ?? id)) === name);
  return found && jsonOfValue(found);
}

/** The keywords whose value is a schema or a list of schemas. */
export const HOLDS_SCHEMAS = new Set([
  ...['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else', 'additionalProperties', 'propertyNames'],
  ...['items', 'prefixItems', 'additionalItems', 'contains', 'unevaluatedItems', 'unevaluatedProperties'],
]);
/** The keywords whose value is an object with schemas as members. */
export const HOLDS_SCHEMA_MAP = new Set([
  ...['properties', 'patternProperties', 'dependencies', 'dependentSchemas', 'definitions', '$defs'],
]);

/**
 * The draft that introduced each keyword. The keywords of drafts 6 and 7 are not listed, since ajv and VS Code apply
 * them in draft 4 too.
 */
const INTRODUCED = new Map<string, SchemaDraft>([
  ...[
    ...['dependentRequired', 'dependentSchemas', 'minContains', 'maxContains'],
    ...['unevaluatedItems', 'unevaluatedProperties', '$recursiveRef', '$recursiveAnchor'],
  ].map((keyword) => [keyword, 2019] as const),
  ...['prefixItems', '$dynamicRef', '$dynamicAnchor'].map((keyword) => [keyword, 2020] as const),
]);

const ASSERTIONS = new Set([
  ...['type', 'enum', 'const', 'pattern', 'format', 'required', 'dependentRequired', 'uniqueItems', 'multipleOf'],
  ...['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum'],
  ...['Length', 'Items', 'Properties', 'Contains'].flatMap((ending) => [`min${ending}`, `max${ending}`]),
]);

/** Whether a keyword applies other schemas to a value or to its children. */
export function isApplicator(keyword: string): boolean {
  if (keyword === 'definitions' || keyword === '$defs') return false;
  return HOLDS_SCHEMAS.has(keyword) || HOLDS_SCHEMA_MAP.has(keyword) || /^\$(?:r|dynamicR|recursiveR)ef$/.test(keyword);
}

/** Whether a keyword can make a value invalid, in a draft that knows it. */
export function isConstraint(keyword: string): boolean {
  return ASSERTIONS.has(keyword) || isApplicator(keyword);
}

export function isOfLaterDraft({ draft }: SchemaDialect, keyword: string): boolean {
  return draft < (INTRODUCED.get(keyword) ?? 4);
}

export const OPTIONAL_VOCABULARIES = ['applicator', 'validation', 'unevaluated'];

function vocabularyOf(keyword: string, draft: SchemaDraft): string {
  if (keyword.startsWith('$') || keyword === 'format') return 'core';
  if (keyword.startsWith('unevaluated') && draft === 2020) return 'unevaluated';
  return HOLDS_SCHEMAS.has(keyword) || HOLDS_SCHEMA_MAP.has(keyword) ? 'applicator' : 'validation';
}

/** Whether a keyword has an effect in a dialect. A keyword that the dialect does not know is only an annotation. */
export function isKnownKeyword(dialect: SchemaDialect, keyword: string): boolean {
  return !isOfLaterDraft(dialect, keyword) && !dialect.omittedVocabs.includes(vocabularyOf(keyword, dialect.draft));
}
