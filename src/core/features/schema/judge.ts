import { MAX_SCHEMA_NESTING } from '../../basics/limits';
import { formatCount } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { PerKey } from '../../tree/per-key';
import type { Guard } from '../scan';
import { ValueReader, Unchecked } from './value-reader';
import type { Alternatives, SchemaRule } from './rule';
import { Verdicts } from './verdicts';

const NO_RULES: readonly SchemaRule[] = [];

/** A verdict that took fewer steps is cheaper to reach again than to remember. */
const REMEMBERED_STEPS = 16;

const TOO_DEEP = `schemas apply within each other past the limit of ${formatCount(MAX_SCHEMA_NESTING)} levels`;

/** Says whether a value passes a rule, and no more. Its memory is bounded, whatever the size of the value. */
export class Judge {
  readonly reading: ValueReader;
  /** Whoever catches an `Unchecked` sets it back. */
  nesting = 0;
  private readonly verdicts = new Verdicts();
  /** Counts the calls of `passes`. Those behind a remembered verdict are taken off again. */
  private steps = 0;
  private keyJudge: Judge | undefined;
  /** The member whose key is being looked up, for telling where a pattern has got stuck. */
  private member: Node = 0;

  constructor(
    private readonly tree: Tree,
    private readonly guard: Guard,
    isOfKeys = false,
  ) {
    this.reading = new ValueReader(tree, guard, isOfKeys);
  }

  /** Judges the keys of members. */
  get ofKeys(): Judge {
    return (this.keyJudge ??= new Judge(this.tree, this.guard, true));
  }

  /** If it passes, `applied` gets the rules that have held for the node, whose keywords have evaluated its children. */
  passes(rule: SchemaRule, node: Node, applied?: SchemaRule[]): boolean {
    const { reading } = this;
    const kind = reading.kind(node);
    this.steps++;
    if (kind === Kind.Invalid) throw new Unchecked('a part of it cannot be read');
    if (!(rule.kinds & (1 << kind))) return false;
    const assertions = rule.assertions[kind];
    for (let index = 0; index < assertions.length; index++) if (!assertions[index].holds(reading, node)) return false;
    if (kind > Kind.Array && !rule.hasInPlace) return true;
    return rule.isShared ? this.sharedPartsPass(rule, node, kind, applied) : this.partsPass(rule, node, kind, applied);
  }

  /** How many branches pass, counting no further than is needed. */
  passedOf({ isExclusive, branches }: Alternatives, node: Node, applied?: SchemaRule[]): number {
    const enough = isExclusive ? 2 : applied ? Infinity : 1;
    let passed = 0;
    for (let index = 0; index < branches.length && passed < enough; index++)
      if (this.passes(branches[index], node, applied)) passed++;
    return isExclusive ? passed : Math.min(passed, 1);
  }

  /** How many entries pass `contains`, counting no further than is needed. */
  containedIn({ rule, least, most }: NonNullable<SchemaRule['contains']>, array: Node): number {
    const { tree } = this;
    const enough = most === Infinity ? least : most + 1;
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

  /** Whether a child is left to the `unevaluated` keyword of a rule, given the others that have held within that. */
  isUnevaluated(rule: SchemaRule, within: readonly SchemaRule[], kind: Kind, child: Node, index: number): boolean {
    const evaluates = (each: SchemaRule): boolean => {
      if (kind === Kind.Object) return this.rulesOfMember(each, child).length > 0;
      const { prefix, items, contains } = each;
      return index < prefix.length || !!items || (!!contains?.evaluates && this.passes(contains.rule, child));
    };
    return (
      !evaluates(rule) && !within.some((each) => each.unevaluated[kind as Kind.Object | Kind.Array] || evaluates(each))
    );
  }

  /** Like `partsPass`, but with costly verdicts remembered. */
  private sharedPartsPass(rule: SchemaRule, node: Node, kind: Kind, applied: SchemaRule[] | undefined): boolean {
    let verdict = this.verdicts.get(rule, node);
    if (!verdict || (applied && !verdict.applied)) {
      const { steps } = this;
      const mark = applied?.length ?? 0;
      const holds = this.partsPass(rule, node, kind, applied);
      if (this.steps - steps < REMEMBERED_STEPS || !this.verdicts.isRevisit(rule, node)) return holds;
      this.steps = steps;
      verdict = { holds, applied: applied && [...new Set(applied.splice(mark))], size: this.tree.after(node) - node };
      this.verdicts.set(rule, node, verdict);
    }
    if (applied) for (const each of verdict.applied ?? NO_RULES) applied.push(each);
    return verdict.holds;
  }

  /** Whether the other rules that a rule applies to a value and to its children all pass. */
  private partsPass(rule: SchemaRule, node: Node, kind: Kind, applied: SchemaRule[] | undefined): boolean {
    if (++this.nesting > MAX_SCHEMA_NESTING) throw new Unchecked(TOO_DEEP);
    const rest = kind > Kind.Array ? undefined : rule.unevaluated[kind as Kind.Object | Kind.Array];
    const inner = applied ?? (rest && []);
    const mark = inner?.length ?? 0;
    const holds =
      (kind === Kind.Object ? this.membersPass(rule, node) : kind !== Kind.Array || this.entriesPass(rule, node)) &&
      (!rule.hasInPlace || this.passesInPlace(rule, node, kind, inner)) &&
      (!rest || this.restPasses(rule, rest, node, inner?.slice(mark) ?? []));
    if (applied && holds) applied.push(rule);
    else if (applied) applied.length = mark;
    this.nesting--;
    return holds;
  }

  private rulesByKey({ properties, patterns, additional }: SchemaRule): PerKey<readonly SchemaRule[]> {
    return new PerKey((key = '') => {
      const matching = patterns.filter(([pattern]) => this.reading.matches(pattern, key, this.member));
      const rules = [properties.get(key), ...matching.map(([, its]) => its)].filter((each) => each !== undefined);
      return rules.length > 0 ? rules : additional ? [additional] : NO_RULES;
    });
  }

  private passesInPlace(rule: SchemaRule, node: Node, kind: Kind, applied: SchemaRule[] | undefined): boolean {
    const { all, choices, not, condition, dependents } = rule;
    for (const part of all) if (!this.passes(part, node, applied)) return false;
    for (const choice of choices) if (this.passedOf(choice, node, applied) !== 1) return false;
    if (not && this.passes(not, node)) return false;
    const branch = condition && (this.passes(condition.test, node, applied) ? condition.ifSo : condition.ifNot);
    if (branch && !this.passes(branch, node, applied)) return false;
    if (kind !== Kind.Object) return true;
    for (const [key, part] of dependents)
      if (this.reading.has(node, key) && !this.passes(part, node, applied)) return false;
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
        if (!this.passes(rules[index], member) && !this.reading.isOverridden(member, object)) return false;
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
    const count = this.containedIn(contains, array);
    return count >= contains.least && count <= contains.most;
  }

  private restPasses(rule: SchemaRule, rest: SchemaRule, parent: Node, within: readonly SchemaRule[]): boolean {
    const { tree } = this;
    const kind = tree.kind(parent);
    for (let child = parent + 1, end = tree.after(parent), index = 0; child < end; child = tree.after(child), index++) {
      if (!this.isUnevaluated(rule, within, kind, child, index) || this.passes(rest, child)) continue;
      if (kind === Kind.Array || !this.reading.isOverridden(child, parent)) return false;
    }
    return true;
  }
}
