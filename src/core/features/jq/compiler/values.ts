import type { ExpressionOf } from '../language/syntax';
import { index } from '../values/access';
import { describe, excerpt, fail, failOn, JqError, locate } from '../values/error';
import { charge, collect } from '../values/memory';
import { negate } from '../values/number';
import { OPERATORS } from '../values/operators';
import { isTruthy, JqArray, JqObject, NumberLiteral, type Value } from '../values/value';
import { asLocated, type Code, constantCode, type Emit, type Environment, IDENTITY, located, singleCode } from './code';
import { type Compiler, notInTail, type Scope } from './scope';

/** Compiles the expressions that read and make values: indexing, iteration, arrays, objects and operators. */

/** Calls `apply` for each pair of outputs. `outer` varies more slowly. An error of `apply` gets `position`. */
export function combine(
  inner: Code,
  outer: Code,
  position: number,
  operate: (inner: Value, outer: Value) => Value,
): Code {
  const apply = (a: Value, b: Value): Value => {
    try {
      return operate(a, b);
    } catch (error) {
      throw locate(error, position);
    }
  };
  const [{ single: first, run: runInner }, { single: second, run: runOuter, constant }] = [inner, outer];
  if (first && constant) {
    const { value } = constant;
    return singleCode(
      inner === IDENTITY
        ? (input) => apply(input, value)
        : (input, environment) => apply(first(input, environment), value),
    );
  }
  if (first && second)
    return singleCode((input, environment) => {
      const b = second(input, environment);
      return apply(first(input, environment), b);
    });
  return {
    run: (input, environment, emit) =>
      runOuter(input, environment, (b) => void runInner(input, environment, (a) => emit(apply(a, b)))),
  };
}

function indexLocated(target: Value, key: Value): Value {
  const { value, path } = asLocated(target);
  if (path === undefined)
    fail(`Invalid path expression near attempt to access element ${excerpt(key)} of ${excerpt(value)}`);
  return located(index(value, key), { key, up: path });
}

export function compileIndex(
  compiler: Compiler,
  expression: ExpressionOf<'index'>,
  scope: Scope,
  position: number,
): Code {
  const target = compiler.compile(expression.target, notInTail(scope));
  const key = compiler.compileOperand(expression.key, scope);
  const read = scope.isPath ? indexLocated : index;
  if (!expression.isOptional) return combine(target, key, position, read);
  const tryToRead = (container: Value, name: Value, emit: Emit): void => {
    let child;
    try {
      child = read(container, name);
    } catch (error) {
      if (error instanceof JqError && (!scope.isPath || asLocated(container).path !== undefined)) return;
      throw locate(error, position);
    }
    emit(child);
  };
  return {
    run: (input, environment, emit) =>
      key.run(
        input,
        environment,
        (name) => void target.run(input, environment, (container) => tryToRead(container, name, emit)),
      ),
  };
}

export function compileIterate(
  compiler: Compiler,
  expression: ExpressionOf<'iterate'>,
  scope: Scope,
  position: number,
): Code {
  const { single, run } = compiler.compile(expression.target, notInTail(scope));
  const refuse = (message: () => string): never => {
    throw locate(new JqError(message()), position);
  };
  const iterate = (target: Value, emit: Emit): void => {
    if (target instanceof JqArray) target.forEach(emit);
    else if (target instanceof JqObject) for (const value of target.members().values()) emit(value);
    else if (!expression.isOptional) refuse(() => `Cannot iterate over ${describe(target)}`);
  };
  const iterateLocated = (target: Value, emit: Emit): void => {
    const { value, path: up } = asLocated(target);
    if (up === undefined) refuse(() => `Invalid path expression near attempt to iterate through ${excerpt(value)}`);
    let count = 0;
    if (value instanceof JqObject) for (const [key, child] of value.members()) emit(located(child, { key, up }));
    else iterate(value, (child) => emit(located(child, { key: count++, up })));
  };
  const each = scope.isPath ? iterateLocated : iterate;
  if (single) return { run: (input, environment, emit) => each(single(input, environment), emit) };
  return { run: (input, environment, emit) => run(input, environment, (target) => each(target, emit)) };
}

export function outputsOf({ run }: Code, input: Value, environment: Environment): Value[] {
  const items: Value[] = [];
  run(input, environment, (value) => collect(items, value));
  return items;
}

export function compileArray(compiler: Compiler, { body }: ExpressionOf<'array'>, scope: Scope): Code {
  const code = body && compiler.compile(body, scope);
  return singleCode((input, environment) => JqArray.of(code ? outputsOf(code, input, environment) : []));
}

export function compileObject(
  compiler: Compiler,
  expression: ExpressionOf<'object'>,
  scope: Scope,
  position: number,
): Code {
  const members = expression.members.map(({ key, value }) => [
    compiler.compile(key, scope),
    compiler.compile(value, scope),
  ]);
  const checked = (key: Value): string => {
    if (typeof key === 'string') return key;
    throw locate(new JqError(`Cannot use ${describe(key)} as object key`), position);
  };
  const singles = members.flat().flatMap(({ single }) => single ?? []);
  if (singles.length === members.length * 2) {
    return singleCode((input, environment) => {
      const map = new Map<string, Value>();
      for (let at = 0; at < singles.length; at += 2) {
        const key = singles[at](input, environment);
        const value = singles[at + 1](input, environment);
        map.set(checked(key), value);
      }
      charge(singles.length + 4);
      return JqObject.of(map);
    });
  }
  return {
    run(input, environment, emit) {
      const chosen: [string, Value][] = [];
      const chooseFrom = (at: number): void => {
        if (at === members.length) return emit(JqObject.of(new Map(chosen)));
        members[at][0].run(
          input,
          environment,
          (key) =>
            void members[at][1].run(input, environment, (value) => {
              chosen[at] = [checked(key), value];
              chooseFrom(at + 1);
            }),
        );
      };
      chooseFrom(0);
    },
  };
}

export function compileNegation(operand: Code, position: number): Code {
  const isNumber = (value: Value | undefined): value is number | NumberLiteral =>
    typeof value === 'number' || value instanceof NumberLiteral;
  if (isNumber(operand.constant?.value)) return constantCode(negate(operand.constant.value));
  return combine(operand, constantCode(null), position, (value) =>
    isNumber(value) ? negate(value) : failOn(value, 'cannot be negated'),
  );
}

export function compileBinary(
  compiler: Compiler,
  { operator, left, right }: ExpressionOf<'binary'>,
  scope: Scope,
  position: number,
): Code {
  return combine(compiler.compile(left, scope), compiler.compile(right, scope), position, OPERATORS[operator]);
}

/** `and` and `or`. `decisive` is the truth of a left side that makes the right side unneeded. */
export function compileLogical(left: Code, right: Code, decisive: boolean): Code {
  const [{ single: first }, { single: second }] = [left, right];
  if (first && second)
    return singleCode((input, environment) =>
      isTruthy(first(input, environment)) === decisive ? decisive : isTruthy(second(input, environment)),
    );
  return {
    run: (input, environment, emit) =>
      left.run(input, environment, (a) => {
        if (isTruthy(a) === decisive) emit(decisive);
        else right.run(input, environment, (b) => emit(isTruthy(b)));
      }),
  };
}
