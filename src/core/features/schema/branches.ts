import { Kind, NO_NODE, type Node } from '../../tree/kind';
import { member } from '../../tree/relatives';
import { membersOf } from '../../tree/values/equal';
import type { Judge } from './judge';
import type { SchemaRule } from './rule';

/**
 * Rules out the branches of an `anyOf` or a `oneOf` that a value plainly is not meant for. Each of those would fail, so if
 * one is left, the choice means just what that one does, and its own violations tell far more than "no form matches".
 */

/** A rule, and all that its references and `allOf` bring in. */
function partsOf(rule: SchemaRule): SchemaRule[] {
  const parts = new Set([rule]);
  for (const part of parts) for (const inner of part.all) parts.add(inner);
  return [...parts];
}

export function branchesOfKind(branches: readonly SchemaRule[], kind: Kind): SchemaRule[] {
  return branches.filter((branch) => partsOf(branch).every(({ kinds }) => kinds & (1 << kind)));
}

export function likelyBranches(judge: Judge, ofKind: SchemaRule[], node: Node): SchemaRule[] {
  const { reading } = judge;
  if (ofKind.length < 2 || reading.kind(node) !== Kind.Object) return ofKind;
  const tagsFit = ({ properties }: SchemaRule): boolean =>
    [...properties].every(([key, rule]) => {
      const tag = rule.values?.length === 1 ? member(reading.tree, node, key) : NO_NODE;
      return tag === NO_NODE || judge.passes(rule, tag);
    });
  const tagged = ofKind.filter((branch) => partsOf(branch).every(tagsFit));
  if (tagged.length < 2) return tagged;
  return tagged.filter((branch) =>
    partsOf(branch).every(({ required }) => required.every((key) => reading.has(node, key))),
  );
}

/** Of branches that have all failed, the one under which more of a small object's members hold than under any other. */
export function nearestBranch(judge: Judge, failed: readonly SchemaRule[], node: Node): SchemaRule | undefined {
  const { reading } = judge;
  if (reading.kind(node) !== Kind.Object || !reading.mayOverrideIn(node)) return undefined;
  const members = [...membersOf(reading.tree, node)];
  const scores = failed.map((branch) => {
    const parts = partsOf(branch);
    const holds = ([key, member]: [string, Node]): boolean => {
      const rules = parts.flatMap(({ properties }) => properties.get(key) ?? []);
      return (
        rules.length > 0 && (reading.tree.isContainer(member) || rules.every((rule) => judge.passes(rule, member)))
      );
    };
    return members.filter(holds).length;
  });
  const best = Math.max(1, ...scores);
  return scores.filter((score) => score === best).length === 1 ? failed[scores.indexOf(best)] : undefined;
}
