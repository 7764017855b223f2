import { MAX_PROBLEMS } from '../basics/limits';
import type { Tree } from './format';
import { Field } from './index/block';
import type { Node, NodeProblem } from './kind';

/**
 * Looks up the errors and warnings that scanning found in a file. The index counts the problems of each block, and the
 * details come from scanning that block again.
 */

type Severity = NodeProblem['severity'];

/** The problems of one severity at the nodes in `[from, to)`. Blocks without any are never read. */
export function* problemsWithin(tree: Tree, from: Node, to: Node, severity: Severity): Generator<NodeProblem> {
  if ((severity === 'error' ? tree.index.errors : tree.index.warnings) === 0) return;
  const field = severity === 'error' ? Field.Errors : Field.Warnings;
  const cursor = tree.index.atNode(from);
  while (cursor.forward((span) => span.node < to && span.get(field) === 0) && cursor.node < to) {
    yield* tree
      .blockWithProblems(cursor.node)
      .problems.filter(({ node, severity: its }) => its === severity && node >= from && node < to);
    cursor.next();
  }
}

/**
 * Softens a cut-off last line to a warning for the user, since the line may still be being written. Edits must still
 * treat the line as damage.
 */
function asShown(tree: Tree, problem: NodeProblem): NodeProblem {
  if (problem.code !== 'cut-off' || !tree.dialect.lines) return problem;
  return { ...problem, severity: 'warning', message: 'The last line is unfinished: still being written, or cut off.' };
}

export function hasUnfinishedLine(tree: Tree): boolean {
  if (!tree.dialect.lines || tree.index.errors === 0 || !tree.index.complete) return false;
  return tree.blockWithProblems(tree.nodeCount - 1).problems.some(({ code }) => code === 'cut-off');
}

export function firstErrorIn(tree: Tree, node: Node): NodeProblem | undefined {
  for (const problem of problemsWithin(tree, node, tree.after(node), 'error'))
    if (asShown(tree, problem) === problem) return problem;
  return undefined;
}

export function firstAside(tree: Tree): NodeProblem | undefined {
  const cursor = tree.index.atNode(0);
  if (tree.index.asides === 0 || !cursor.forward((span) => span.get(Field.Asides) === 0)) return undefined;
  return tree.blockWithProblems(cursor.node).firstAside;
}

export function problemsOf(tree: Tree, node: Node): NodeProblem[] {
  return tree
    .blockWithProblems(node)
    .problems.filter((problem) => problem.node === node)
    .map((problem) => asShown(tree, problem));
}

/** The document's problems in file order, up to MAX_PROBLEMS. Errors have priority over warnings. */
export function listProblems(tree: Tree, notices: readonly NodeProblem[]): NodeProblem[] {
  const listed = [...notices];
  for (const severity of ['error', 'warning'] as const) {
    for (const problem of problemsWithin(tree, 0, tree.nodeCount, severity)) {
      if (listed.length >= MAX_PROBLEMS) break;
      listed.push(asShown(tree, problem));
    }
  }
  return listed.sort((a, b) => a.offset - b.offset);
}
