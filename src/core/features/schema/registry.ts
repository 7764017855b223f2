import { Failure } from '../../basics/failure';
import { oneLine, quoted } from '../../basics/wording';
import {
  DEFAULT_DIALECT,
  type SchemaDialect,
  draftNamed,
  HOLDS_SCHEMAS,
  isObsoleteDraft,
  isKnownKeyword,
  metaSchemaAt,
  HOLDS_SCHEMA_MAP,
  OPTIONAL_VOCABULARIES,
} from './drafts';
import type { Json, JsonObject } from './json';
import { BrokenKeyword, SchemaReport } from './report';

/** The base URI of a schema that has no URI of its own. */
export const DEFAULT_BASE_URI = 'schema:/';

/** A schema that has a URI (a whole document, or a subschema with an `$id`), and the anchors within it. */
export interface Resource {
  uri: string;
  /** For a whole document: the URI that it was loaded by. An `$id` can make `uri` differ. */
  loadedAs?: string;
  /** The resource that this one is embedded in. */
  parent?: Resource;
  root: Json;
  dialect: SchemaDialect;
  anchors: Map<string, JsonObject>;
  /** `$recursiveAnchor` is stored under the empty name. */
  dynamicAnchors: Map<string, JsonObject>;
}

/** Where a schema object lies. */
export interface SchemaLocation {
  resource: Resource;
  /** The path to show in messages, such as `#/properties/name`. */
  schemaPath: string;
}

/** Thrown for a reference to a schema that was not supplied and is not a local file. */
export class MissingSchemaError extends Failure {
  constructor(readonly uri: string) {
    const name = oneLine(uri.replace(DEFAULT_BASE_URI, ''));
    super(
      `The schema refers to ${name}, and nothing is fetched. Supply it in the option "schemas", under that address.`,
    );
  }
}

/** A reference as it is written, and the URI that the document which holds the reference was loaded by. */
export interface Referrer {
  reference: string;
  document: string;
}

/** Appends a key to a schema path, escaped as in a JSON Pointer. */
export function appendStep(schemaPath: string, key: string | number): string {
  return `${schemaPath}/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`;
}

function decodeFragment(fragment: string): string {
  try {
    return decodeURIComponent(fragment);
  } catch {
    // The fragment has a literal percent sign.
    return fragment;
  }
}

