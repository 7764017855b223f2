import { Kind, type Node } from '../../tree/kind';
import type { KeyMemo } from '../../tree/key-memo';
import type { Json } from './json';
import type { Pattern, ValueReader } from './value-reader';

/**
 * The data model of a compiled schema. `compile.ts` builds the rules, and `RuleTester` and `ViolationFinder` apply them
 * to a document.
 */

/** One test of a value that needs no subschema, such as `minimum` or `pattern`. */
export interface Assertion {
  keyword: string;
  /** The text that follows the value's name in a message, such as "must be a string". */
  wording: string;
  holds(reader: ValueReader, node: Node): boolean;
  /** Where `holds` tests several things in one pass: the single assertions, which are run to find out which failed. */
  components?: Assertion[];
  /** Extra text about the value for which `holds` has just returned false. */
  detail?(): string;
}

/** An `anyOf` or a `oneOf`. */
export interface Alternatives {
  keyword: 'anyOf' | 'oneOf';
  branches: SchemaRule[];
  /** Whether a value that passes several branches fails. */
  isExclusive: boolean;
}

export const JSON_KINDS = [Kind.Object, Kind.Array, Kind.String, Kind.Number, Kind.Boolean, Kind.Null];
export const ALL_KINDS = JSON_KINDS.reduce((kinds, kind) => kinds | (1 << kind), 0);

/** One compiled schema object. It is data and closures over data: no code is generated from a schema. */
export class SchemaRule {
  /** A bit mask of the `Kind`s that `type`, `enum` and `const` allow. */
  kinds = ALL_KINDS;
  /** The assertions for each `Kind` of value. */
  readonly assertions: Assertion[][] = Array.from({ length: Kind.Null + 1 }, () => []);
  /** The values that `enum` or `const` allows. With `required` and `types`, it serves to pick and describe branches. */
  values: Json[] | undefined = undefined;
  required: string[] = [];
  types: string[] = [];
  /** Whether several rules use this rule, so that it may be tested on one value more than once. */
  isShared = false;
  /** Whether a broken keyword was left out of this rule. */
  isIncomplete = false;
  /** Whether a keyword that was left out could have evaluated children. */
  mayEvaluateMore = false;

  // Subrules that apply "in place", to the value itself
  hasInPlace = false;
  /** The subschemas of `allOf`, and the targets of references. */
  readonly all: SchemaRule[] = [];
  readonly choices: Alternatives[] = [];
  not: SchemaRule | undefined = undefined;
  condition: { test: SchemaRule; ifSo?: SchemaRule; ifNot?: SchemaRule } | undefined = undefined;
  readonly dependents: [key: string, rule: SchemaRule][] = [];

  // Subrules for the members of an object
  properties = new Map<string, SchemaRule>();
  readonly patterns: [Pattern, SchemaRule][] = [];
  additional: SchemaRule | undefined = undefined;
  names: SchemaRule | undefined = undefined;
  /** Caches the rules that `properties`, `patterns` and `additional` give each key. `RuleTester` creates it lazily. */
  byKey: KeyMemo<readonly SchemaRule[]> | undefined = undefined;

  // Subrules for the entries of an array
  prefix: SchemaRule[] = [];
  items: SchemaRule | undefined = undefined;
  /** `evaluates` says whether matching entries count as evaluated for `unevaluatedItems`, as in draft 2020-12. */
  contains: { rule: SchemaRule; min: number; max: number; evaluates: boolean } | undefined = undefined;

  /**
   * `unevaluatedProperties` and `unevaluatedItems`, indexed by `Kind`: for children that no other keyword evaluates.
   */
  readonly unevaluated: [ofObject?: SchemaRule, ofArray?: SchemaRule] = [undefined, undefined];

  constructor(
    readonly schemaPath: string,
    /** Only for the schema `false`: the keyword that it is the value of. */
    readonly forbids?: string,
  ) {
    if (forbids) this.kinds = 0;
  }

  get inPlace(): SchemaRule[] {
    const { all, choices, not, condition, dependents } = this;
    const others = [not, condition?.test, condition?.ifSo, condition?.ifNot].filter((rule) => rule !== undefined);
    return [...all, ...choices.flatMap(({ branches }) => branches), ...others, ...dependents.map(([, rule]) => rule)];
  }

  /** All the rules that this rule applies to the value, to its children or to their keys. */
  get subrules(): SchemaRule[] {
    const { properties, patterns, additional, names, prefix, items, contains, unevaluated } = this;
    const others = [additional, names, items, contains?.rule, ...unevaluated].filter((rule) => rule !== undefined);
    return [...this.inPlace, ...properties.values(), ...patterns.map(([, rule]) => rule), ...prefix, ...others];
  }

  replaceInPlace(old: SchemaRule, replacement: SchemaRule): void {
    const { all, choices, condition, dependents } = this;
    for (const list of [all, ...choices.map(({ branches }) => branches)])
      for (const [index, subrule] of list.entries()) if (subrule === old) list[index] = replacement;
    if (this.not === old) this.not = replacement;
    for (const key of ['test', 'ifSo', 'ifNot'] as const) if (condition?.[key] === old) condition[key] = replacement;
    for (const dependent of dependents) if (dependent[1] === old) dependent[1] = replacement;
  }
}

/** Stands for a schema that cannot be used. Every value passes it. */
export function unknownRule(schemaPath: string): SchemaRule {
  const rule = new SchemaRule(schemaPath);
  rule.isIncomplete = rule.mayEvaluateMore = true;
  return rule;
}

export function arrayRuleOf(items: SchemaRule): SchemaRule {
  const rule = new SchemaRule('#');
  rule.items = items;
  return rule;
}
