import type { Range } from '../../bytes/source';
import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { problemsWithin } from '../../tree/problems';
import { lineage } from '../../tree/relatives';
import type { Guard } from '../scan';
import { EffectiveRules, type FailedKeyword } from './effective-rules';
import { RuleTester } from './rule-tester';
import { ANY_ENTRY, ANY_MEMBER, ViolationBuilder, stepOfKey, type Violation } from './violation-builder';
import { CannotCheckError } from './value-reader';
import { arrayRuleOf, type SchemaRule } from './rule';

export type OnViolation = (node: Node, violation: Violation) => void;

/** A range is checked in windows of this many nodes, and only one window's violations are held in memory. */
const WINDOW_NODES = 2 ** 16;
/**
 * Inside a failing value, containers get a quick pass/fail test for only this many levels. Each level tests the same
 * nodes again, so without a limit the cost would be the value's size times its depth.
 */
const MAX_QUICK_TEST_LEVELS = 4;

const DAMAGED = 'This is damaged, so only what could be read was checked';
const DAMAGE: Violation = { keyword: 'syntax', cause: DAMAGED, unit: 'value', message: DAMAGED };

/**
 * Finds the violations in a range of nodes, with their messages, in document order. It skips the values that pass
 * `RuleTester`'s quick test and descends into the others.
 *
 * Every check descends from the root to its range, so ranges can be checked in any order and in any thread, and after
 * an edit only the edited range needs checking again.
 */
export class ViolationFinder {
  private readonly tester: RuleTester;
  private readonly builder = new ViolationBuilder();
  private readonly rootRule: SchemaRule;
  /** By depth: the rules of a container that extends beyond the current window, kept for the other windows. */
  private readonly rulesByDepth: { node: Node; effective: EffectiveRules }[] = [];
  /** The current window is the nodes from `from` up to, but not including, `to`. */
  private from: Node = 0;
  private to: Node = 0;
  /** The nodes on the path from the root to `from`. */
  private lineageNodes: Node[] = [];
  private found: [Node, Violation][] = [];

  constructor(
    private readonly tree: Tree,
    guard: Guard,
    rule: SchemaRule,
    private readonly hasUnevaluated: boolean,
  ) {
    this.tester = new RuleTester(tree, guard);
    this.rootRule = tree.root === 0 ? arrayRuleOf(rule) : rule;
  }

  check(start: Node, end: Node, report: OnViolation): void {
    const { tree } = this;
    for (this.from = start; this.from < end; this.from = this.to) {
      const to = (this.to = Math.min(end, this.from + WINDOW_NODES));
      this.lineageNodes = lineage(tree, this.from);
      this.found = [];
      this.visit([this.rootRule], tree.root, 0, 0);
      const damaged = new Set([...problemsWithin(tree, this.from, to, 'error')].map(({ node }) => node));
      for (const node of damaged) this.found.push([node, DAMAGE]);
      if (damaged.size > 0) this.found.sort(([a], [b]) => a - b);
      for (const [node, violation] of this.found) report(node, violation);
    }
  }

  /**
   * Extends an edited range to all that must be checked again. If the rules of an edited container's children depend on
   * its content (as with `if` or `prefixItems`), the range grows to the end of that container.
   */
  widen({ start, end }: Range): Range {
    const { tree } = this;
    let rules: readonly SchemaRule[] = [this.rootRule];
    const lineageNodes = end < tree.nodeCount ? lineage(tree, end) : [];
    for (let depth = 0; depth < lineageNodes.length - 1 && rules.length > 0; depth++) {
      const node = lineageNodes[depth];
      const effective = this.effectiveRulesOf(rules, node, depth);
      // A member that is added or removed can also override another with its key.
      const mayOverride = tree.kind(node) === Kind.Object && this.tester.reader.checksRepeatedKeysIn(node);
      if (node >= start && (!effective.hasFixedChildRules || mayOverride)) return { start, end: tree.after(node) };
      rules = this.rulesOfChild(effective, lineageNodes[depth + 1], tree.childIndex(lineageNodes[depth + 1]));
    }
    return { start, end };
  }

  private effectiveRulesOf(rules: readonly SchemaRule[], node: Node, depth: number): EffectiveRules {
    if (this.rulesByDepth[depth]?.node === node) return this.rulesByDepth[depth].effective;
    const effective = new EffectiveRules(this.tester, rules, node, this.hasUnevaluated);
    if (node < this.from || this.tree.after(node) > this.to) this.rulesByDepth[depth] = { node, effective };
    return effective;
  }

