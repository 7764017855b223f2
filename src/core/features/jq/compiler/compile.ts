import type { Runtime } from '../builtins/builtin';
import { compileBuiltin, preludeDefinitions, similarBuiltin } from '../builtins/catalog';
import { type Expression, type ExpressionOf, invalidProgram } from '../language/syntax';
import { objectOf, JqArray, type Value } from '../values/value';
import { compileAssignment } from './assignment';
import { compileBind, compileLoop } from './bindings';
import { type Code, constantCode, IDENTITY, pathlessCode, pipeCode, singleCode, UNWRAP } from './code';
import { breakCode, compileAlternative, compileComma, compileIf, compileLabel, compileTry } from './control';
import { closureCallCode, compileInlined, compileSharedCall, define, isRecursive } from './functions';
import { climb, type Compiler, forValues, lookUp, type Names, notInTail, type Scope } from './scope';
import {
  compileArray,
  compileBinary,
  compileIndex,
  compileIterate,
  compileLogical,
  compileNegation,
  compileObject,
} from './values';

/** Compiles a jq program into closures (see `code.ts`). This file resolves names, and hands each kind of expression on. */

/** Past so many compiled expressions nothing more is inlined, since inlining can grow exponentially. */
const INLINING_BUDGET = 20_000;

class ProgramCompiler implements Compiler {
  private budget = INLINING_BUDGET;

  constructor(readonly runtime: Runtime) {}

  compileOperand(expression: Expression, scope: Scope): Code {
    const code = this.compile(expression, forValues(scope));
    return scope.isPath && !code.constant ? pipeCode(UNWRAP, code) : code;
  }

  compile(expression: Expression, scope: Scope): Code {
    const position = scope.errorPosition ?? expression.at;
    this.budget--;
    switch (expression.type) {
      case 'identity':
        return IDENTITY;
      case 'index':
        return compileIndex(this, expression, scope, position);
      case 'iterate':
        return compileIterate(this, expression, scope, position);
      case 'pipe': {
        const left = this.compile(expression.left, notInTail(scope));
        return pipeCode(left, this.compile(expression.right, left.single ? scope : notInTail(scope)));
      }
      case 'comma':
        return compileComma(this, expression, scope);
      case 'alternative':
        return compileAlternative(this, expression, scope);
      case 'if':
        return compileIf(this, expression, scope);
      case 'try':
        return compileTry(this, expression, scope);
      case 'bind':
        return compileBind(this, expression, scope);
      case 'reduce':
      case 'foreach':
        return compileLoop(this, expression, scope);
      case 'define':
        return this.compile(expression.body, { ...scope, names: define(expression.definition, scope) });
      case 'call':
        return this.compileCall(expression, scope, position);
      case 'label':
        return compileLabel(this, expression, scope);
      case 'break': {
        const label = lookUp(scope.names, `*${expression.name}`);
        if (label?.kind !== 'slot') throw invalidProgram(`There is no label $${expression.name}.`, position);
        return breakCode(scope.depth - label.depth);
      }
      default: {
        const code = this.compileValue(expression, forValues(scope), position);
        return scope.isPath ? pathlessCode(code) : code;
      }
    }
  }

  /** The expressions that make a new value, which has no path. */
  private compileValue(
    expression: ExpressionOf<
      'literal' | 'variable' | 'array' | 'object' | 'negate' | 'binary' | 'assign' | 'and' | 'or'
    >,
    scope: Scope,
    position: number,
  ): Code {
    switch (expression.type) {
      case 'literal':
        return constantCode(expression.value);
      case 'variable':
        return compileVariable(expression.name, scope, position);
      case 'array': {
        // `[.[] | f]` is the builtin `map(f)`, which knows where each entry comes from.
        const { body } = expression;
        const isMap =
          body?.type === 'pipe' &&
          body.left.type === 'iterate' &&
          body.left.target.type === 'identity' &&
          !body.left.isOptional;
        return (
          (isMap && compileBuiltin(this, 'map/1', [body.right], scope, scope.errorPosition ?? body.left.at)) ||
          compileArray(this, expression, scope)
        );
      }
      case 'object':
        return compileObject(this, expression, scope, position);
      case 'negate':
        return compileNegation(this.compile(expression.operand, scope), position);
      case 'binary':
        return compileBinary(this, expression, scope, position);
      case 'assign':
        return compileAssignment(this, expression, scope, position);
      default:
        return compileLogical(
          this.compile(expression.left, scope),
          this.compile(expression.right, scope),
          expression.type === 'or',
        );
    }
  }

  private compileCall({ name, args }: ExpressionOf<'call'>, scope: Scope, position: number): Code {
    const signature = `${name}/${args.length}`;
    const binding = lookUp(scope.names, signature);
    if (binding?.kind === 'argument') {
      const { expression, names, errorPosition } = binding;
      return this.compile(expression, { ...scope, names, errorPosition });
    }
    if (binding?.kind === 'slot') return closureCallCode(scope.depth - binding.depth, scope.isPath);
    if (binding?.kind === 'function') {
      const isInlined = this.budget > 0 && !isRecursive(binding.definition);
      return (isInlined ? compileInlined : compileSharedCall)(this, binding, args, scope, position);
    }
    const code = compileBuiltin(this, signature, args, notInTail(scope), position);
    if (code) return code;
    const similar = similarBuiltin(name);
    const advice =
      similar.length > 0 ? ` There is ${similar.join(' and ')}.` : args.length > 0 ? '' : ` For a key, write .${name}.`;
    throw invalidProgram(`${signature} is not defined.${advice}`, position);
  }
}

function compileVariable(name: string, scope: Scope, position: number): Code {
  const binding = lookUp(scope.names, `$${name}`);
  if (binding?.kind === 'constant') return binding.code;
  if (binding?.kind !== 'slot') throw invalidProgram(`$${name} is not defined.`, position);
  const stepsUp = scope.depth - binding.depth;
  if (stepsUp === 0) return singleCode((_, environment) => environment.value as Value);
  return singleCode((_, environment) => climb(environment, stepsUp).value as Value);
}

/** Run the result with `NO_VARIABLES`. An unknown name throws a Failure with its position. */
export function compileProgram(program: Expression, variables: ReadonlyMap<string, Value>, runtime: Runtime): Code {
  const scope: Scope = { names: undefined, depth: 0, isPath: false, isTail: false, errorPosition: undefined };
  for (const definition of preludeDefinitions()) scope.names = define(definition, scope, true);
  const args = objectOf([
    ['positional', JqArray.of([])],
    ['named', objectOf(variables)],
  ]);
  for (const [name, value] of [['ENV', objectOf([])], ['ARGS', args], ...variables] as [string, Value][])
    scope.names = {
      name: `$${name}`,
      binding: { kind: 'constant', code: constantCode(value) },
      up: scope.names,
    } satisfies Names;
  return new ProgramCompiler(runtime).compile(program, scope);
}
