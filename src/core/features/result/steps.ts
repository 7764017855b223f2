import { isIndexed, Kind, KIND_NAMES, type KindName, NO_NODE, type Node } from '../../tree/kind';
import { toJsonPath } from '../../tree/paths/write';
import { type ScanContext, scanChildren } from '../scan';
import { tagOf } from '../shape/tag';

/** A key, an index, or `true` for every child. */
export type MemberStep = string | number | true;

/** A shape tells entries from members, and can go on to just the objects that have some tag. */
export type ShapeStep = MemberStep | { every: 'entry' | 'member' } | { tag: string; value: string | undefined };

/** The steps as JSONPath, without the `$` or `@`. It has no way to spell a tag. */
export function spellSteps(steps: readonly ShapeStep[]): string {
  return memberStepsOf(steps)
    .map((step) => (step === true ? '[*]' : toJsonPath([step]).slice(1)))
    .join('');
}

export function memberStepsOf(steps: readonly ShapeStep[]): MemberStep[] {
  return steps.flatMap((step): MemberStep[] => (typeof step !== 'object' ? [step] : 'every' in step ? [true] : []));
}

/** Gives what reports the nodes that some steps lead to from a node. */
export function followerOf(
  reach: ScanContext,
  steps: readonly ShapeStep[],
  kind: KindName | undefined,
  take: (node: Node) => void,
): (from: Node) => void {
  const { tree } = reach;
  const takeOfKind = (node: Node): void => {
    if (KIND_NAMES[tree.kind(node)] === kind) take(node);
  };
  return steps.reduceRight((next, step) => stepperOf(reach, step, next), kind ? takeOfKind : take);
}

function stepperOf(reach: ScanContext, step: ShapeStep, next: (node: Node) => void): (node: Node) => void {
  const { tree } = reach;
  if (typeof step === 'string')
    return (node) => {
      if (tree.kind(node) === Kind.Array) return;
      const end = tree.after(node);
      for (let child = node + 1; (child = tree.findKey(child, end, step)) < end; child = tree.after(child)) next(child);
    };
  if (typeof step === 'number')
    return (node) => {
      const child = isIndexed(tree.kind(node)) ? tree.child(node, step) : NO_NODE;
      if (child !== NO_NODE) next(child);
    };
  if (step !== true && 'tag' in step)
    return (node) => {
      if (tree.kind(node) === Kind.Object && tagOf(tree, node, step.tag)?.value === step.value) next(node);
    };
  return (node) => {
    if (step !== true && (tree.kind(node) === Kind.Array) !== (step.every === 'entry')) return;
    scanChildren(reach, node, (first, end) => {
      for (let child = first; child < end; child = tree.after(child)) next(child);
    });
  };
}
