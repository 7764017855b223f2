import { callsAny, type Definition, type Expression } from '../language/syntax';
import { type Code, type Environment, type Generate } from './code';
import { climb, type Compiler, type FunctionBinding, type Names, type Scope, withSlot } from './scope';

/**
 * Compiles definitions and their calls. A function that does not call itself is inlined, so that `select(.a)` costs no more
 * than the `if` inside it. A recursive one is compiled once, and gets its arguments as closures.
 */

/** An argument of a function that is not inlined, with the environment of the call. */
interface Closure {
  codeFor(isPath: boolean): Generate;
  environment: Environment;
}

const signatureOf = ({ name, parameters }: Definition): string => `${name}/${parameters.length}`;

export function define(
  definition: Definition,
  { names, depth, errorPosition }: Scope,
  isInPrelude = errorPosition !== undefined,
): Names {
  const binding: FunctionBinding = { kind: 'function', definition, names, depth, isInPrelude, shared: [] };
  return (binding.names = { name: signatureOf(definition), binding, up: names });
}

const recursiveness = new WeakMap<Definition, boolean>();

export function isRecursive(definition: Definition): boolean {
  if (!recursiveness.has(definition))
    recursiveness.set(definition, callsAny(definition.body, [signatureOf(definition)]));
  return recursiveness.get(definition) as boolean;
}

export function compileInlined(
  compiler: Compiler,
  target: FunctionBinding,
  args: Expression[],
  scope: Scope,
  position: number,
): Code {
  const names = target.definition.parameters.reduce(
    (up, name, index): Names => ({
      name: `${name}/0`,
      binding: { kind: 'argument', expression: args[index], names: scope.names, errorPosition: scope.errorPosition },
      up,
    }),
    target.names,
  );
  return compiler.compile(target.definition.body, {
    ...scope,
    names,
    errorPosition: target.isInPrelude ? position : undefined,
  });
}

/** Calls a parameter that holds a closure. */
export function closureCallCode(stepsUp: number, isPath: boolean): Code {
  return {
    run(input, environment, emit) {
      const closure = climb(environment, stepsUp).value as Closure;
      closure.codeFor(isPath)(input, closure.environment, emit);
    },
  };
}

export function compileSharedCall(
  compiler: Compiler,
  target: FunctionBinding,
  args: Expression[],
  scope: Scope,
  position: number,
): Code {
  const { isPath, isTail } = scope;
  let body = target.shared[Number(isPath)];
  if (!body) {
    // The body may call itself, so it must be known before it is compiled.
    body = target.shared[Number(isPath)] = { run: () => undefined };
    const { names, depth, definition, isInPrelude } = target;
    const outer: Scope = { names, depth, isPath, isTail: true, errorPosition: isInPrelude ? position : undefined };
    body.run = compiler.compile(
      definition.body,
      definition.parameters.map((name) => `${name}/0`).reduce(withSlot, outer),
    ).run;
  }
  const callee = body;
  const argumentCodes = args.map((argument) => {
    const compile = (forPaths: boolean): Generate =>
      compiler.compile(argument, { ...scope, isPath: forPaths, isTail: false }).run;
    const forValues = compile(false);
    let forPaths: Generate | undefined;
    return (wantsPaths: boolean) => (wantsPaths ? (forPaths ??= compile(true)) : forValues);
  });
  const stepsUp = scope.depth - target.depth;
  const enter = (environment: Environment): Environment => {
    let inner = climb(environment, stepsUp);
    for (const codeFor of argumentCodes) inner = { value: { codeFor, environment } satisfies Closure, up: inner };
    return inner;
  };
  if (isTail) return { run: (input, environment) => ({ run: callee.run, input, environment: enter(environment) }) };
  return {
    run(input, environment, emit) {
      let next = callee.run(input, enter(environment), emit);
      while (next) next = next.run(next.input, next.environment, emit);
    },
  };
}
