import { Failure } from '../../basics/failure';
import { oneLine, quoted } from '../../basics/wording';
import {
  DEFAULT_DIALECT,
  type SchemaDialect,
  draftNamed,
  HOLDERS,
  isObsoleteDraft,
  knows,
  metaSchemaAt,
  NAMED_HOLDERS,
  OPTIONAL_VOCABULARIES,
} from './drafts';
import type { Json, JsonObject } from './json';
import { BrokenKeyword, SchemaReport } from './report';

/** The base of a schema that has no address of its own. */
export const NO_ADDRESS = 'schema:/';

/** A schema with an address, and the names within it. */
export interface Resource {
  uri: string;
  /** The address that its document was loaded by, if it is the whole of that. An `$id` can make `uri` differ. */
  loadedAs?: string;
  /** The resource that it is embedded in. */
  parent?: Resource;
  root: Json;
  dialect: SchemaDialect;
  anchors: Map<string, JsonObject>;
  /** `$recursiveAnchor` goes by the empty name. */
  dynamicAnchors: Map<string, JsonObject>;
}

export interface Site {
  resource: Resource;
  /** For messages. */
  where: string;
}

/** A reference to a schema that is not at hand. */
export class Missing extends Failure {
  constructor(readonly uri: string) {
    const name = oneLine(uri.replace(NO_ADDRESS, ''));
    super(
      `The schema refers to ${name}, and nothing is fetched. Supply it in the option "schemas", under that address.`,
    );
  }
}

/** A reference as it is written, and the address that the document which holds it was loaded by. */
export interface Referrer {
  reference: string;
  document: string;
}

export function stepTo(where: string, key: string | number): string {
  return `${where}/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`;
}

function decodeFragment(fragment: string): string {
  try {
    return decodeURIComponent(fragment);
  } catch {
    // A percent sign that was meant as it stands.
    return fragment;
  }
}

