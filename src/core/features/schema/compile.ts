import { Failure } from '../../basics/failure';
import { MAX_SCHEMA_RULES } from '../../basics/limits';
import { formatCount, messageOf, oneLine, quoted } from '../../basics/wording';
import { Kind } from '../../tree/kind';
import { addAssertions } from './assertions';
import type { Json, JsonObject } from './json';
import { Keywords } from './keywords';
import { broken, type Library, type Resource, stepTo } from './library';
import type { Pattern } from './reading';
import { Rule } from './rule';

/**
 * The dynamic anchors that are in force on some way through the schemas. A schema gets one rule for each scope that it is
 * reached in, so every reference is settled before any data is read.
 */
class Scope {
  readonly rules = new Map<JsonObject, Rule>();
  private readonly entered = new Map<Resource, Scope>();

  constructor(readonly anchors = new Map<string, JsonObject>()) {}

  enter(resource: Resource): Scope {
    if ([...resource.dynamicAnchors.keys()].every((name) => this.anchors.has(name))) return this;
    const inner = this.entered.get(resource) ?? new Scope(new Map([...resource.dynamicAnchors, ...this.anchors]));
    this.entered.set(resource, inner);
    return inner;
  }
}

export interface Compiled {
  root: Rule;
  patterns: Pattern[];
  /** Whether it has `format`, which describes a value and is not checked. */
  hasFormats: boolean;
  /** Whether it has `unevaluated` keywords. */
  hasRests: boolean;
}

class Compiler {
  readonly patterns: Pattern[] = [];
  readonly rules: Rule[] = [];
  hasFormats = false;
  private readonly unfilled: (() => void)[] = [];

  constructor(private readonly library: Library) {}

  compile(schema: Json): Rule {
    const root = this.ruleOf(schema, new Scope(), '#', 'false');
    for (const fill of this.unfilled) fill();
    return root;
  }

  private ruleOf(schema: Json, outer: Scope, where: string, keyword: string): Rule {
    if (typeof schema === 'boolean') return new Rule(where, schema ? undefined : keyword);
    if (!(schema instanceof Map)) throw broken(where, 'a schema must be an object, true or false.');
    const site = this.library.siteOf(schema);
    const scope = outer.enter(site.resource);
    const known = scope.rules.get(schema);
    if (known) return known;
    const rule = new Rule(site.where);
    if (this.rules.push(rule) > MAX_SCHEMA_RULES)
      throw new Failure(`The schema has more parts than the limit of ${formatCount(MAX_SCHEMA_RULES)}.`);
    scope.rules.set(schema, rule);
    this.unfilled.push(() => this.fill(rule, new Keywords(schema, site), scope));
    return rule;
  }

  private fill(rule: Rule, keywords: Keywords, scope: Scope): void {
    const { where } = keywords.site;
    const within = (keyword: string, key: string | number, schema: Json): Rule =>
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
    if (keywords.dialect.draft > 7 || rule.all.length === 0) {
      addAssertions(rule, keywords, (source) => this.patternOf(source, stepTo(where, 'pattern')));
      addInPlace(rule, parts);
      addEntries(rule, keywords, parts);
      rule.properties = new Map(parts.named('properties'));
      for (const [source, its] of parts.named('patternProperties'))
        rule.patterns.push([this.patternOf(source, stepTo(where, 'patternProperties')), its]);
      rule.additional = parts.one('additionalProperties');
      rule.names = parts.one('propertyNames');
      rule.unevaluated[Kind.Object] = parts.one('unevaluatedProperties');
      this.hasFormats ||= typeof keywords.get('format') === 'string';
    }
    rule.hasInPlace = rule.inPlace.length > 0;
  }

