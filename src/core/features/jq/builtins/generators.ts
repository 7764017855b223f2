import { Failure } from '../../../basics/failure';
import { shorten } from '../../../basics/wording';
import {
  asLocated,
  type Code,
  type Emit,
  type Environment,
  firstOutput,
  keysOfLocated,
  located,
  type PathLink,
  runUntil,
  singleCode,
} from '../compiler/code';
import { type Compiler, type Scope } from '../compiler/scope';
import { combine, outputsOf } from '../compiler/values';
import type { Expression } from '../language/syntax';
import { deletePaths, getPath, keysOfPath } from '../values/access';
import { compare } from '../values/compare';
import { fail, JqError, locate } from '../values/error';
import { collect } from '../values/memory';
import { OPERATORS } from '../values/operators';
import { toText } from '../values/to-json';
import { doubleOf, JqArray, JqObject, type Value } from '../values/value';
import { forEachChild } from './collections';
import { extremeBy, groupBy, sortBy, type SortKey, uniqueBy } from './sorting';

/** The builtins that take filters, or that give any number of outputs. Each makes its own code. */

export interface BuiltinCall {
  compiler: Compiler;
  args: Expression[];
  scope: Scope;
  position: number;
}

type Builder = (call: BuiltinCall) => Code;

/** Thrown by `halt`. It ends the whole run without an error. */
export const HALT = new Error('The program has halted.');

/** Gives `position` to the errors of some work. */
function at<Result>(position: number, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw locate(error, position);
  }
}

/** `limit` and `skip`. `run` gets the count, which is above 0, and the code whose outputs are counted. */
function counting(
  name: string,
  whenZero: 'all' | 'none',
  run: (count: number, code: Code, input: Value, environment: Environment, emit: Emit) => void,
): Builder {
  return ({ compiler, args, scope, position }) => {
    const [counts, code] = [compiler.compileOperand(args[0], scope), compiler.compile(args[1], scope)];
    return {
      run: (input, environment, emit) =>
        counts.run(input, environment, (count) => {
          const order = compare(count, 0);
          if (order < 0) throw locate(new JqError(`${name} doesn't support negative count`), position);
          if (order > 0)
            run(
              doubleOf(count) ?? (at(position, () => OPERATORS['-'](count, 1)) as number),
              code,
              input,
              environment,
              emit,
            );
          else if (whenZero === 'all') code.run(input, environment, emit);
        }),
    };
  };
}

/** Those that pass paths on, and so work on the left of an assignment too. */
export const PATH_BUILTINS: Record<string, Builder | undefined> = {
  'empty/0': () => ({ run: () => undefined }),
  'first/1'({ compiler, args, scope }) {
    const code = compiler.compile(args[0], scope);
    if (code.single) return code;
    return {
      run(input, environment, emit) {
        const first = firstOutput(code, input, environment);
        if (first !== undefined) emit(first);
      },
    };
  },
  'last/1'({ compiler, args, scope }) {
    const { run } = compiler.compile(args[0], scope);
    return {
      run(input, environment, emit) {
        let last: Value | undefined;
        run(input, environment, (value) => (last = value));
        if (last !== undefined) emit(last);
      },
    };
  },
  'limit/2': counting('limit', 'none', (count, { run }, input, environment, emit) => {
    let left = count;
    runUntil(run, input, environment, (value) => {
      emit(value);
      return --left <= 0;
    });
  }),
  'skip/2': counting('skip', 'all', (count, { run }, input, environment, emit) => {
    let left = count;
    run(input, environment, (value) => --left < 0 && emit(value));
  }),
  'getpath/1': ({ compiler, args, scope, position }) =>
    combine(
      singleCode((input) => input),
      compiler.compileOperand(args[0], scope),
      position,
      (input, path) => {
        const keys = keysOfPath(path);
        if (!scope.isPath) return getPath(input, keys);
        const { value, path: from } = asLocated(input);
        return located(
          getPath(value, keys),
          from === undefined ? from : keys.reduce((up: PathLink, key) => ({ key, up }), from),
        );
      },
    ),
};

function sorting(apply: (input: Value, keyOf: SortKey) => Value): Builder {
  return ({ compiler, args, scope, position }) => {
    const code = args.length > 0 ? compiler.compile(args[0], scope) : undefined;
    const single = code?.single;
    return singleCode((input, environment) => {
      const keyOf: SortKey = single
        ? (entry) => single(entry, environment)
        : code && ((entry) => JqArray.of(outputsOf(code, entry, environment)));
      return at(position, () => apply(input, keyOf));
    });
  };
}

