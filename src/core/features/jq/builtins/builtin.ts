import type { Guard } from '../../scan';
import type { Value } from '../values/value';

/** The forms of a builtin that is written in TypeScript. Each table is keyed by name and arity, as in `ltrimstr/1`. */

/** What a running program can reach outside itself. */
export interface Runtime {
  /** The next record, for `input`. Undefined at the end. */
  nextInput(): Value | undefined;
  /** The line on which the last record that was read begins, from 1. */
  inputLine(): number;
  guard: Guard;
}

/**
 * Takes values and gives one. It is called for each combination of its arguments' outputs, and throws with `fail`.
 * `this` is the runtime.
 */
export type NativeFunction = (this: Runtime, input: Value, ...values: Value[]) => Value;

export type NativeFunctions = Record<string, NativeFunction>;