  private addReferences(rule: Rule, keywords: Keywords, scope: Scope): void {
    for (const keyword of ['$ref', '$dynamicRef', '$recursiveRef']) {
      const reference = keywords.text(keyword);
      if (reference === undefined) continue;
      const where = stepTo(keywords.site.where, keyword);
      const { target, resource, anchor } = this.library.resolve(reference, { ...keywords.site, where });
      const isDynamic = keyword !== '$ref' && resource.dynamicAnchors.has(anchor);
      rule.all.push(this.ruleOf((isDynamic && scope.anchors.get(anchor)) || target, scope, where, keyword));
    }
  }

  /** Many schemas have escapes such as `\_` that only the older syntax allows. */
  private patternOf(source: string, where: string): Pattern {
    const attempt = (flags: string): RegExp | string => {
      try {
        return new RegExp(source, flags);
      } catch (error) {
        return messageOf(error).replace(/^.*: /s, '');
      }
    };
    const strict = attempt('u');
    const regex = typeof strict === 'string' ? attempt('') : strict;
    if (typeof regex === 'string') throw broken(where, `${quoted(source)} is no regular expression. ${regex}.`);
    const pattern = { source, regex, number: this.patterns.length };
    this.patterns.push(pattern);
    return pattern;
  }
}

/** The schemas under a schema's keywords, as rules. */
interface Parts {
  one(keyword: string): Rule | undefined;
  list(keyword: string): Rule[] | undefined;
  named(keyword: string): [string, Rule][];
}

function addInPlace(rule: Rule, { one, list, named }: Parts): void {
  for (const part of list('allOf') ?? []) rule.all.push(part);
  for (const keyword of ['anyOf', 'oneOf'] as const) {
    const branches = list(keyword);
    if (branches?.length === 0) throw broken(stepTo(rule.where, keyword), `${quoted(keyword)} must not be empty.`);
    if (branches) rule.choices.push({ keyword, branches });
  }
  rule.not = one('not');
  const test = one('if');
  rule.condition = test && { test, ifSo: one('then'), ifNot: one('else') };
  rule.dependents.push(...named('dependencies'), ...named('dependentSchemas'));
}

function addEntries(rule: Rule, keywords: Keywords, { one, list }: Parts): void {
  const isLatest = keywords.dialect.draft === 2020;
  const isTuple = Array.isArray(keywords.get('items'));
  if (isTuple && isLatest)
    keywords.refuse(
      'items',
      'a list of schemas is "prefixItems" in 2020-12. Rename it, or name an older draft in $schema.',
    );
  rule.prefix = list(isTuple ? 'items' : 'prefixItems') ?? [];
  rule.items = one(isTuple ? 'additionalItems' : 'items');
  rule.unevaluated[Kind.Array] = one('unevaluatedItems');
  const contained = one('contains');
  const [least = 1, most = Infinity] = [keywords.count('minContains'), keywords.count('maxContains')];
  rule.contains = contained && { rule: contained, least, most, evaluates: isLatest };
}

/** A rule that reaches itself without going into a child would be applied for ever. */
function refuseLoops(rules: readonly Rule[]): void {
  const cleared = new Set<Rule>();
  const way = new Set<Rule>();
  const visit = (rule: Rule): void => {
    if (way.has(rule)) {
      const loop = [...[...way].slice([...way].indexOf(rule)), rule].map(({ where }) => oneLine(where));
      const shown = loop.length > 8 ? [...loop.slice(0, 4), '…', ...loop.slice(-3)] : loop;
      throw new Failure(`The schema has a loop of references that never reaches a value: ${shown.join(' → ')}.`);
    }
    if (cleared.has(rule)) return;
    way.add(rule);
    rule.inPlace.forEach(visit);
    way.delete(rule);
    cleared.add(rule);
  };
  rules.forEach(visit);
}

export function compile(library: Library, uri: string): Compiled {
  const compiler = new Compiler(library);
  const root = compiler.compile(library.open(uri).root);
  refuseLoops(compiler.rules);
  const { rules, patterns, hasFormats } = compiler;
  return { root, patterns, hasFormats, hasRests: rules.some(({ unevaluated }) => unevaluated.some(Boolean)) };
}
