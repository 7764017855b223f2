import type { Tree } from '../../tree/format';
import { NO_NODE, type NodeProblem } from '../../tree/kind';
import { problemsOf } from '../../tree/problems';

/**
 * The messages of the errors that belong to the file rather than to a value, such as a truncated archive. Validation
 * reports them separately, since checking the nodes would not find them.
 */
export function fileErrorsAmong(problems: readonly NodeProblem[], tree: Tree): string[] {
  const isOfValue = ({ node, code }: NodeProblem): boolean =>
    tree.root !== NO_NODE &&
    node >= tree.root &&
    (node > 0 || problemsOf(tree, node).some((problem) => problem.code === code));
  return problems
    .filter((problem) => problem.severity === 'error' && !isOfValue(problem))
    .map(({ message }) => message);
}
