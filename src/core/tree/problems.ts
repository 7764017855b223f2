import { MAX_PROBLEMS } from '../basics/limits';
import type { Tree } from './format';
import { Field } from './index/block';
import type { Node, NodeProblem } from './kind';

type Severity = NodeProblem['severity'];

/** The problems of one severity that belong to the nodes from `from` up to `to`. Clean blocks are never read. */
export function* problemsWithin(tree: Tree, from: Node, to: Node, severity: Severity): Generator<NodeProblem> {
  if ((severity === 'error' ? tree.index.errors : tree.index.warnings) === 0) return;
  const field = severity === 'error' ? Field.Errors : Field.Warnings;
  const cursor = tree.index.atNode(from);
  while (cursor.forward((span) => span.node < to && span.get(field) === 0) && cursor.node < to) {
    tree.row(cursor.node);
    yield* tree.table.problems.filter(({ node, severity: its }) => its === severity && node >= from && node < to);
    cursor.next();
  }
}

export function firstErrorIn(tree: Tree, node: Node): NodeProblem | undefined {
  const [first] = problemsWithin(tree, node, tree.after(node), 'error');
  return first;
}

export function problemsOf(tree: Tree, node: Node): NodeProblem[] {
  tree.row(node);
  return tree.table.problems.filter((problem) => problem.node === node);
}

/** The document's problems in file order, up to the limit. Errors take the room first. */
export function listProblems(tree: Tree, notices: readonly NodeProblem[]): NodeProblem[] {
  const listed = [...notices];
  for (const severity of ['error', 'warning'] as const) {
    for (const problem of problemsWithin(tree, 0, tree.nodeCount, severity)) {
      if (listed.length >= MAX_PROBLEMS) break;
      listed.push(problem);
    }
  }
  return listed.sort((a, b) => a.offset - b.offset);
}
