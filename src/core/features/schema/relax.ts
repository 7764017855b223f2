import { SchemaRule } from './rule';

/**
 * Makes sure that skipping a broken keyword causes no false violation.
 *
 * A rule that lacks a keyword passes more values than it should, and so does every rule that uses it. That is harmless
 * except where passing counts against a value: under `not`, `if`, `oneOf` and `maxContains`. There the value gets the
 * benefit of the doubt. A failure is still certain, so all else is checked as usual.
 */
export function relaxAroundBrokenKeywords(rules: readonly SchemaRule[]): void {
  const users = new Map<SchemaRule, SchemaRule[]>();
  for (const rule of rules)
    for (const subrule of rule.subrules) {
      if (!users.has(subrule)) users.set(subrule, []);
      users.get(subrule)?.push(rule);
    }
  const lenient = new Set([...rules, ...users.keys()].filter(({ isIncomplete }) => isIncomplete));
  for (const rule of lenient) for (const user of users.get(rule) ?? []) lenient.add(user);

  const hasUnevaluated = rules.some(({ unevaluated }) => unevaluated.some(Boolean));
  for (const rule of lenient) {
    const { not, condition, contains } = rule;
    if (not && lenient.has(not)) rule.not = undefined;
    if (contains && lenient.has(contains.rule)) contains.max = Infinity;
    for (const choice of rule.choices)
      if (choice.branches.some((branch) => lenient.has(branch))) choice.isExclusive = false;
    const isTestLenient = condition !== undefined && lenient.has(condition.test);
    if (isTestLenient) condition.ifSo = undefined;
    // Which children the missing part would have evaluated is not known, so all count as evaluated.
    if (hasUnevaluated && (rule.mayEvaluateMore || isTestLenient))
      rule.unevaluated.fill(new SchemaRule(rule.schemaPath));
  }
}