/** Resolves a reference against a base URI and splits off the decoded fragment. Undefined if the URI is invalid. */
export function splitUri(reference: string, base: string): [documentUri: string, fragment: string] | undefined {
  const [, documentUri, fragment = ''] = /^([^#]*)(?:#([^]*))?$/.exec(reference) ?? [];
  try {
    return [documentUri === '' ? base : new URL(documentUri, base).href, decodeFragment(fragment)];
  } catch {
    return undefined;
  }
}

/**
 * Resolves `$ref` and the other references for the compiler. It indexes schema documents by URI, `$id` and anchor, and
 * calls `load` for a document when a reference first leads to it.
 */
export class SchemaRegistry {
  readonly report = new SchemaReport();
  private readonly resources = new Map<string, Resource>();
  /** Subschemas by an id in another draft's keyword (see `addAlias`). Used only for a URI that no document has. */
  private readonly aliases = new Map<string, Resource>();
  private readonly locations = new Map<JsonObject, SchemaLocation>();
  /** The meta-schemas that `dialectOf` is reading, which stops a cycle of `$schema`. */
  private readonly metaSchemasInProgress = new Set<string>();

  constructor(private readonly load: (uri: string, referrer?: Referrer) => Json | undefined) {}

  locationOf(schema: JsonObject): SchemaLocation {
    return this.locations.get(schema) as SchemaLocation;
  }

  /** Opens the schemas that apply to the data. If there is only one, its schema paths leave out the file name. */
  openRoots(uris: string[]): Resource[] {
    return uris.map((uri) => this.open(uri, DEFAULT_DIALECT, undefined, uris.length === 1 ? '#' : undefined));
  }

  /** Follows a reference. If that fails, returns the reason as a string, such as "leads to nothing". */
  resolve(reference: string, from: Resource): { target: Json; resource: Resource; anchor: string } | string {
    // Nothing is relative to an `$id` such as `urn:a:b`, so the document's own URI serves as the base then.
    const [documentUri, fragment] = splitUri(reference, from.uri) ?? splitUri(reference, from.loadedAs ?? '') ?? [];
    if (documentUri === undefined || fragment === undefined) return 'is no address';
    const referrer = from.loadedAs === undefined ? undefined : { reference, document: from.loadedAs };
    const first = documentUri === from.uri ? from : this.open(documentUri, from.dialect, referrer);
    const isPointer = fragment === '' || fragment.startsWith('/');
    // Generators give every subschema an id, and still mean the whole document by `#/definitions/a`.
    for (let resource: Resource | undefined = first; resource; resource = resource.parent) {
      const target = isPointer ? this.followPointer(resource, fragment) : resource.anchors.get(fragment);
      if (target instanceof Map || typeof target === 'boolean') return { target, resource, anchor: fragment };
      if (target !== undefined) return 'leads to what is no schema';
      if (!reference.startsWith('#')) break;
    }
    return 'leads to nothing';
  }

  /** A document that names no draft is read like the one that refers to it. */
  private open(
    uri: string,
    inherited: SchemaDialect,
    referrer?: Referrer,
    schemaPath = `${uri.replace(/^.*\//, '')}#`,
  ): Resource {
    const known = this.resources.get(uri);
    if (known) return known;
    const root = metaSchemaAt(uri) ?? this.load(uri, referrer);
    if (root === undefined) {
      const alias = this.aliases.get(uri);
      if (!alias) throw new MissingSchemaError(uri);
      return alias;
    }
    const resource = this.add(uri, root, this.dialectOf(root, uri, inherited, schemaPath));
    resource.loadedAs = uri;
    this.index(root, { resource, schemaPath });
    return resource;
  }

  private followPointer(start: Resource, pointer: string): Json | undefined {
    let value: Json | undefined = start.root;
    let location = { resource: start, schemaPath: '#' };
    for (const step of pointer.split('/').slice(1)) {
      const key = step.replaceAll('~1', '/').replaceAll('~0', '~');
      location = (value instanceof Map && this.locations.get(value)) || location;
      location = { resource: location.resource, schemaPath: appendStep(location.schemaPath, key) };
      value = value instanceof Map ? value.get(key) : Array.isArray(value) ? value[Number(key || NaN)] : undefined;
    }
    // A pointer may lead under a keyword that is not known to hold schemas.
    if (value !== undefined) this.index(value, location);
    return value;
  }

  private add(uri: string, root: Json, dialect: SchemaDialect, parent?: Resource): Resource {
    const resource = { uri, parent, root, dialect, anchors: new Map(), dynamicAnchors: new Map() };
    if (!this.resources.has(uri)) this.resources.set(uri, resource);
    return resource;
  }

  /** Records the location, id and anchors of a schema and of all its subschemas. */
  private index(schema: Json, outer: SchemaLocation): void {
    if (!(schema instanceof Map) || this.locations.has(schema)) return;
    const { schemaPath } = outer;
    const resource = this.resourceOf(schema, outer);
    this.locations.set(schema, { resource, schemaPath });
    for (const [keyword, value] of schema) {
      const at = (key: string | number): SchemaLocation => ({
        resource,
        schemaPath: appendStep(appendStep(schemaPath, keyword), key),
      });
      if (!isKnownKeyword(resource.dialect, keyword) && keyword.startsWith('$')) continue;
      if (typeof value === 'string' && /^\$(a|dynamicA)nchor$/.test(keyword)) resource.anchors.set(value, schema);
      if (keyword === '$dynamicAnchor' && typeof value === 'string') resource.dynamicAnchors.set(value, schema);
      if (keyword === '$recursiveAnchor' && value === true && schema === resource.root)
        resource.dynamicAnchors.set('', schema);
      if (HOLDS_SCHEMA_MAP.has(keyword) && value instanceof Map)
        value.forEach((each, key) => this.index(each, at(key)));
      if (!HOLDS_SCHEMAS.has(keyword)) continue;
      if (Array.isArray(value)) value.forEach((each, index) => this.index(each, at(index)));
      else this.index(value, { resource, schemaPath: appendStep(schemaPath, keyword) });
    }
  }

  /** The resource that a schema belongs to: a new one if its id gives it another URI, else the enclosing one. */
  private resourceOf(schema: JsonObject, { resource: outer, schemaPath }: SchemaLocation): Resource {
    const isRoot = schema === outer.root;
    if (!isRoot && outer.dialect.draft <= 7 && schema.has('$ref')) return outer;
    const [keyword, otherKeyword] = outer.dialect.draft === 4 ? ['id', '$id'] : ['$id', 'id'];
    const id = schema.get(keyword);
    if (typeof id !== 'string') {
      this.addAlias(schema.get(otherKeyword), schema, outer);
      return outer;
    }
    const [uri, anchor] = splitUri(id, outer.uri) ?? [];
    if (uri === undefined) {
      this.report.addBroken(new BrokenKeyword(appendStep(schemaPath, keyword), `${quoted(id)} is no address.`));
      return outer;
    }
    if (isRoot) this.resources.set((outer.uri = uri), outer);
    const resource =
      uri === outer.uri ? outer : this.add(uri, schema, this.dialectOf(schema, uri, outer.dialect, schemaPath), outer);
    if (anchor) resource.anchors.set(anchor, schema);
    return resource;
  }

  /**
   * An id under another draft's keyword (`id` or `$id`) can be referred to, but is not the base of other references.
   */
  private addAlias(id: Json | undefined, schema: JsonObject, outer: Resource): void {
    const [uri, anchor] = (typeof id === 'string' && splitUri(id, outer.uri)) || [];
    if (uri === outer.uri && anchor && !outer.anchors.has(anchor)) outer.anchors.set(anchor, schema);
    if (uri === undefined || this.resources.has(uri)) return;
    if (schema === outer.root) this.resources.set(uri, outer);
    else this.aliases.set(uri, { ...outer, uri, root: schema });
  }

  private dialectOf(schema: Json, base: string, inherited: SchemaDialect, schemaPath: string): SchemaDialect {
    const name = schema instanceof Map ? schema.get('$schema') : undefined;
    if (typeof name !== 'string') return inherited;
    const draft = draftNamed(name);
    if (draft) return { draft, omittedVocabs: [] };
    const known = 'The known drafts are 4, 6, 7, 2019-09 and 2020-12.';
    if (isObsoleteDraft(name)) throw new Failure(`The schema's $schema is ${quoted(name)}. ${known}`);
    const [uri = ''] = splitUri(name, base) ?? [];
    const meta = this.metaSchemasInProgress.has(uri) ? undefined : this.load(uri);
    if (!(meta instanceof Map)) {
      const guess = `It was read as draft ${inherited.draft === 2020 ? '2020-12' : inherited.draft}, which is a guess.`;
      this.report.problems.add(`The schema's $schema at ${oneLine(schemaPath)} is ${quoted(name)}. ${known} ${guess}`);
      return inherited;
    }
    this.metaSchemasInProgress.add(uri);
    const dialect = this.dialectOf(meta, uri, DEFAULT_DIALECT, schemaPath);
    this.metaSchemasInProgress.delete(uri);
    return { draft: dialect.draft, omittedVocabs: omittedVocabsOf(meta.get('$vocabulary')) };
  }
}

/** The optional vocabularies that a `$vocabulary` leaves out. Throws if it requires an unknown vocabulary. */
function omittedVocabsOf(vocabularies: Json | undefined): string[] {
  if (!(vocabularies instanceof Map)) return [];
  const names = [...vocabularies].map(([uri, isRequired]) => {
    const name = /^https:\/\/json-schema\.org\/draft\/[^/]+\/vocab\/(?!format-assertion)(.*)/.exec(uri)?.[1];
    if (!name && isRequired)
      throw new Failure(`The schema requires the vocabulary ${oneLine(uri)}, which is not known.`);
    return name;
  });
  return OPTIONAL_VOCABULARIES.filter((name) => !names.includes(name));
}
