import { Kind, KIND_NAMES, type KindName, type Node } from '../../tree/kind';
import { childrenWithKey } from '../../tree/relatives';
import { type Reach, scanChildren } from '../scan';
import type { ShapeStep } from './steps';
import { tagOf } from './tag';

/** Reports the nodes that one line of a shape stands for. */
export function findByShape(
  reach: Reach,
  top: Node,
  steps: readonly ShapeStep[],
  kind: KindName | undefined,
  onMatch: (node: Node) => void,
): void {
  const { tree } = reach;
  const matchEnd = (node: Node): void => {
    if (!kind || KIND_NAMES[tree.kind(node)] === kind) onMatch(node);
  };
  const match = steps.reduceRight(
    (next, step) =>
      (node: Node): void => {
        if ('tag' in step) {
          if (tree.kind(node) === Kind.Object && tagOf(tree, node, step.tag)?.value === step.value) next(node);
        } else if ('key' in step) {
          for (const child of childrenWithKey(tree, node, step.key)) next(child);
        } else if ((tree.kind(node) === Kind.Array) === (step.every === 'entry')) {
          scanChildren(reach, node, (first, end) => {
            for (let child = first; child < end; child = tree.after(child)) next(child);
          });
        }
      },
    matchEnd,
  );
  match(top);
}