/** Each leaf and empty container as `[path, value]`, and after a container's last child that child's `[path]`. */
function emitStream(value: Value, path: Value[], emit: Emit): void {
  let lastKey: Value | undefined;
  const visit = (child: Value, key: Value): void => emitStream(child, [...path, (lastKey = key)], emit);
  let count = 0;
  if (value instanceof JqArray) value.forEach((child) => visit(child, count++));
  else if (value instanceof JqObject) value.members().forEach(visit);
  emit(JqArray.of(lastKey === undefined ? [JqArray.of(path), value] : [JqArray.of([...path, lastKey])]));
}

const least = sorting((input, keyOf) => extremeBy(input, keyOf, false));
const greatest = sorting((input, keyOf) => extremeBy(input, keyOf, true));

export const VALUE_BUILTINS: Record<string, Builder | undefined> = {
  'path/1'({ compiler, args, scope, position }) {
    const { run } = compiler.compile(args[0], { ...scope, isPath: true });
    return {
      run: (input, environment, emit) =>
        run(located(input, null), environment, (found) =>
          emit(JqArray.of(at(position, () => keysOfLocated(asLocated(found))))),
        ),
    };
  },
  'map/1'({ compiler, args, scope, position }) {
    const { run } = compiler.compile(args[0], scope);
    return singleCode((input, environment) => {
      const [items, indices] = [[] as Value[], [] as number[]];
      const tracked = input instanceof JqArray && input.lineage ? input : undefined;
      let index = 0;
      const emit = (output: Value): void => {
        collect(items, output);
        if (tracked) indices.push(index);
      };
      at(position, () =>
        forEachChild(input, (entry) => {
          run(entry, environment, emit);
          index++;
        }),
      );
      return tracked ? JqArray.of(items).madeFrom(tracked, (at) => indices[at]) : JqArray.of(items);
    });
  },
  'del/1'({ compiler, args, scope, position }) {
    const code = compiler.compile(args[0], { ...scope, isPath: true });
    return singleCode((input, environment) => {
      const root = located(input, null);
      try {
        const found = code.single ? [code.single(root, environment)] : outputsOf(code, root, environment);
        return deletePaths(
          input,
          found.map((each) => keysOfLocated(asLocated(each))),
        );
      } catch (error) {
        throw locate(error, position);
      }
    });
  },
  '_range/2'({ compiler, args, scope, position }) {
    const bounds = args.map((each) => compiler.compile(each, scope));
    return {
      run(input, environment, emit) {
        const [from, to] = bounds.map((code) => firstOutput(code, input, environment));
        const [first, end] = [doubleOf(from), doubleOf(to)];
        if (first === undefined || end === undefined)
          throw locate(new JqError('Range bounds must be numeric'), position);
        for (let number = first; !(number >= end); number++) emit(number === first ? (from as Value) : number);
      },
    };
  },
  'tostream/0': () => ({ run: (input, _, emit) => emitStream(input, [], emit) }),
  'input/0': ({ compiler: { runtime }, position }) =>
    singleCode(() => {
      const next = runtime.nextInput();
      return next === undefined ? at(position, () => fail('break')) : next;
    }),
  'inputs/0': ({ compiler: { runtime } }) => ({
    run(_, __, emit) {
      for (let next; (next = runtime.nextInput()) !== undefined;) emit(next);
    },
  }),
  'input_line_number/0': ({ compiler: { runtime } }) => singleCode(() => runtime.inputLine()),
  'halt/0': () =>
    singleCode(() => {
      throw HALT;
    }),
  'halt_error/1': ({ position }) =>
    singleCode((input) => {
      throw new Failure(
        `The program has stopped with halt_error: ${shorten(toText(input), 500)}`,
        'bad-query',
        position,
      );
    }),
  'sort/0': sorting(sortBy),
  'sort_by/1': sorting(sortBy),
  'group_by/1': sorting(groupBy),
  'unique/0': sorting(uniqueBy),
  'unique_by/1': sorting(uniqueBy),
  'min/0': least,
  'min_by/1': least,
  'max/0': greatest,
  'max_by/1': greatest,
};
