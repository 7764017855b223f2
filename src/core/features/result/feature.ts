import { Failure } from '../../basics/failure';
import { oneLine, shorten } from '../../basics/wording';
import { type Address, Kind, type Target } from '../../tree/kind';
import { displayPath } from '../../tree/paths/write';
import { addressOf } from '../../tree/relatives';
import { valueOf } from '../counts/identity';
import type { Feature } from '../feature';
import { checkValueChoice, type ValueChoice, type ValueCondition } from './condition';
import { hasRowsOfQuery, type Member, memberAt, memberOfShape, membersIn, memberToCount } from './member';
import { containersFor, recordsNear } from './records';
import { type MemberStep, formatSteps, type ShapeStep } from './steps';

/**
 * The calls that help the user to narrow a tab's result: which containers hold records, which members the rows have,
 * and which condition a chosen value stands for. `view/tab-result.ts` holds the conditions themselves.
 */

/** A condition to add. `records` is the container that it applies to, if that is not the tab's container. */
export interface ConditionRequest {
  condition: ValueCondition;
  records?: Address;
}

export const resultFeature = {
  webviewCalls: ['recordsNear', 'memberAt', 'memberToCount', 'memberOfShape', 'conditionAt', 'conditionOn'],
  calls: {
    /** Waits until the tab's search and its result have been counted. */
    totals: (call) => call.tab.result.whenCounted(),

    /** The container of records that a user at a node most likely means. */
    recordsNear: (call, target: Target) => addressOf(call.tree, recordsNear(call.tree, call.require(target))),

    /** The containers that a user at a node can choose as the source of records. */
    containers(call, target: Target) {
      const { tree, tab } = call;
      return containersFor(tree, call.require(target), tab.result.container).map((node) => ({
        address: addressOf(tree, node),
        path: oneLine(shorten(displayPath(tree, node), 200)),
        count: tree.childCount(node),
        isCurrent: node === tab.result.container,
      }));
    },

    /** The members that the first rows have. */
    members({ tree, tab: { result } }): { path: string; steps: MemberStep[] }[] {
      const found = membersIn(tree, result, true);
      return found.map((steps) => ({ path: `@${formatSteps(steps)}`, steps }));
    },

    memberAt: (call, target: Target, row?: Target): Member =>
      memberAt(call.tree, call.require(target), call.tab.result, row && call.require(row)),
    memberToCount: (call, target: Target, row?: Target): Member =>
      memberToCount(call.tree, call.require(target), call.tab.result, row && call.require(row)),
    memberOfShape: (call, from: Address, steps: ShapeStep[]): Member =>
      memberOfShape(call.tree, call.require(from), steps, call.tab.result),

    /** Makes the condition that keeps or excludes the rows with some value of a member. */
    conditionOn(call, steps: MemberStep[], choice: ValueChoice): ConditionRequest {
      checkValueChoice(choice);
      return { condition: { steps, ...choice, isOfMatch: hasRowsOfQuery(call.tab.result) } };
    },

    /** Like `conditionOn`, with the member and the value taken from a node. */
    conditionAt(call, target: Target, excludes: boolean, row?: Target): ConditionRequest {
      const { tree, tab } = call;
      const node = call.require(target);
      if (tree.kind(node) === Kind.Number && !/\d/.test(tree.text(node)))
        throw new Failure(`JSONPath has no ${tree.text(node)} to compare with.`);
      const choice = { value: tree.isContainer(node) ? '[' : valueOf(tree, node), excludes };
      checkValueChoice(choice);
      const { records, steps, isOfMatch = false } = memberAt(tree, node, tab.result, row && call.require(row));
      return { condition: { steps, ...choice, isOfMatch }, records };
    },
  },
} satisfies Feature;
