import { MAX_SCHEMA_NESTING } from '../../basics/limits';
import { formatCount } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { KeyMemo } from '../../tree/key-memo';
import type { Guard } from '../scan';
import { ValueReader, CannotCheckError } from './value-reader';
import type { Alternatives, SchemaRule } from './rule';
import { VerdictCache } from './verdict-cache';

const NO_RULES: readonly SchemaRule[] = [];

/** A verdict that took fewer steps than this is cheaper to compute again than to cache. */
const MIN_CACHED_STEPS = 16;

const TOO_DEEP = `schemas apply within each other past the limit of ${formatCount(MAX_SCHEMA_NESTING)} levels`;

/**
 * The fast path of validation: tests whether a value passes a rule, without making any message. `ViolationFinder`
 * explains the values that fail. Memory use is bounded, whatever the size of the value.
 */
export class RuleTester {
  readonly reader: ValueReader;
  /** The depth of the recursion. Code that catches a `CannotCheckError` must restore it. */
  nesting = 0;
  private readonly verdicts = new VerdictCache();
  /** Counts the calls of `passes`, to measure a verdict's cost. The calls behind a cached verdict are subtracted. */
  private steps = 0;
  private keyTester: RuleTester | undefined;
  /** The member whose key is being looked up, so that a pattern's timeout can name the node. */
  private member: Node = 0;

  constructor(
    private readonly tree: Tree,
    private readonly guard: Guard,
    isOfKeys = false,
  ) {
    this.reader = new ValueReader(tree, guard, isOfKeys);
  }

  /** A tester that reads each member's key as its value, for `propertyNames`. */
  get ofKeys(): RuleTester {
    return (this.keyTester ??= new RuleTester(this.tree, this.guard, true));
  }

  /**
   * Whether a node passes a rule. If so, the rules that it passed and that may have evaluated its children are appended
   * to `passedRules`, for the `unevaluated…` keywords. Throws `CannotCheckError` at a limit or at damage.
   */
  passes(rule: SchemaRule, node: Node, passedRules?: SchemaRule[]): boolean {
    const { reader } = this;
    const kind = reader.kind(node);
    this.steps++;
    if (kind === Kind.Invalid) throw new CannotCheckError('a part of it cannot be read');
    if (!(rule.kinds & (1 << kind))) return false;
    const assertions = rule.assertions[kind];
    for (let index = 0; index < assertions.length; index++) if (!assertions[index].holds(reader, node)) return false;
    if (kind > Kind.Array && !rule.hasInPlace) return true;
    return rule.isShared
      ? this.subrulesPassCached(rule, node, kind, passedRules)
      : this.subrulesPass(rule, node, kind, passedRules);
  }

  /** How many branches pass, counting no further than is needed. */
  countPassingBranches({ isExclusive, branches }: Alternatives, node: Node, passedRules?: SchemaRule[]): number {
    const enough = isExclusive ? 2 : passedRules ? Infinity : 1;
    let passed = 0;
    for (let index = 0; index < branches.length && passed < enough; index++)
      if (this.passes(branches[index], node, passedRules)) passed++;
    return isExclusive ? passed : Math.min(passed, 1);
  }

  /** How many entries pass `contains`, counting no further than is needed. */
  countContained({ rule, min, max }: NonNullable<SchemaRule['contains']>, array: Node): number {
    const { tree } = this;
    const enough = max === Infinity ? min : max + 1;
    let count = 0;
    for (let entry = array + 1, end = tree.after(array); entry < end && count < enough; entry = tree.after(entry))
      if (this.passes(rule, entry)) count++;
    return count;
  }

  rulesOfMember(rule: SchemaRule, member: Node): readonly SchemaRule[] {
    const { properties, patterns, additional } = rule;
    if (properties.size === 0 && patterns.length === 0 && !additional) return NO_RULES;
    this.member = member;
    return (rule.byKey ??= this.rulesByKey(rule)).at(this.tree, member);
  }

  /**
   * Whether a child falls under a rule's `unevaluated…` keyword, because neither the rule nor any of its passed
   * subrules evaluates the child.
   */
  isUnevaluated(
    rule: SchemaRule,
    passedSubrules: readonly SchemaRule[],
    kind: Kind,
    child: Node,
    index: number,
  ): boolean {
    const evaluates = (each: SchemaRule): boolean => {
      if (kind === Kind.Object) return this.rulesOfMember(each, child).length > 0;
      const { prefix, items, contains } = each;
      return index < prefix.length || !!items || (!!contains?.evaluates && this.passes(contains.rule, child));
    };
    return (
      !evaluates(rule) &&
      !passedSubrules.some((each) => each.unevaluated[kind as Kind.Object | Kind.Array] || evaluates(each))
    );
  }

