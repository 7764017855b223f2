import { plural } from '../../basics/wording';
import { Kind, type Node } from '../../tree/kind';
import { branchesOfKind, likelyBranches, nearestBranch } from './branches';
import type { RuleTester } from './rule-tester';
import { CannotCheckError } from './value-reader';
import type { Alternatives, Assertion, SchemaRule } from './rule';
import { describeChoiceFailure, describeNotFailure } from './messages';

/** A keyword that a value fails. `ViolationBuilder` adds the value's path to make a `Violation`. */
export interface FailedKeyword {
  keyword: string;
  wording: string;
  detail?: string;
}

/**
 * The flat list of rules that apply to one node, once references and `allOf` are followed and the branches of `if`,
 * `anyOf` and `oneOf` are chosen. `ViolationFinder` uses it to list the node's own failures and to find the rules of
 * the node's children.
 */
export class EffectiveRules {
  /** The node must pass each of these rules. */
  readonly rules: SchemaRule[] = [];
  /**
   * One entry for each rule that has an `unevaluated…` keyword for the node's kind: the rule, the keyword's subschema,
   * and the rule's in-place subrules that count as passed.
   */
  readonly unevaluatedChecks: { rule: SchemaRule; unevaluatedRule: SchemaRule; passedSubrules: SchemaRule[] }[] = [];
  /** Whether each child's rules are independent of its position and of the other children. */
  hasFixedChildRules = true;
  readonly kind: Kind;
  /** The failures of `anyOf`, `oneOf` and `if`, which are found while the rules are collected. */
  private readonly inPlaceFailures: FailedKeyword[] = [];
  /** Caches the results of `add`. */
  private readonly passedWithin = new Map<SchemaRule, SchemaRule[]>();

  constructor(
    private readonly tester: RuleTester,
    given: readonly SchemaRule[],
    private readonly node: Node,
    /** Whether the schema has `unevaluated…` keywords. Without any, passed subrules need not be collected. */
    private readonly hasUnevaluated: boolean,
  ) {
    this.kind = tester.reader.kind(node);
    for (const rule of given) this.add(rule);
  }

  /** The keywords that the node itself fails. Failures of its children are not included. */
  failures(): FailedKeyword[] {
    const { tester, node, kind } = this;
    const failures: FailedKeyword[] = [];
    const check = ({ keyword, wording, holds, components, detail }: Assertion): void =>
      this.tryCheck(keyword, failures, () => {
        if (holds(tester.reader, node)) return;
        if (components) components.forEach(check);
        else failures.push({ keyword, wording, detail: detail?.() });
      });
    for (const { forbids, assertions, contains, not } of this.rules) {
      if (forbids) failures.push({ keyword: forbids, wording: 'is not allowed' });
      assertions[kind].forEach(check);
      if (not)
        this.tryCheck(
          'not',
          failures,
          () => tester.passes(not, node) && failures.push({ keyword: 'not', wording: describeNotFailure(not) }),
        );
      if (contains && kind === Kind.Array)
        this.tryCheck('contains', failures, () => this.checkContains(contains, failures));
    }
    // A value of the wrong type is none of the allowed values either, which need not be said too.
    const isMistyped = failures.some(({ keyword }) => keyword === 'type');
    const reported = failures.filter(({ keyword }) => !isMistyped || (keyword !== 'enum' && keyword !== 'const'));
    return [...reported, ...this.inPlaceFailures];
  }

  private checkContains(contains: NonNullable<SchemaRule['contains']>, failures: FailedKeyword[]): void {
    const { min, max } = contains;
    const count = this.tester.countContained(contains, this.node);
    const wording = (bound: string, amount: number): string =>
      `must have ${bound} ${plural(amount, 'entry', 'entries')} of the form that "contains" gives`;
    if (count > max) failures.push({ keyword: 'maxContains', wording: wording('at most', max) });
    else if (count < min)
      failures.push({ keyword: min === 1 ? 'contains' : 'minContains', wording: wording('at least', min) });
  }

  /** Runs `check`. If it throws a `CannotCheckError`, adds a failure that says why the keyword was not checked. */
  private tryCheck(keyword: string, failures: FailedKeyword[], check: () => unknown): void {
    const { nesting } = this.tester;
    try {
      check();
    } catch (error) {
      if (!(error instanceof CannotCheckError)) throw error;
      this.tester.nesting = nesting;
      failures.push({ keyword, wording: `was not checked for ${keyword}: ${error.message}` });
    }
  }

  /** Adds a rule and the subrules that apply in place. Returns the rule and those subrules that count as passed. */
  private add(rule: SchemaRule): SchemaRule[] {
    const known = this.passedWithin.get(rule);
    if (known) return known;
    const { tester, node, kind } = this;
    const { all, choices, condition, dependents } = rule;
    const passedRules = this.hasUnevaluated ? ([] as SchemaRule[]) : undefined;
    const apply = (subrule: SchemaRule): void => {
      const passedWithin = this.add(subrule);
      if (passedRules) for (const each of passedWithin) passedRules.push(each);
    };
    this.rules.push(rule);
    all.forEach(apply);
    for (const choice of choices)
      this.tryCheck(choice.keyword, this.inPlaceFailures, () => this.resolveChoice(choice, apply, passedRules));
    if (condition)
      this.tryCheck('if', this.inPlaceFailures, () => {
        const branch = tester.passes(condition.test, node, passedRules) ? condition.ifSo : condition.ifNot;
        if (branch) apply(branch);
      });
    if (kind === Kind.Object) for (const [key, subrule] of dependents) if (tester.reader.has(node, key)) apply(subrule);
    const passedSubrules = [...new Set(passedRules)];
    const unevaluatedRule = kind === Kind.Object || kind === Kind.Array ? rule.unevaluated[kind] : undefined;
    if (unevaluatedRule) this.unevaluatedChecks.push({ rule, unevaluatedRule, passedSubrules });
    if (unevaluatedRule || condition || dependents.length > 0 || rule.prefix.length > 0)
      this.hasFixedChildRules = false;
    const passedWithin = [...passedSubrules, rule];
    this.passedWithin.set(rule, passedWithin);
    return passedWithin;
  }

  /**
   * Applies the branch of an `anyOf` or `oneOf` that the node was meant for. If no branch stands out and the choice
   * fails, records a failure of the choice as a whole.
   */
  private resolveChoice(
    choice: Alternatives,
    apply: (subrule: SchemaRule) => void,
    passedRules: SchemaRule[] | undefined,
  ): void {
    const { tester, node } = this;
    const { keyword } = choice;
    const ofKind = branchesOfKind(choice.branches, this.kind);
    if (ofKind.length > 1) this.hasFixedChildRules = false;
    const branches = likelyBranches(tester, ofKind, node);
    const isAmongValues = choice.branches.length > 1 && choice.branches.every(({ values }) => values);
    if (branches.length === 1 && !isAmongValues) return apply(branches[0]);
    const passed = tester.countPassingBranches({ ...choice, branches }, node, passedRules);
    if (passed === 1) return;
    const nearest = passed === 0 ? nearestBranch(tester, branches, node) : undefined;
    if (nearest) return apply(nearest);
    this.inPlaceFailures.push({ keyword, wording: describeChoiceFailure(choice, passed, ofKind.length) });
    // The choice has been reported, so children that some branch covers are not also reported as unevaluated.
    passedRules?.push(...ofKind);
  }
}
