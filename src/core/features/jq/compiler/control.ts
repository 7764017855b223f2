import type { ExpressionOf } from '../language/syntax';
import { JqError } from '../values/error';
import { isTruthy, type Value } from '../values/value';
import { asLocated, type Code, type Environment, located, pathlessCode, singleCode } from './code';
import { climb, type Compiler, forValues, notInTail, type Scope, withSlot } from './scope';

/** Compiles the expressions that choose what runs: the comma, `if`, `//`, `try`, `label` and `break`. */

export function compileComma(compiler: Compiler, { left, right }: ExpressionOf<'comma'>, scope: Scope): Code {
  const [{ run: first }, { run: second }] = [compiler.compile(left, notInTail(scope)), compiler.compile(right, scope)];
  return {
    run(input, environment, emit) {
      first(input, environment, emit);
      return second(input, environment, emit);
    },
  };
}

export function compileIf(compiler: Compiler, expression: ExpressionOf<'if'>, scope: Scope): Code {
  const { single: test, run: runTest } = compiler.compileOperand(expression.condition, scope);
  const [yes, no] = [expression.consequent, expression.alternate].map((branch) =>
    compiler.compile(branch, test ? scope : notInTail(scope)),
  );
  const [{ single: whenTrue, run: runYes }, { single: whenFalse, run: runNo }] = [yes, no];
  if (test && whenTrue && whenFalse)
    return singleCode((input, environment) =>
      (isTruthy(test(input, environment)) ? whenTrue : whenFalse)(input, environment),
    );
  if (test)
    return {
      run: (input, environment, emit) =>
        (isTruthy(test(input, environment)) ? runYes : runNo)(input, environment, emit),
    };
  return {
    run: (input, environment, emit) =>
      runTest(input, environment, (value) => void (isTruthy(value) ? runYes : runNo)(input, environment, emit)),
  };
}

export function compileAlternative(compiler: Compiler, expression: ExpressionOf<'alternative'>, scope: Scope): Code {
  const [left, right] = [
    compiler.compile(expression.left, notInTail(scope)),
    compiler.compile(expression.right, scope),
  ];
  const counts = scope.isPath ? (output: Value): boolean => isTruthy(asLocated(output).value) : isTruthy;
  const [{ single: first }, { single: second }] = [left, right];
  if (first && second)
    return singleCode((input, environment) => {
      const value = first(input, environment);
      return counts(value) ? value : second(input, environment);
    });
  return {
    run(input, environment, emit) {
      let hasOutput = false;
      left.run(input, environment, (value) => {
        if (!counts(value)) return;
        hasOutput = true;
        emit(value);
      });
      return hasOutput ? undefined : right.run(input, environment, emit);
    },
  };
}

export function compileTry(compiler: Compiler, expression: ExpressionOf<'try'>, scope: Scope): Code {
  const body = compiler.compile(expression.body, notInTail(scope));
  const plainHandler = expression.handler && compiler.compile(expression.handler, forValues(scope));
  const handler = plainHandler && scope.isPath ? pathlessCode(plainHandler) : plainHandler;
  const caught = (error: unknown): Value => {
    if (!(error instanceof JqError)) throw error;
    return scope.isPath ? located(error.value, undefined) : error.value;
  };
  const [{ single }, recover] = [body, handler?.single];
  if (single && recover)
    return singleCode((input, environment) => {
      try {
        return single(input, environment);
      } catch (error) {
        return recover(caught(error), environment);
      }
    });
  return {
    run(input, environment, emit) {
      // What comes after `try` in the program runs inside `emit`, and its errors must not be caught here.
      let isEmitting = false;
      try {
        body.run(input, environment, (value) => {
          isEmitting = true;
          emit(value);
          isEmitting = false;
        });
      } catch (error) {
        if (isEmitting) throw error;
        const value = caught(error);
        handler?.run(value, environment, emit);
      }
    },
  };
}

/** A label's place in the environment is also what its `break` throws. */
export function compileLabel(compiler: Compiler, { name, body }: ExpressionOf<'label'>, scope: Scope): Code {
  const { run } = compiler.compile(body, withSlot(notInTail(scope), `*${name}`));
  return {
    run(input, up, emit) {
      const label: Environment = { value: undefined, up };
      try {
        run(input, label, emit);
      } catch (error) {
        if (error !== label) throw error;
      }
    },
  };
}

export function breakCode(stepsToLabel: number): Code {
  return singleCode((_, environment) => {
    throw climb(environment, stepsToLabel);
  });
}
