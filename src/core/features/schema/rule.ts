import { Kind, type Node } from '../../tree/kind';
import type { PerKey } from '../../tree/per-key';
import type { Json } from './json';
import type { Pattern, Reading } from './reading';

/** One demand on a value that needs no other schema. */
export interface Assertion {
  keyword: string;
  /** Follows the value's name in a message. */
  words: string;
  holds(reading: Reading, node: Node): boolean;
  /** What it is made of, where several demands are tried in one pass. */
  parts?: Assertion[];
  /** More to say of the value for which it has just failed. */
  detail?(): string;
}

export interface Alternatives {
  keyword: 'anyOf' | 'oneOf';
  branches: Rule[];
  /** Whether a value that passes several branches fails. */
  isExclusive: boolean;
}

export const JSON_KINDS = [Kind.Object, Kind.Array, Kind.String, Kind.Number, Kind.Boolean, Kind.Null];
export const ALL_KINDS = JSON_KINDS.reduce((kinds, kind) => kinds | (1 << kind), 0);

/** A schema, read for applying it. It is data and closures over data: no code is made from a schema. */
export class Rule {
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
  readonly all: Rule[] = [];
  readonly choices: Alternatives[] = [];
  not: Rule | undefined = undefined;
  condition: { test: Rule; ifSo?: Rule; ifNot?: Rule } | undefined = undefined;
  readonly dependents: [key: string, rule: Rule][] = [];

  // What applies to members
  properties = new Map<string, Rule>();
  readonly patterns: [Pattern, Rule][] = [];
  additional: Rule | undefined = undefined;
  names: Rule | undefined = undefined;
  /** What those give each key. The judge makes it when it first needs it. */
  byKey: PerKey<readonly Rule[]> | undefined = undefined;

  // What applies to entries
  prefix: Rule[] = [];
  items: Rule | undefined = undefined;
  contains: { rule: Rule; least: number; most: number; evaluates: boolean } | undefined = undefined;

  /** By kind, for the children that no other keyword has evaluated. */
  readonly unevaluated: [ofObject?: Rule, ofArray?: Rule] = [undefined, undefined];

  constructor(
    readonly where: string,
    /** Only for the schema `false`: the keyword that it is the value of. */
    readonly forbids?: string,
  ) {
    if (forbids) this.kinds = 0;
  }

  get inPlace(): Rule[] {
    const { all, choices, not, condition, dependents } = this;
    const others = [not, condition?.test, condition?.ifSo, condition?.ifNot].filter((rule) => rule !== undefined);
    return [...all, ...choices.flatMap(({ branches }) => branches), ...others, ...dependents.map(([, rule]) => rule)];
  }

  /** The rules that it applies to the value, to its children or to their keys. */
  get parts(): Rule[] {
    const { properties, patterns, additional, names, prefix, items, contains, unevaluated } = this;
    const others = [additional, names, items, contains?.rule, ...unevaluated].filter((rule) => rule !== undefined);
    return [...this.inPlace, ...properties.values(), ...patterns.map(([, rule]) => rule), ...prefix, ...others];
  }

  replaceInPlace(old: Rule, replacement: Rule): void {
    const { all, choices, condition, dependents } = this;
    for (const list of [all, ...choices.map(({ branches }) => branches)])
      for (const [index, part] of list.entries()) if (part === old) list[index] = replacement;
    if (this.not === old) this.not = replacement;
    for (const key of ['test', 'ifSo', 'ifNot'] as const) if (condition?.[key] === old) condition[key] = replacement;
    for (const dependent of dependents) if (dependent[1] === old) dependent[1] = replacement;
  }
}

/** Stands for a schema that cannot be used. Every value passes it. */
export function unknownRule(where: string): Rule {
  const rule = new Rule(where);
  rule.isIncomplete = rule.mayEvaluateMore = true;
  return rule;
}

export function arrayOf(items: Rule): Rule {
  const rule = new Rule('#');
  rule.items = items;
  return rule;
}
