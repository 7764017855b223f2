import { isIndexed, Kind, KIND_NAMES, type KindName, NO_NODE, type Node } from '../../tree/kind';
import { toJsonPath } from '../../tree/paths/write';
import { type ScanContext, scanChildren } from '../scan';
import { tagOf } from '../shape/tag';

/**
 * Steps are a path from a record to some of its values, as plain data: `['tags', true]` is `@.tags[*]`. This file
 * formats steps as JSONPath and follows them through a tree.
 */

/** A key, an index, or `true` for every child. */
export type MemberStep = string | number | true;

/**
 * A step in a shape, which can also select only the entries of arrays, only the members of objects, or only the objects
 * whose member `tag` has some value.
 */
export type ShapeStep = MemberStep | { every: 'entry' | 'member' } | { tag: string; value: string | undefined };

/** The steps as JSONPath, without the `$` or `@`. Tag steps have no JSONPath form and are left out. */
export function formatSteps(steps: readonly ShapeStep[]): string {
  return memberStepsOf(steps)
    .map((step) => (step === true ? '[*]' : toJsonPath([step]).slice(1)))
    .join('');
}

export function memberStepsOf(steps: readonly ShapeStep[]): MemberStep[] {
  return steps.flatMap((step): MemberStep[] => (typeof step !== 'object' ? [step] : 'every' in step ? [true] : []));
}

/** Compiles steps into a function that calls `onNode` for each node they lead to, or each such node of `kind`. */
export function compileSteps(
  context: ScanContext,
  steps: readonly ShapeStep[],
  kind: KindName | undefined,
  onNode: (node: Node) => void,
): (from: Node) => void {
  const { tree } = context;
  const onNodeIfKind = (node: Node): void => {
    if (KIND_NAMES[tree.kind(node)] === kind) onNode(node);
  };
  return steps.reduceRight((next, step) => compileStep(context, step, next), kind ? onNodeIfKind : onNode);
}

function compileStep(context: ScanContext, step: ShapeStep, next: (node: Node) => void): (node: Node) => void {
  const { tree } = context;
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
    scanChildren(context, node, (first, end) => {
      for (let child = first; child < end; child = tree.after(child)) next(child);
    });
  };
}
