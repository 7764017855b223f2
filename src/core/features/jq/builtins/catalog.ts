import { type Code, constantCode, IDENTITY, pathlessCode, singleCode } from '../compiler/code';
import { type Compiler, forValues, type Scope } from '../compiler/scope';
import { combine } from '../compiler/values';
import { parseProgram } from '../language/parser';
import { type Definition, type Expression, invalidProgram } from '../language/syntax';
import { locate } from '../values/error';
import { JqArray, type Value } from '../values/value';
import type { NativeFunction, NativeFunctions } from './builtin';
import { COLLECTION_FUNCTIONS } from './collections';
import { DATE_FUNCTIONS } from './dates';
import { FORMAT_FUNCTIONS } from './formats';
import { type BuiltinCall, PATH_BUILTINS, VALUE_BUILTINS } from './generators';
import { MATH_FUNCTIONS } from './math';
import { PRELUDE } from './prelude';
import { REGEX_FUNCTIONS } from './regex';
import { STRING_FUNCTIONS } from './strings';

/** All builtins by `name/arity`. To add one, put it into a table of this folder, or into the prelude. */

const FUNCTIONS: Partial<NativeFunctions> = {
  ...COLLECTION_FUNCTIONS,
  ...STRING_FUNCTIONS,
  ...FORMAT_FUNCTIONS,
  ...REGEX_FUNCTIONS,
  ...MATH_FUNCTIONS,
  ...DATE_FUNCTIONS,
  'builtins/0': () => JqArray.of(builtinSignatures()),
};

const MODULE_BUILTINS = ['modulemeta/0', 'get_search_list/0', 'get_prog_origin/0', 'get_jq_origin/0'];

let definitions: Definition[] | undefined;

export function preludeDefinitions(): Definition[] {
  if (definitions) return definitions;
  definitions = [];
  for (let rest = parseProgram(PRELUDE); rest.type === 'define'; rest = rest.body) definitions.push(rest.definition);
  return definitions;
}

/** Without those whose names begin with `_`, which only serve others. */
export function builtinSignatures(): string[] {
  const defined = preludeDefinitions().map(({ name, parameters }) => `${name}/${parameters.length}`);
  return [...defined, ...[FUNCTIONS, PATH_BUILTINS, VALUE_BUILTINS].flatMap(Object.keys)]
    .filter((each) => each[0] !== '_')
    .sort();
}

/** The builtins of this name, with whichever number of arguments. */
export function similarBuiltin(name: string): string[] {
  return builtinSignatures().filter((signature) => signature.startsWith(`${name}/`));
}

function compileFunction(native: NativeFunction, { compiler, args, scope, position }: BuiltinCall): Code {
  const apply = native.bind(compiler.runtime);
  const codes = args.map((argument) => compiler.compile(argument, scope));
  if (codes.length === 0) return combine(IDENTITY, constantCode(null), position, (input) => apply(input));
  if (codes.length === 1) return combine(IDENTITY, codes[0], position, apply);
  const applyAll = (input: Value, values: Value[]): Value => {
    try {
      return apply(input, ...values);
    } catch (error) {
      throw locate(error, position);
    }
  };
  const singles = codes.flatMap(({ single }) => single ?? []).reverse();
  if (singles.length === codes.length)
    return singleCode((input, environment) =>
      applyAll(input, singles.map((single) => single(input, environment)).reverse()),
    );
  return {
    run(input, environment, emit) {
      // As in jq, the last argument varies most slowly.
      const choose = (at: number, later: Value[]): void =>
        at < 0
          ? emit(applyAll(input, later))
          : void codes[at].run(input, environment, (value) => choose(at - 1, [value, ...later]));
      choose(codes.length - 1, []);
    },
  };
}

/** Undefined if no builtin that is written in TypeScript has this signature. */
export function compileBuiltin(
  compiler: Compiler,
  signature: string,
  args: Expression[],
  scope: Scope,
  position: number,
): Code | undefined {
  if (MODULE_BUILTINS.includes(signature))
    throw invalidProgram('A program cannot look at modules or at other files.', position);
  const forPaths = PATH_BUILTINS[signature];
  if (forPaths) return forPaths({ compiler, args, scope, position });
  const call = { compiler, args, scope: forValues(scope), position };
  const native = FUNCTIONS[signature];
  const code = native ? compileFunction(native, call) : VALUE_BUILTINS[signature]?.(call);
  return code && scope.isPath ? pathlessCode(code) : code;
}
