import { Kind, type Node } from '../../tree/kind';
import type { PerKey } from '../../tree/per-key';
import type { Json } from './json';
import type { Pattern, ValueReader } from './value-reader';

/** One demand on a value that needs no other schema. */
export interface Assertion {
  keyword: string;
  /** Follows the value's name in a message. */
  words: string;
  holds(reading: ValueReader, node: Node): boolean;
  /** What it is made of, where several demands are tried in one pass. */
  parts?: Assertion[];
  /** More to say of the value for which it has just failed. */
  detail?(): string;
}

export interface Alternatives {
  keyword: 'anyOf' | 'oneOf';
  branches: SchemaRule[];
  /** Whether a value that passes several branches fails. */
  isExclusive: boolean;
}

export const JSON_KINDS = [Kind.Object, Kind.Array, Kind.String, Kind.Number, Kind.Boolean, Kind.Null];
export const ALL_KINDS = JSON_KINDS.reduce((kinds, kind) => kinds | (1 << kind), 0);

/** A schema, read for applying it. It is data and closures over data: no code is made from a schema. */
export class SchemaRule {
  /** One bit for each kind that `type`, `enum` and `const` leave. */
  kinds = ALL_KINDS;
  /** By kind. */
  readonly assertions: Assertion[][] = Array.from({ length: Kind.Null + 1 }, () => []);
  /** The values that `enum` or `const` leaves, and the keys of `required`. */
  values: Json[] | undefined = undefined;
  required: string[] = [];
  types: string[] = [];
  /** Whether several others use it, so that it can be asked about one value more than once. */
  isShared = false;
  /** Whether a broken keyword was left out of it, and whether that one could have evaluated children. */
  isIncomplete = false;
  mayEvaluateMore = false;

  // What applies to the value itself
  hasInPlace = false;
  readonly all: SchemaRule[] = [];
  readonly choices: Alternatives[] = [];
  not: SchemaRule | undefined = undefined;
  condition: { test: SchemaRule; ifSo?: SchemaRule; ifNot?: SchemaRule } | undefined = undefined;
  readonly dependents: [key: string, rule: SchemaRule][] = [];

  // What applies to members
  properties = new Map<string, SchemaRule>();
  readonly patterns: [Pattern, SchemaRule][] = [];
  additional: SchemaRule | undefined = undefined;
  names: SchemaRule | undefined = undefined;
  /** What those give each key. The judge makes it when it first needs it. */
  byKey: PerKey<readonly SchemaRule[]> | undefined = undefined;

  // What applies to entries
  prefix: SchemaRule[] = [];
  items: SchemaRule | undefined = undefined;
  contains: { rule: SchemaRule; least: number; most: number; evaluates: boolean } | undefined = undefined;

  /** By kind, for the children that no other keyword has evaluated. */
  readonly unevaluated: [ofObject?: SchemaRule, ofArray?: SchemaRule] = [undefined, undefined];

  constructor(
    readonly where: string,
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

  /** The rules that it applies to the value, to its children or to their keys. */
  get parts(): SchemaRule[] {
    const { properties, patterns, additional, names, prefix, items, contains, unevaluated } = this;
    const others = [additional, names, items, contains?.rule, ...unevaluated].filter((rule) => rule !== undefined);
    return [...this.inPlace, ...properties.values(), ...patterns.map(([, rule]) => rule), ...prefix, ...others];
  }

  replaceInPlace(old: SchemaRule, replacement: SchemaRule): void {
    const { all, choices, condition, dependents } = this;
    for (const list of [all, ...choices.map(({ branches }) => branches)])
      for (const [index, part] of list.entries()) if (part === old) list[index] = replacement;
    if (this.not === old) this.not = replacement;
    for (const key of ['test', 'ifSo', 'ifNot'] as const) if (condition?.[key] === old) condition[key] = replacement;
    for (const dependent of dependents) if (dependent[1] === old) dependent[1] = replacement;
  }
}

/** Stands for a schema that cannot be used. Every value passes it. */
export function unknownRule(where: string): SchemaRule {
  const rule = new SchemaRule(where);
  rule.isIncomplete = rule.mayEvaluateMore = true;
  return rule;
}

export function arrayOf(items: SchemaRule): SchemaRule {
  const rule = new SchemaRule('#');
  rule.items = items;
  return rule;
}
