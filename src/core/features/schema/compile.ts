import { Failure } from '../../basics/failure';
import { MAX_SCHEMA_RULES } from '../../basics/limits';
import { compileAnyDialect } from '../../basics/regex/any-dialect';
import { formatCount, quoted } from '../../basics/wording';
import { Kind } from '../../tree/kind';
import { addAssertions } from './assertions';
import { isApplicator, isConstraint, isOfLaterDraft } from './drafts';
import { addFormat } from './formats';
import type { Json, JsonObject } from './json';
import { Keywords } from './keywords';
import { type Library, type Resource, stepTo } from './library';
import { cutLoops } from './loops';
import type { Pattern } from './value-reader';
import { relaxAroundBrokenKeywords } from './relax';
import { BrokenKeyword, type SchemaReport } from './report';
import { SchemaRule, unknownRule } from './rule';
import { named as inBackticks } from './words';

const NO_SCHEMA = 'a schema must be an object, true or false.';

/**
 * The dynamic anchors that are in force on some way through the schemas. A schema gets one rule for each scope that it is
 * reached in, so every reference is settled before any data is read.
 */
class Scope {
  readonly rules = new Map<JsonObject, SchemaRule>();
  private readonly entered = new Map<Resource, Scope>();

  constructor(readonly anchors = new Map<string, JsonObject>()) {}

  enter(resource: Resource): Scope {
    if ([...resource.dynamicAnchors.keys()].every((name) => this.anchors.has(name))) return this;
    const inner = this.entered.get(resource) ?? new Scope(new Map([...resource.dynamicAnchors, ...this.anchors]));
    this.entered.set(resource, inner);
    return inner;
  }
}

export interface CompileOptions {
  /** Whether `format` is checked. */
  formats?: boolean;
  /**
   * Up to draft 7, keywords beside `$ref` are ignored. VS Code's text editor does that only if a file has just one schema,
   * which itself names such a draft. This follows it.
   */
  likeTextEditor?: boolean;
}

export interface Compiled {
  roots: SchemaRule[];
  /** The name of each pattern and format, by its number. */
  patterns: string[];
  /** Whether it has `unevaluated` keywords. */
  hasRests: boolean;
}

class SchemaCompiler {
  readonly patterns: string[] = [];
  readonly rules: SchemaRule[] = [];
  private readonly unfilled: (() => void)[] = [];
  private readonly report: SchemaReport;

  constructor(
    private readonly library: Library,
    private readonly checksFormats: boolean,
    /** Whether keywords beside `$ref` apply in every draft. */
    private readonly appliesSiblings: boolean,
  ) {
    this.report = library.report;
  }

  compile(schemas: Json[]): SchemaRule[] {
    const scope = new Scope();
    const roots = schemas.map((schema) => {
      if (typeof schema !== 'boolean' && !(schema instanceof Map)) throw new BrokenKeyword('#', NO_SCHEMA);
      return this.ruleOf(schema, scope, '#', 'false');
    });
    for (const fill of this.unfilled) fill();
    return roots;
  }

  private ruleOf(schema: Json, outer: Scope, where: string, keyword: string): SchemaRule {
    if (typeof schema === 'boolean') return new SchemaRule(where, schema ? undefined : keyword);
    if (!(schema instanceof Map)) {
      this.report.addBroken(new BrokenKeyword(where, NO_SCHEMA));
      return unknownRule(where);
    }
    const site = this.library.siteOf(schema);
    const scope = outer.enter(site.resource);
    const known = scope.rules.get(schema);
    if (known) {
      known.isShared = true;
      return known;
    }
    const rule = new SchemaRule(site.where);
    if (this.rules.push(rule) > MAX_SCHEMA_RULES)
      throw new Failure(`The schema has more parts than the limit of ${formatCount(MAX_SCHEMA_RULES)}.`);
    scope.rules.set(schema, rule);
    const keywords = new Keywords(schema, site, (error) => this.report.addBroken(error));
    this.unfilled.push(() => this.fill(rule, keywords, scope));
    return rule;
  }

  private fill(rule: SchemaRule, keywords: Keywords, scope: Scope): void {
    const { where } = keywords.site;
    const within = (keyword: string, key: string | number, schema: Json): SchemaRule =>
      this.ruleOf(schema, scope, stepTo(stepTo(where, keyword), key), keyword);
    const parts: Parts = {
      one: (keyword) => {
        const schema = keywords.get(keyword);
        return schema === undefined ? undefined : this.ruleOf(schema, scope, stepTo(where, keyword), keyword);
      },
      list: (keyword) => keywords.list(keyword)?.map((schema, index) => within(keyword, index, schema)),
      named: (keyword) =>
        keywords
          .members(keyword)
          .filter(([, schema]) => keyword !== 'dependencies' || !Array.isArray(schema))
          .map(([key, schema]) => [key, within(keyword, key, schema)]),
    };
    this.addReferences(rule, keywords, scope);
    const { dialect, broken } = keywords;
    const constraints = keywords.names.filter((keyword) => keyword !== '$ref' && isConstraint(keyword));
    if (dialect.draft <= 7 && !this.appliesSiblings && typeof keywords.get('$ref') === 'string') {
      for (const keyword of constraints) this.report.besideReference.add(stepTo(where, keyword));
    } else {
      for (const keyword of constraints)
        if (isOfLaterDraft(dialect, keyword)) this.report.ofLaterDraft.add(stepTo(where, keyword));
      addAssertions(rule, keywords, (source) => this.patternOf(source, keywords, 'pattern'));
      addInPlace(rule, keywords, parts);
      addEntries(rule, keywords, parts);
      this.addMembers(rule, keywords, parts);
      if (this.checksFormats) this.addFormat(rule, keywords);
    }
    rule.hasInPlace = rule.inPlace.length > 0;
    rule.isIncomplete = broken.size > 0;
    rule.mayEvaluateMore = [...broken].some(isApplicator);
  }