  /** Like `subrulesPass`, but caches costly verdicts. */
  private subrulesPassCached(rule: SchemaRule, node: Node, kind: Kind, passedRules: SchemaRule[] | undefined): boolean {
    let verdict = this.verdicts.get(rule, node);
    if (!verdict || (passedRules && !verdict.passedRules)) {
      const { steps } = this;
      const mark = passedRules?.length ?? 0;
      const holds = this.subrulesPass(rule, node, kind, passedRules);
      if (this.steps - steps < MIN_CACHED_STEPS || !this.verdicts.isRevisit(rule, node)) return holds;
      this.steps = steps;
      verdict = {
        holds,
        passedRules: passedRules && [...new Set(passedRules.splice(mark))],
        size: this.tree.after(node) - node,
      };
      this.verdicts.set(rule, node, verdict);
    }
    if (passedRules) for (const each of verdict.passedRules ?? NO_RULES) passedRules.push(each);
    return verdict.holds;
  }

  /** Whether a value and its children pass all the subrules that a rule applies to them. */
  private subrulesPass(rule: SchemaRule, node: Node, kind: Kind, passedRules: SchemaRule[] | undefined): boolean {
    if (++this.nesting > MAX_SCHEMA_NESTING) throw new CannotCheckError(TOO_DEEP);
    const unevaluatedRule = kind > Kind.Array ? undefined : rule.unevaluated[kind as Kind.Object | Kind.Array];
    const inner = passedRules ?? (unevaluatedRule && []);
    const mark = inner?.length ?? 0;
    const holds =
      (kind === Kind.Object ? this.membersPass(rule, node) : kind !== Kind.Array || this.entriesPass(rule, node)) &&
      (!rule.hasInPlace || this.passesInPlace(rule, node, kind, inner)) &&
      (!unevaluatedRule || this.unevaluatedChildrenPass(rule, unevaluatedRule, node, inner?.slice(mark) ?? []));
    if (passedRules && holds) passedRules.push(rule);
    else if (passedRules) passedRules.length = mark;
    this.nesting--;
    return holds;
  }

  private rulesByKey({ properties, patterns, additional }: SchemaRule): KeyMemo<readonly SchemaRule[]> {
    return new KeyMemo((key = '') => {
      const matching = patterns.filter(([pattern]) => this.reader.matches(pattern, key, this.member));
      const rules = [properties.get(key), ...matching.map(([, patternRule]) => patternRule)].filter(
        (each) => each !== undefined,
      );
      return rules.length > 0 ? rules : additional ? [additional] : NO_RULES;
    });
  }

  private passesInPlace(rule: SchemaRule, node: Node, kind: Kind, passedRules: SchemaRule[] | undefined): boolean {
    const { all, choices, not, condition, dependents } = rule;
    for (const subrule of all) if (!this.passes(subrule, node, passedRules)) return false;
    for (const choice of choices) if (this.countPassingBranches(choice, node, passedRules) !== 1) return false;
    if (not && this.passes(not, node)) return false;
    const branch = condition && (this.passes(condition.test, node, passedRules) ? condition.ifSo : condition.ifNot);
    if (branch && !this.passes(branch, node, passedRules)) return false;
    if (kind !== Kind.Object) return true;
    for (const [key, subrule] of dependents)
      if (this.reader.has(node, key) && !this.passes(subrule, node, passedRules)) return false;
    return true;
  }

  private membersPass(rule: SchemaRule, object: Node): boolean {
    const { tree } = this;
    const { names, properties, patterns, additional } = rule;
    if (properties.size === 0 && patterns.length === 0 && !additional && !names) return true;
    for (let member = object + 1, end = tree.after(object); member < end; member = tree.after(member)) {
      if (names && !this.ofKeys.passes(names, member)) return false;
      const rules = this.rulesOfMember(rule, member);
      for (let index = 0; index < rules.length; index++)
        if (!this.passes(rules[index], member) && !this.reader.isOverridden(member, object)) return false;
    }
    return true;
  }

  private entriesPass({ prefix, items, contains }: SchemaRule, array: Node): boolean {
    const { tree } = this;
    for (let entry = array + 1, end = tree.after(array), index = 0; entry < end; entry = tree.after(entry), index++) {
      const rule = index < prefix.length ? prefix[index] : items;
      if (!rule) break;
      if (!this.passes(rule, entry)) return false;
    }
    if (!contains) return true;
    const count = this.countContained(contains, array);
    return count >= contains.min && count <= contains.max;
  }

  private unevaluatedChildrenPass(
    rule: SchemaRule,
    unevaluatedRule: SchemaRule,
    parent: Node,
    passedSubrules: readonly SchemaRule[],
  ): boolean {
    const { tree } = this;
    const kind = tree.kind(parent);
    for (let child = parent + 1, end = tree.after(parent), index = 0; child < end; child = tree.after(child), index++) {
      if (!this.isUnevaluated(rule, passedSubrules, kind, child, index) || this.passes(unevaluatedRule, child))
        continue;
      if (kind === Kind.Array || !this.reader.isOverridden(child, parent)) return false;
    }
    return true;
  }
}