export function splitUri(reference: string, base: string): [address: string, fragment: string] | undefined {
  const [, address, fragment = ''] = /^([^#]*)(?:#([^]*))?$/.exec(reference) ?? [];
  try {
    return [address === '' ? base : new URL(address, base).href, decodeFragment(fragment)];
  } catch {
    return undefined;
  }
}

/** Schemas by their addresses. It asks for a document when a reference first leads to it. */
export class Library {
  readonly report = new SchemaReport();
  private readonly resources = new Map<string, Resource>();
  /** Used only for an address that no document has. */
  private readonly aliases = new Map<string, Resource>();
  private readonly sites = new Map<JsonObject, Site>();
  private readonly metaSchemasOpen = new Set<string>();

  constructor(private readonly load: (uri: string, referrer?: Referrer) => Json | undefined) {}

  siteOf(schema: JsonObject): Site {
    return this.sites.get(schema) as Site;
  }

  /** Opens the schemas that apply to the data. Places in a single one are named without its file. */
  openRoots(uris: string[]): Resource[] {
    return uris.map((uri) => this.open(uri, DEFAULT_DIALECT, undefined, uris.length === 1 ? '#' : undefined));
  }

  /** Of a reference that cannot be followed, it returns the words that say why. */
  resolve(reference: string, from: Resource): { target: Json; resource: Resource; anchor: string } | string {
    // Nothing is relative to an `$id` such as `urn:a:b`, so the document's own address serves as the base then.
    const [address, fragment] = splitUri(reference, from.uri) ?? splitUri(reference, from.loadedAs ?? '') ?? [];
    if (address === undefined || fragment === undefined) return 'is no address';
    const referrer = from.loadedAs === undefined ? undefined : { reference, document: from.loadedAs };
    const first = address === from.uri ? from : this.open(address, from.dialect, referrer);
    const isPointer = fragment === '' || fragment.startsWith('/');
    // Generators give every subschema an id, and still mean the whole document by `#/definitions/a`.
    for (let resource: Resource | undefined = first; resource; resource = resource.parent) {
      const target = isPointer ? this.follow(resource, fragment) : resource.anchors.get(fragment);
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
    where = `${uri.replace(/^.*\//, '')}#`,
  ): Resource {
    const known = this.resources.get(uri);
    if (known) return known;
    const root = metaSchemaAt(uri) ?? this.load(uri, referrer);
    if (root === undefined) {
      const alias = this.aliases.get(uri);
      if (!alias) throw new Missing(uri);
      return alias;
    }
    const resource = this.add(uri, root, this.dialectOf(root, uri, inherited, where));
    resource.loadedAs = uri;
    this.index(root, { resource, where });
    return resource;
  }

  private follow(start: Resource, pointer: string): Json | undefined {
    let value: Json | undefined = start.root;
    let site = { resource: start, where: '#' };
    for (const step of pointer.split('/').slice(1)) {
      const key = step.replaceAll('~1', '/').replaceAll('~0', '~');
      site = (value instanceof Map && this.sites.get(value)) || site;
      site = { resource: site.resource, where: stepTo(site.where, key) };
      value = value instanceof Map ? value.get(key) : Array.isArray(value) ? value[Number(key || NaN)] : undefined;
    }
    // A pointer may lead under a keyword that is not known to hold schemas.
    if (value !== undefined) this.index(value, site);
    return value;
  }

  private add(uri: string, root: Json, dialect: SchemaDialect, parent?: Resource): Resource {
    const resource = { uri, parent, root, dialect, anchors: new Map(), dynamicAnchors: new Map() };
    if (!this.resources.has(uri)) this.resources.set(uri, resource);
    return resource;
  }

  private index(schema: Json, outer: Site): void {
    if (!(schema instanceof Map) || this.sites.has(schema)) return;
    const { where } = outer;
    const resource = this.resourceOf(schema, outer);
    this.sites.set(schema, { resource, where });
    for (const [keyword, value] of schema) {
      const at = (key: string | number): Site => ({ resource, where: stepTo(stepTo(where, keyword), key) });
      if (!knows(resource.dialect, keyword) && keyword.startsWith('$')) continue;
      if (typeof value === 'string' && /^\$(a|dynamicA)nchor$/.test(keyword)) resource.anchors.set(value, schema);
      if (keyword === '$dynamicAnchor' && typeof value === 'string') resource.dynamicAnchors.set(value, schema);
      if (keyword === '$recursiveAnchor' && value === true && schema === resource.root)
        resource.dynamicAnchors.set('', schema);
      if (NAMED_HOLDERS.has(keyword) && value instanceof Map) value.forEach((each, key) => this.index(each, at(key)));
      if (!HOLDERS.has(keyword)) continue;
      if (Array.isArray(value)) value.forEach((each, index) => this.index(each, at(index)));
      else this.index(value, { resource, where: stepTo(where, keyword) });
    }
  }

  private resourceOf(schema: JsonObject, { resource: outer, where }: Site): Resource {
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
      this.report.addBroken(new BrokenKeyword(stepTo(where, keyword), `${quoted(id)} is no address.`));
      return outer;
    }
    if (isRoot) this.resources.set((outer.uri = uri), outer);
    const resource =
      uri === outer.uri ? outer : this.add(uri, schema, this.dialectOf(schema, uri, outer.dialect, where), outer);
    if (anchor) resource.anchors.set(anchor, schema);
    return resource;
  }

  /** An id in the spelling of another draft can be referred to, but is not the base of other references. */
  private addAlias(id: Json | undefined, schema: JsonObject, outer: Resource): void {
    const [uri, anchor] = (typeof id === 'string' && splitUri(id, outer.uri)) || [];
    if (uri === outer.uri && anchor && !outer.anchors.has(anchor)) outer.anchors.set(anchor, schema);
    if (uri === undefined || this.resources.has(uri)) return;
    if (schema === outer.root) this.resources.set(uri, outer);
    else this.aliases.set(uri, { ...outer, uri, root: schema });
  }

  private dialectOf(schema: Json, base: string, inherited: SchemaDialect, where: string): SchemaDialect {
    const name = schema instanceof Map ? schema.get('$schema') : undefined;
    if (typeof name !== 'string') return inherited;
    const draft = draftNamed(name);
    if (draft) return { draft, lacks: [] };
    const known = 'The known drafts are 4, 6, 7, 2019-09 and 2020-12.';
    if (isObsoleteDraft(name)) throw new Failure(`The schema's $schema is ${quoted(name)}. ${known}`);
    const [uri = ''] = splitUri(name, base) ?? [];
    const meta = this.metaSchemasOpen.has(uri) ? undefined : this.load(uri);
    if (!(meta instanceof Map)) {
      const guess = `It was read as draft ${inherited.draft === 2020 ? '2020-12' : inherited.draft}, which is a guess.`;
      this.report.problems.add(`The schema's $schema at ${oneLine(where)} is ${quoted(name)}. ${known} ${guess}`);
      return inherited;
    }
    this.metaSchemasOpen.add(uri);
    const dialect = this.dialectOf(meta, uri, DEFAULT_DIALECT, where);
    this.metaSchemasOpen.delete(uri);
    return { draft: dialect.draft, lacks: lackingIn(meta.get('$vocabulary')) };
  }
}

function lackingIn(vocabularies: Json | undefined): string[] {
  if (!(vocabularies instanceof Map)) return [];
  const names = [...vocabularies].map(([uri, isRequired]) => {
    const name = /^https:\/\/json-schema\.org\/draft\/[^/]+\/vocab\/(?!format-assertion)(.*)/.exec(uri)?.[1];
    if (!name && isRequired)
      throw new Failure(`The schema requires the vocabulary ${oneLine(uri)}, which is not known.`);
    return name;
  });
  return OPTIONAL_VOCABULARIES.filter((name) => !names.includes(name));
}
