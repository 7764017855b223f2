import { Failure } from '../../basics/failure';
import { oneLine, shorten } from '../../basics/wording';
import { type Address, Kind, type Target } from '../../tree/kind';
import { displayPath } from '../../tree/paths/write';
import { addressOf } from '../../tree/relatives';
import { valueOf } from '../counts/identity';
import type { Feature } from '../feature';
import { checkChoice, type ValueChoice, type ValueCondition } from './condition';
import { hasRowsOfQuery, type Member, memberAt, memberOfShape, membersIn, memberToCount } from './member';
import { containersFor, recordsNear } from './records';
import { type MemberStep, spellSteps, type ShapeStep } from './steps';

/** A condition, and the records that it is about if those are not the tab's. */
export interface ConditionRequest {
  condition: ValueCondition;
  records?: Address;
}

export const resultFeature = {
  pageCalls: ['recordsNear', 'memberAt', 'memberToCount', 'memberOfShape', 'conditionAt', 'conditionOn'],
  calls: {
    /** Waits until the tab's search and its result have been counted. */
    totals: (call) => call.tab.result.whenCounted(),

    /** The container that a person at a node would mean. */
    recordsNear: (call, target: Target) => addressOf(call.tree, recordsNear(call.tree, call.require(target))),

    containers(call, target: Target) {
      const { tree, tab } = call;
      return containersFor(tree, call.require(target), tab.result.container).map((node) => ({
        address: addressOf(tree, node),
        path: oneLine(shorten(displayPath(tree, node), 200)),
        count: tree.childCount(node),
        isCurrent: node === tab.result.container,
      }));
    },

    /** Those of the first rows. */
    members({ tree, tab: { result } }): { path: string; steps: MemberStep[] }[] {
      const found = membersIn(tree, result, true);
      return found.map((steps) => ({ path: `@${spellSteps(steps)}`, steps }));
    },

    memberAt: (call, target: Target, row?: Target): Member =>
      memberAt(call.tree, call.require(target), call.tab.result, row && call.require(row)),
    memberToCount: (call, target: Target, row?: Target): Member =>
      memberToCount(call.tree, call.require(target), call.tab.result, row && call.require(row)),
    memberOfShape: (call, from: Address, steps: ShapeStep[]): Member =>
      memberOfShape(call.tree, call.require(from), steps, call.tab.result),

    /** Keeps or excludes the rows that have some value of a member. */
    conditionOn(call, steps: MemberStep[], choice: ValueChoice): ConditionRequest {
      checkChoice(choice);
      return { condition: { steps, ...choice, isOfMatch: hasRowsOfQuery(call.tab.result) } };
    },

    /** The same for the value of a node, in its place. */
    conditionAt(call, target: Target, excludes: boolean, row?: Target): ConditionRequest {
      const { tree, tab } = call;
      const node = call.require(target);
      if (tree.kind(node) === Kind.Number && !/\d/.test(tree.text(node)))
        throw new Failure(`JSONPath has no ${tree.text(node)} to compare with.`);
      const choice = { value: tree.isContainer(node) ? '[' : valueOf(tree, node), excludes };
      checkChoice(choice);
      const { records, steps, isOfMatch = false } = memberAt(tree, node, tab.result, row && call.require(row));
      return { condition: { steps, ...choice, isOfMatch }, records };
    },
  },
} satisfies Feature;
