import { Kind, NO_NODE, type Node } from '../../tree/kind';
import { member } from '../../tree/relatives';
import { membersOf } from '../../tree/values/equal';
import type { RuleTester } from './rule-tester';
import type { SchemaRule } from './rule';

/**
 * Picks the branch of an `anyOf` or `oneOf` that a value was meant for, so that `effective-rules.ts` can report that
 * branch's own violations instead of just "no form matches". Only branches that would certainly fail are ruled out, so
 * if one branch is left, the whole choice is equivalent to that branch.
 */

/** A rule, and all that its references and `allOf` bring in. */
function ruleAndAllOf(rule: SchemaRule): SchemaRule[] {
  const subrules = new Set([rule]);
  for (const subrule of subrules) for (const inner of subrule.all) subrules.add(inner);
  return [...subrules];
}

/** The branches whose `type`, `enum` and `const` allow a value of this kind. */
export function branchesOfKind(branches: readonly SchemaRule[], kind: Kind): SchemaRule[] {
  return branches.filter((branch) => ruleAndAllOf(branch).every(({ kinds }) => kinds & (1 << kind)));
}

/**
 * Narrows down the branches for an object: first by tags (properties with one allowed value, such as `"type": {"const":
 * "circle"}`), then by required keys.
 */
export function likelyBranches(tester: RuleTester, ofKind: SchemaRule[], node: Node): SchemaRule[] {
  const { reader } = tester;
  if (ofKind.length < 2 || reader.kind(node) !== Kind.Object) return ofKind;
  const tagsFit = ({ properties }: SchemaRule): boolean =>
    [...properties].every(([key, rule]) => {
      const tag = rule.values?.length === 1 ? member(reader.tree, node, key) : NO_NODE;
      return tag === NO_NODE || tester.passes(rule, tag);
    });
  const tagged = ofKind.filter((branch) => ruleAndAllOf(branch).every(tagsFit));
  if (tagged.length < 2) return tagged;
  return tagged.filter((branch) =>
    ruleAndAllOf(branch).every(({ required }) => required.every((key) => reader.has(node, key))),
  );
}

/**
 * Among branches that have all failed, the one that accepts the most members of the object. Undefined if there is a
 * tie, if no member is accepted, or if the node is not a small object.
 */
export function nearestBranch(tester: RuleTester, failed: readonly SchemaRule[], node: Node): SchemaRule | undefined {
  const { reader } = tester;
  if (reader.kind(node) !== Kind.Object || !reader.checksRepeatedKeysIn(node)) return undefined;
  const members = [...membersOf(reader.tree, node)];
  const scores = failed.map((branch) => {
    const subrules = ruleAndAllOf(branch);
    const holds = ([key, member]: [string, Node]): boolean => {
      const rules = subrules.flatMap(({ properties }) => properties.get(key) ?? []);
      return (
        rules.length > 0 && (reader.tree.isContainer(member) || rules.every((rule) => tester.passes(rule, member)))
      );
    };
    return members.filter(holds).length;
  });
  const best = Math.max(1, ...scores);
  return scores.filter((score) => score === best).length === 1 ? failed[scores.indexOf(best)] : undefined;
}
