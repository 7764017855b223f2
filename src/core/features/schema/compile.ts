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
import { type SchemaRegistry, type Resource, appendStep } from './registry';
import { cutLoops } from './reference-loops';
import type { Pattern } from './value-reader';
import { relaxAroundBrokenKeywords } from './relax';
import { BrokenKeyword, type SchemaReport } from './report';
import { SchemaRule, unknownRule } from './rule';
import { inBackticks } from './messages';

/**
 * Compiles JSON Schemas into a graph of `SchemaRule`s with every reference resolved. Keywords that hold subschemas
 * (`properties`, `items`, `allOf`, `$ref` and so on) are compiled here, and the others in `assertions.ts` and
 * `formats.ts`.
 */

const NO_SCHEMA = 'a schema must be an object, true or false.';

/**
 * The dynamic anchors that are in force on one path through the schemas. A schema gets one rule for each scope that it
 * is reached in, so even dynamic references are resolved before any data is read.
 */
class DynamicScope {
  readonly rules = new Map<JsonObject, SchemaRule>();
  private readonly entered = new Map<Resource, DynamicScope>();

  constructor(readonly anchors = new Map<string, JsonObject>()) {}

  enter(resource: Resource): DynamicScope {
    if ([...resource.dynamicAnchors.keys()].every((name) => this.anchors.has(name))) return this;
    const inner =
      this.entered.get(resource) ?? new DynamicScope(new Map([...resource.dynamicAnchors, ...this.anchors]));
    this.entered.set(resource, inner);
    return inner;
  }
}

export interface CompileOptions {
  /** Whether `format` is checked. */
  formats?: boolean;
  /**
   * Up to draft 7, keywords beside `$ref` are ignored. VS Code's text editor ignores them only if a file has just one
   * schema, which itself names draft 7 or earlier. This option does the same.
   */
  likeTextEditor?: boolean;
}

export interface CompiledSchemas {
  roots: SchemaRule[];
  /** The name of each pattern and format for messages, indexed by `Pattern.number`. */
  patterns: string[];
  /** Whether any rule has `unevaluatedProperties` or `unevaluatedItems`. */
  hasUnevaluated: boolean;
}

class SchemaCompiler {
  readonly patterns: string[] = [];
  readonly rules: SchemaRule[] = [];
  /** The work queue. A rule is created empty and filled later, so that schemas can refer to each other in a cycle. */
  private readonly pendingFills: (() => void)[] = [];
  private readonly report: SchemaReport;

  constructor(
    private readonly registry: SchemaRegistry,
    private readonly checksFormats: boolean,
    /** Whether keywords beside `$ref` apply in every draft. */
    private readonly appliesSiblings: boolean,
  ) {
    this.report = registry.report;
  }

  compile(schemas: Json[]): SchemaRule[] {
    const scope = new DynamicScope();
    const roots = schemas.map((schema) => {
      if (typeof schema !== 'boolean' && !(schema instanceof Map)) throw new BrokenKeyword('#', NO_SCHEMA);
      return this.ruleOf(schema, scope, '#', 'false');
    });
    for (const fill of this.pendingFills) fill();
    return roots;
  }

  /** `keyword` is the keyword that holds the schema. A violation of the schema `false` is reported under that name. */
  private ruleOf(schema: Json, outer: DynamicScope, schemaPath: string, keyword: string): SchemaRule {
    if (typeof schema === 'boolean') return new SchemaRule(schemaPath, schema ? undefined : keyword);
    if (!(schema instanceof Map)) {
      this.report.addBroken(new BrokenKeyword(schemaPath, NO_SCHEMA));
      return unknownRule(schemaPath);
    }
    const location = this.registry.locationOf(schema);
    const scope = outer.enter(location.resource);
    const known = scope.rules.get(schema);
    if (known) {
      known.isShared = true;
      return known;
    }
    const rule = new SchemaRule(location.schemaPath);
    if (this.rules.push(rule) > MAX_SCHEMA_RULES)
      throw new Failure(`The schema has more parts than the limit of ${formatCount(MAX_SCHEMA_RULES)}.`);
    scope.rules.set(schema, rule);
    const keywords = new Keywords(schema, location, (error) => this.report.addBroken(error));
    this.pendingFills.push(() => this.fill(rule, keywords, scope));
    return rule;
  }