  /** Adds a node's failures to `found`, leaving out those with the same wording. */
  private addViolations(node: Node, failures: readonly FailedKeyword[], isOfKey = false): void {
    const distinct = new Map(failures.map((failure) => [failure.wording, failure]));
    for (const failure of distinct.values()) this.found.push([node, this.builder.violationOf(failure, isOfKey)]);
  }

  /** Checks a node, and its descendants in the window. `failedLevels` counts the ancestors that failed a quick test. */
  private visit(rules: readonly SchemaRule[], node: Node, depth: number, failedLevels: number): void {
    const { tree, tester, from, to } = this;
    const { steps } = this.builder;
    const kind = tree.kind(node);
    // An invalid node is reported as damage by `check`, or is a line of text in a log.
    if (kind === Kind.Invalid) return;
    const effective = this.effectiveRulesOf(rules, node, depth);
    if (node >= from) this.addViolations(node, effective.failures());
    const keyRules = effective.rules.flatMap((rule) => (kind === Kind.Object && rule.names ? [rule.names] : []));
    const end = Math.min(to, tree.after(node));
    let child = node < from ? this.lineageNodes[depth + 1] : node + 1;
    let index = node < from && kind === Kind.Array && !effective.hasFixedChildRules ? tree.childIndex(child) : 0;
    const rulesOfEveryEntry =
      kind === Kind.Array && effective.hasFixedChildRules ? this.rulesOfChild(effective, child, 0) : undefined;
    const mayOverride = kind === Kind.Object && tester.reader.checksRepeatedKeysIn(node);
    for (; child < end; child = tree.after(child), index++) {
      const childRules = rulesOfEveryEntry ?? this.rulesOfChild(effective, child, index);
      const isWhole =
        child >= from && tree.after(child) <= to && (failedLevels < MAX_QUICK_TEST_LEVELS || !tree.isContainer(child));
      const isKeyValid = keyRules.length === 0 || child < from || this.passesQuickly(tester.ofKeys, keyRules, child);
      const isValueValid = childRules.length === 0 || (isWhole && this.passesQuickly(tester, childRules, child));
      if ((isValueValid && isKeyValid) || (mayOverride && tester.reader.isOverridden(child, node))) continue;
      steps.push(kind === Kind.Array ? ANY_ENTRY : this.stepOf(effective, childRules, child));
      if (!isKeyValid) {
        const failures = new EffectiveRules(tester.ofKeys, keyRules, child, false).failures();
        this.addViolations(
          child,
          failures.map((failure) => ({ ...failure, keyword: 'propertyNames' })),
          true,
        );
      }
      if (!isValueValid) this.visit(childRules, child, depth + 1, failedLevels + Number(isWhole));
      steps.pop();
    }
  }

  /** A member's step in a message's path: its key if the schema names or forbids the member, else a wildcard. */
  private stepOf({ rules }: EffectiveRules, childRules: readonly SchemaRule[], member: Node): string {
    const key = this.tree.key(member) ?? '';
    const isNamed = rules.some(({ properties }) => properties.has(key)) || childRules.some(({ forbids }) => forbids);
    return isNamed ? stepOfKey(key) : ANY_MEMBER;
  }

  /** Also false if the test cannot be completed. The detailed check that follows then reports the reason. */
  private passesQuickly(tester: RuleTester, rules: readonly SchemaRule[], node: Node): boolean {
    try {
      for (let index = 0; index < rules.length; index++) if (!tester.passes(rules[index], node)) return false;
      return true;
    } catch (error) {
      if (!(error instanceof CannotCheckError)) throw error;
      tester.nesting = 0;
      return false;
    }
  }

  private rulesOfChild({ rules, unevaluatedChecks, kind }: EffectiveRules, child: Node, index: number): SchemaRule[] {
    const { tester } = this;
    const childRules: SchemaRule[] = [];
    for (const rule of rules) {
      const entryRule = index < rule.prefix.length ? rule.prefix[index] : rule.items;
      if (kind === Kind.Object) childRules.push(...tester.rulesOfMember(rule, child));
      else if (entryRule) childRules.push(entryRule);
    }
    for (const { rule, unevaluatedRule, passedSubrules } of unevaluatedChecks)
      if (tester.isUnevaluated(rule, passedSubrules, kind, child, index)) childRules.push(unevaluatedRule);
    return childRules;
  }
}
