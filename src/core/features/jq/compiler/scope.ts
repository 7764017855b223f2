import type { Runtime } from '../builtins/builtin';
import type { Definition, Expression } from '../language/syntax';
import type { Code, Environment, Generate } from './code';

/** What the compiler knows at one place of a program: the names in reach, and how the code there will be run. */

/** A function that a program or the prelude has defined. */
export interface FunctionBinding {
  kind: 'function';
  definition: Definition;
  /** The names in reach of its body, and the depth of the environment where it was defined. */
  names: Names | undefined;
  depth: number;
  isInPrelude: boolean;
  /** Its body as compiled for calls that are not inlined: first for values, then for paths. */
  shared: ({ run: Generate } | undefined)[];
}

export type Binding =
  /** A variable, a label, or a function's parameter that holds a closure: the value of the environment at this depth. */
  | { kind: 'slot'; depth: number }
  /** A parameter of an inlined function. Its argument is compiled at each use, with the caller's names. */
  | { kind: 'argument'; expression: Expression; names: Names | undefined; errorPosition: number | undefined }
  | { kind: 'constant'; code: Code }
  | FunctionBinding;

/** Innermost first. Variables are named `$name`, labels `*name`, and functions `name/arity`. */
export interface Names {
  name: string;
  binding: Binding;
  up: Names | undefined;
}

export interface Scope {
  names: Names | undefined;
  /** How many values the environment has when the code runs. */
  depth: number;
  /** The code takes and gives `Located`s. */
  isPath: boolean;
  /** Nothing of the enclosing recursive function runs after this code. */
  isTail: boolean;
  /** Inside the prelude, errors point to the program's call of it. */
  errorPosition: number | undefined;
}

/** The compiler, as the files that compile one kind of expression see it. */
export interface Compiler {
  readonly runtime: Runtime;
  compile(expression: Expression, scope: Scope): Code;
  /** Compiles for values an expression that gets the same input as the code in `scope`, such as the condition of `if`. */
  compileOperand(expression: Expression, scope: Scope): Code;
}

export function lookUp(names: Names | undefined, name: string): Binding | undefined {
  for (let each = names; each; each = each.up) if (each.name === name) return each.binding;
  return undefined;
}

/** The scope after one more value has been put on the environment. */
export function withSlot(scope: Scope, name: string): Scope {
  const depth = scope.depth + 1;
  return { ...scope, depth, names: { name, binding: { kind: 'slot', depth }, up: scope.names } };
}

export const notInTail = (scope: Scope): Scope => ({ ...scope, isTail: false });
export const forValues = (scope: Scope): Scope => ({ ...scope, isTail: false, isPath: false });

export function climb(environment: Environment, steps: number): Environment {
  let found = environment;
  for (let left = steps; left > 0; left--) found = found.up;
  return found;
}