  private fill(rule: SchemaRule, keywords: Keywords, scope: DynamicScope): void {
    const { schemaPath } = keywords.location;
    const within = (keyword: string, key: string | number, schema: Json): SchemaRule =>
      this.ruleOf(schema, scope, appendStep(appendStep(schemaPath, keyword), key), keyword);
    const subrules: SubruleGetters = {
      one: (keyword) => {
        const schema = keywords.get(keyword);
        return schema === undefined ? undefined : this.ruleOf(schema, scope, appendStep(schemaPath, keyword), keyword);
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
      for (const keyword of constraints) this.report.besideReference.add(appendStep(schemaPath, keyword));
    } else {
      for (const keyword of constraints)
        if (isOfLaterDraft(dialect, keyword)) this.report.ofLaterDraft.add(appendStep(schemaPath, keyword));
      addAssertions(rule, keywords, (source) => this.patternOf(source, keywords, 'pattern'));
      addInPlace(rule, keywords, subrules);
      addEntries(rule, keywords, subrules);
      this.addMembers(rule, keywords, subrules);
      if (this.checksFormats) this.addFormat(rule, keywords);
    }
    rule.hasInPlace = rule.inPlace.length > 0;
    rule.isIncomplete = broken.size > 0;
    rule.mayEvaluateMore = [...broken].some(isApplicator);
  }

  private addReferences(rule: SchemaRule, keywords: Keywords, scope: DynamicScope): void {
    for (const keyword of ['$ref', '$dynamicRef', '$recursiveRef']) {
      const reference = keywords.text(keyword);
      if (reference === undefined) continue;
      const found = this.registry.resolve(reference, keywords.location.resource);
      if (typeof found === 'string') {
        keywords.reject(keyword, `${quoted(reference)} ${found}.`);
        continue;
      }
      const { target, resource, anchor } = found;
      const isDynamic = keyword !== '$ref' && resource.dynamicAnchors.has(anchor);
      const schemaPath = appendStep(keywords.location.schemaPath, keyword);
      rule.all.push(this.ruleOf((isDynamic && scope.anchors.get(anchor)) || target, scope, schemaPath, keyword));
    }
  }

  private addMembers(rule: SchemaRule, keywords: Keywords, { one, named }: SubruleGetters): void {
    rule.properties = new Map(named('properties'));
    for (const [source, patternRule] of named('patternProperties')) {
      const pattern = this.patternOf(source, keywords, 'patternProperties');
      if (pattern) rule.patterns.push([pattern, patternRule]);
    }
    // If `properties` or `patternProperties` is broken, it is not known which members are additional.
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

/** Gets the rules of the subschemas under a keyword that holds one schema, a list of them, or an object of them. */
interface SubruleGetters {
  one(keyword: string): SchemaRule | undefined;
  list(keyword: string): SchemaRule[] | undefined;
  named(keyword: string): [string, SchemaRule][];
}

/** Adds the keywords that apply subschemas to the value itself rather than to its children. */
function addInPlace(rule: SchemaRule, keywords: Keywords, { one, list, named }: SubruleGetters): void {
  for (const subrule of list('allOf') ?? []) rule.all.push(subrule);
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

function addEntries(rule: SchemaRule, keywords: Keywords, { one, list }: SubruleGetters): void {
  // A list in `items` is a tuple in the drafts before 2020-12, and can mean nothing else in 2020-12.
  const isList = Array.isArray(keywords.get('items'));
  const isOldTuple = isList && keywords.get('prefixItems') === undefined;
  rule.prefix = list(isOldTuple ? 'items' : 'prefixItems') ?? [];
  if (!keywords.broken.has('prefixItems')) rule.items = one(isOldTuple ? 'additionalItems' : 'items');
  rule.unevaluated[Kind.Array] = one('unevaluatedItems');
  const contained = one('contains');
  // `unevaluatedItems` asks about the same entries again.
  if (contained) contained.isShared = true;
  const min = keywords.count('minContains') ?? (keywords.broken.has('minContains') ? 0 : 1);
  const max = keywords.count('maxContains') ?? Infinity;
  rule.contains = contained && { rule: contained, min, max, evaluates: keywords.dialect.draft === 2020 };
}

/** Compiles the schema at each URI. Unusable keywords are left out, and recorded in the registry's report. */
export function compile(
  registry: SchemaRegistry,
  uris: string[],
  { formats, likeTextEditor }: CompileOptions,
): CompiledSchemas {
  const resources = registry.openRoots(uris);
  const appliesSiblings = likeTextEditor === true && (resources.length > 1 || resources[0].dialect.draft > 7);
  const compiler = new SchemaCompiler(registry, formats === true, appliesSiblings);
  const roots = compiler.compile(resources.map(({ root }) => root));
  const { rules, patterns } = compiler;
  cutLoops(rules, registry.report);
  if (registry.report.problems.size > 0) relaxAroundBrokenKeywords(rules);
  return { roots, patterns, hasUnevaluated: rules.some(({ unevaluated }) => unevaluated.some(Boolean)) };
}
