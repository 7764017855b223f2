import type { ExpressionOf } from '../language/syntax';
import { deletePaths, PathEditor, setPath } from '../values/access';
import { locate } from '../values/error';
import { collect } from '../values/memory';
import { OPERATORS } from '../values/operators';
import { isTruthy, type Value } from '../values/value';
import {
  asLocated,
  type Code,
  type Environment,
  firstOutput,
  IDENTITY,
  keysOfLocated,
  located,
  singleCode,
} from './code';
import type { Compiler, Scope } from './scope';

/** Compiles `=`, `|=`, `+=` and their kin. */

/** Gives the new value for an old one, or undefined to delete it. */
type Update = (old: Value, environment: Environment, operand: Value) => Value | undefined;

/** Applies an update at each of the paths that `paths` finds in the input. Deletions come last, so no index shifts. */
function modify(paths: Code, update: Update, input: Value, environment: Environment, operand: Value): Value {
  if (paths.single) {
    const found = asLocated(paths.single(located(input, null), environment));
    const keys = keysOfLocated(found);
    const value = update(found.value, environment, operand);
    return value === undefined ? deletePaths(input, [keys]) : setPath(input, keys, value);
  }
  const editor = new PathEditor(input);
  const deleted: Value[][] = [];
  paths.run(located(input, null), environment, (found) => {
    const keys = keysOfLocated(asLocated(found));
    const value = update(editor.get(keys), environment, operand);
    if (value === undefined) collect(deleted, keys);
    else editor.set(keys, value);
  });
  return deletePaths(editor.root, deleted);
}

function updateOf(operator: ExpressionOf<'assign'>['operator'], right: Code): Update {
  if (operator === '|=') return (old, environment) => firstOutput(right, old, environment);
  if (operator === '=') return (_, __, operand) => operand;
  if (operator === '//=') return (old, _, operand) => (isTruthy(old) ? old : operand);
  const operate = OPERATORS[operator[0] as keyof typeof OPERATORS];
  return (old, _, operand) => operate(old, operand);
}

export function compileAssignment(
  compiler: Compiler,
  expression: ExpressionOf<'assign'>,
  scope: Scope,
  position: number,
): Code {
  const paths = compiler.compile(expression.left, { ...scope, isPath: true });
  const right = compiler.compile(expression.right, scope);
  const update = updateOf(expression.operator, right);
  const apply = (input: Value, environment: Environment, operand: Value): Value => {
    try {
      return modify(paths, update, input, environment, operand);
    } catch (error) {
      throw locate(error, position);
    }
  };
  // The right side of `|=` runs on each old value. That of the others runs on the input, with a result for each of its outputs.
  const { single, run } = expression.operator === '|=' ? IDENTITY : right;
  if (single) return singleCode((input, environment) => apply(input, environment, single(input, environment)));
  return {
    run: (input, environment, emit) => run(input, environment, (operand) => emit(apply(input, environment, operand))),
  };
}