  private addReferences(rule: SchemaRule, keywords: Keywords, scope: Scope): void {
    for (const keyword of ['$ref', '$dynamicRef', '$recursiveRef']) {
      const reference = keywords.text(keyword);
      if (reference === undefined) continue;
      const found = this.library.resolve(reference, keywords.site.resource);
      if (typeof found === 'string') {
        keywords.reject(keyword, `${quoted(reference)} ${found}.`);
        continue;
      }
      const { target, resource, anchor } = found;
      const isDynamic = keyword !== '$ref' && resource.dynamicAnchors.has(anchor);
      const where = stepTo(keywords.site.where, keyword);
      rule.all.push(this.ruleOf((isDynamic && scope.anchors.get(anchor)) || target, scope, where, keyword));
    }
  }

  private addMembers(rule: SchemaRule, keywords: Keywords, { one, named }: Parts): void {
    rule.properties = new Map(named('properties'));
    for (const [source, its] of named('patternProperties')) {
      const pattern = this.patternOf(source, keywords, 'patternProperties');
      if (pattern) rule.patterns.push([pattern, its]);
    }
    // Without either of those, it is not known which members are additional.
    if (!keywords.broken.has('properties') && !keywords.broken.has('patternProperties'))
      rule.additional = one('additionalProperties');
    rule.names = one('propertyNames');
    rule.unevaluated[Kind.Object] = one('unevaluatedProperties');
  }

  private addFormat(rule: SchemaRule, keywords: Keywords): void {
    const name = keywords.text('format');
    if (name !== undefined && !addFormat(rule, name, () => this.patterns.push(`format ${inBackticks(name)}`) - 1))
      this.report.unknownFormats.add(name);
  }

  private patternOf(source: string, keywords: Keywords, keyword: string): Pattern | undefined {
    const regex = compileAnyDialect(source);
    if (typeof regex === 'string')
      return keywords.reject(keyword, `${quoted(source)} is no regular expression that can be used. ${regex}.`);
    return { regex, number: this.patterns.push(`pattern ${inBackticks(source)}`) - 1 };
  }
}

/** The schemas under a schema's keywords, as rules. */
interface Parts {
  one(keyword: string): SchemaRule | undefined;
  list(keyword: string): SchemaRule[] | undefined;
  named(keyword: string): [string, SchemaRule][];
}

function addInPlace(rule: SchemaRule, keywords: Keywords, { one, list, named }: Parts): void {
  for (const part of list('allOf') ?? []) rule.all.push(part);
  for (const keyword of ['anyOf', 'oneOf'] as const) {
    const branches = list(keyword);
    if (branches?.length === 0) keywords.reject(keyword, `${quoted(keyword)} must not be empty.`);
    else if (branches) rule.choices.push({ keyword, branches, isExclusive: keyword === 'oneOf' });
  }
  rule.not = one('not');
  const test = one('if');
  rule.condition = test && { test, ifSo: one('then'), ifNot: one('else') };
  rule.dependents.push(...named('dependencies'), ...named('dependentSchemas'));
}

function addEntries(rule: SchemaRule, keywords: Keywords, { one, list }: Parts): void {
  // A list in `items` is the tuple of the drafts before 2020-12, and can mean nothing else in that one.
  const isList = Array.isArray(keywords.get('items'));
  const isOldTuple = isList && keywords.get('prefixItems') === undefined;
  rule.prefix = list(isOldTuple ? 'items' : 'prefixItems') ?? [];
  if (!keywords.broken.has('prefixItems')) rule.items = one(isOldTuple ? 'additionalItems' : 'items');
  rule.unevaluated[Kind.Array] = one('unevaluatedItems');
  const contained = one('contains');
  // `unevaluatedItems` asks about the same entries again.
  if (contained) contained.isShared = true;
  const least = keywords.count('minContains') ?? (keywords.broken.has('minContains') ? 0 : 1);
  const most = keywords.count('maxContains') ?? Infinity;
  rule.contains = contained && { rule: contained, least, most, evaluates: keywords.dialect.draft === 2020 };
}

/** Makes a rule of each schema. What cannot be used is left out, and recorded in the library's report. */
export function compile(library: Library, uris: string[], { formats, likeTextEditor }: CompileOptions): Compiled {
  const resources = library.openRoots(uris);
  const appliesSiblings = likeTextEditor === true && (resources.length > 1 || resources[0].dialect.draft > 7);
  const compiler = new SchemaCompiler(library, formats === true, appliesSiblings);
  const roots = compiler.compile(resources.map(({ root }) => root));
  const { rules, patterns } = compiler;
  cutLoops(rules, library.report);
  if (library.report.problems.size > 0) relaxAroundBrokenKeywords(rules);
  return { roots, patterns, hasRests: rules.some(({ unevaluated }) => unevaluated.some(Boolean)) };
}
