import { excerpt, fail } from '../values/error';
import { JqArray, JqObject, type Value } from '../values/value';

/**
 * What a jq expression is compiled into: closures. No JavaScript source is ever made from a program.
 *
 * An expression gives any number of outputs, each by a call of `emit`. One that always gives exactly one also has the
 * quicker form `single`, which returns it.
 */

/** The variables in reach, innermost first. The compiler knows how far up each one is. */
export interface Environment {
  readonly value: unknown;
  readonly up: Environment;
}

export const NO_VARIABLES = { value: undefined } as Environment;

export type Emit = (value: Value) => void;

/** The last thing that a recursive function does. Its caller makes this call in a loop, so the stack does not grow. */
export interface TailCall {
  run: Generate;
  input: Value;
  environment: Environment;
}

/** Only code that was compiled in tail position may return a `TailCall`. */
export type Generate = (input: Value, environment: Environment, emit: Emit) => TailCall | void;
export type Evaluate = (input: Value, environment: Environment) => Value;

export interface Code {
  run: Generate;
  single?: Evaluate;
  /** Set where the one output is known without running. */
  constant?: { value: Value };
}

export function singleCode(single: Evaluate): Code {
  return { single, run: (input, environment, emit) => void emit(single(input, environment)) };
}

export function constantCode(value: Value): Code {
  return { ...singleCode(() => value), constant: { value } };
}

export const IDENTITY = singleCode((input) => input);

export function pipeCode(left: Code, right: Code): Code {
  if (left === IDENTITY || right === IDENTITY) return left === IDENTITY ? right : left;
  const [{ single: first, run: runLeft }, { single: second, run: runRight }] = [left, right];
  if (first && second) return singleCode((input, environment) => second(first(input, environment), environment));
  if (first) return { run: (input, environment, emit) => runRight(first(input, environment), environment, emit) };
  if (second)
    return {
      run: (input, environment, emit) => runLeft(input, environment, (value) => emit(second(value, environment))),
    };
  return {
    run: (input, environment, emit) => runLeft(input, environment, (value) => void runRight(value, environment, emit)),
  };
}

/** Runs code until `emit` returns true. */
export function runUntil(run: Generate, input: Value, environment: Environment, emit: (value: Value) => boolean): void {
  const stop = {};
  try {
    run(input, environment, (value) => {
      if (emit(value)) throw stop;
    });
  } catch (error) {
    if (error !== stop) throw error;
  }
}

/** Undefined if there is no output. */
export function firstOutput({ single, run }: Code, input: Value, environment: Environment): Value | undefined {
  if (single) return single(input, environment);
  let first: Value | undefined;
  runUntil(run, input, environment, (value) => (first = value) !== undefined);
  return first;
}

/** The keys of a path, last first. Null is the root, and undefined is a value that lies nowhere in the input. */
export type PathLink = { readonly key: Value; readonly up: PathLink } | null | undefined;

/**
 * Inside `path(f)` and on the left of an assignment, code takes and gives these in place of values. Pipes, commas, calls
 * and the like pass them on without looking, and so are compiled in one way for both.
 */
export interface Located {
  readonly value: Value;
  readonly path: PathLink;
}

export const asLocated = (passed: Value): Located => passed as unknown as Located;
export const located = (value: Value, path: PathLink): Value => ({ value, path }) as unknown as Value;

export function keysOfLocated({ value, path }: Located): Value[] {
  if (path === undefined) fail(`Invalid path expression with result ${excerpt(value)}`);
  const keys: Value[] = [];
  for (let link: PathLink = path; link; link = link.up) keys.push(link.key);
  return keys.reverse();
}

/** Makes code for values take a located input. */
export const UNWRAP = singleCode((input) => asLocated(input).value);

/** Makes code for values work among paths. An output has a path only if it is the input itself. */
export function pathlessCode({ run }: Code): Code {
  return {
    run(input, environment, emit) {
      const { value, path } = asLocated(input);
      const hasIdentity =
        value === null || typeof value === 'boolean' || value instanceof JqArray || value instanceof JqObject;
      run(value, environment, (output) => emit(located(output, hasIdentity && output === value ? path : undefined)));
    },
  };
}
