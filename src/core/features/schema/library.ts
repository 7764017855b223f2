import { Failure } from '../../basics/failure';
import { oneLine, quoted, shorten } from '../../basics/wording';
import {
  DEFAULT_DIALECT,
  type Dialect,
  draftNamed,
  HOLDERS,
  knows,
  metaSchemaAt,
  NAMED_HOLDERS,
  OPTIONAL_VOCABULARIES,
} from './drafts';
import type { Json, JsonObject } from './json';

/** The base of a schema that has no address of its own. */
export const NO_ADDRESS = 'schema:/';

/** A schema with an address, and the names within it. */
export interface Resource {
  uri: string;
  root: Json;
  dialect: Dialect;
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

export function broken(where: string, what: string): Failure {
  return new Failure(`The schema is broken at ${oneLine(shorten(where, 300))}: ${what}`);
}

export function stepTo(where: string, key: string | number): string {
  return `${where}/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`;
}

export function splitUri(reference: string, base: string): [address: string, fragment: string] | undefined {
  try {
    const [, address, fragment = ''] = /^([^#]*)(?:#([^]*))?$/.exec(reference) ?? [];
    return [address === '' ? base : new URL(address, base).href, decodeURIComponent(fragment)];
  } catch {
    return undefined;
  }
}

/** Schemas by their addresses. It asks for a document when a reference first leads to it. */
export class Library {
  private readonly resources = new Map<string, Resource>();
  private readonly sites = new Map<JsonObject, Site>();
  private readonly metaSchemasOpen = new Set<string>();

  constructor(private readonly load: (uri: string) => Json | undefined) {}

  siteOf(schema: JsonObject): Site {
    return this.sites.get(schema) as Site;
  }

  /** A document that names no draft is read like the one that refers to it. */
  open(uri: string, inherited = DEFAULT_DIALECT): Resource {
    const known = this.resources.get(uri);
    if (known) return known;
    const root = metaSchemaAt(uri) ?? this.load(uri);
    if (root === undefined) throw new Missing(uri);
    const where = this.resources.size === 0 ? '#' : `${uri.replace(/^.*\//, '')}#`;
    const resource = this.add(uri, root, this.dialectOf(root, uri, inherited));
    this.index(root, { resource, where });
    return resource;
  }

  resolve(reference: string, { resource: from, where }: Site): { target: Json; resource: Resource; anchor: string } {
    const [address, fragment] = splitUri(reference, from.uri) ?? [];
    if (address === undefined || fragment === undefined) throw broken(where, `${quoted(reference)} is no address.`);
    const resource = this.open(address, from.dialect);
    const isPointer = fragment === '' || fragment.startsWith('/');
    const target = isPointer ? this.follow(resource, fragment) : resource.anchors.get(fragment);
    if (target instanceof Map || typeof target === 'boolean') return { target, resource, anchor: fragment };
    throw broken(where, `${quoted(reference)} leads to ${target === undefined ? 'nothing' : 'what is no schema'}.`);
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

  private add(uri: string, root: Json, dialect: Dialect): Resource {
    const resource = { uri, root, dialect, anchors: new Map(), dynamicAnchors: new Map() };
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
    const id = schema.get(outer.dialect.draft === 4 ? 'id' : '$id');
    if (typeof id !== 'string' || (!isRoot && outer.dialect.draft <= 7 && schema.has('$ref'))) return outer;
    const [uri, anchor] = splitUri(id, outer.uri) ?? [];
    if (uri === undefined) throw broken(where, `${quoted(id)} is no address.`);
    if (isRoot) this.resources.set((outer.uri = uri), outer);
    const resource = uri === outer.uri ? outer : this.add(uri, schema, this.dialectOf(schema, uri, outer.dialect));
    if (anchor) resource.anchors.set(anchor, schema);
    return resource;
  }

  private dialectOf(schema: Json, base: string, inherited: Dialect): Dialect {
    const name = schema instanceof Map ? schema.get('$schema') : undefined;
    if (typeof name !== 'string') return inherited;
    const draft = draftNamed(name);
    if (draft) return { draft, lacks: [] };
    const [uri = ''] = splitUri(name, base) ?? [];
    const meta = this.metaSchemasOpen.has(uri) ? undefined : this.load(uri);
    if (!(meta instanceof Map))
      throw new Failure(`The schema's $schema is ${quoted(name)}. The known drafts are 4, 6, 7, 2019-09 and 2020-12.`);
    this.metaSchemasOpen.add(uri);
    const dialect = this.dialectOf(meta, uri, DEFAULT_DIALECT);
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
