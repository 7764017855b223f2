import type { ExpressionOf, Pattern } from '../language/syntax';
import { index } from '../values/access';
import { JqError, locate } from '../values/error';
import { charge } from '../values/memory';
import type { Value } from '../values/value';
import { type Code, type Environment, IDENTITY, located, singleCode } from './code';
import { climb, type Compiler, forValues, lookUp, notInTail, type Scope, withSlot } from './scope';

/** Compiles what binds variables: `as` with its patterns, `reduce` and `foreach`. */

/** Takes a value apart, and calls `next` with the variables added, once for each way in which the pattern's keys come out. */
type Match = (value: Value, environment: Environment, next: (environment: Environment) => void) => void;

/** `scope` has the pattern's variables. */
interface Matcher {
  match: Match;
  scope: Scope;
}

function compilePattern(compiler: Compiler, pattern: Pattern, outer: Scope): Matcher {
  if (pattern.type === 'variable')
    return { match: (value, up, next) => next({ value, up }), scope: withSlot(outer, `$${pattern.name}`) };
  const position = outer.errorPosition ?? pattern.at;
  let scope = outer;
  const steps = pattern.members.map(({ key, name, pattern: inner }): Match => {
    const { run } = compiler.compile(key, forValues(scope));
    const patterns: Pattern[] = [...(name ? [{ type: 'variable', name } as const] : []), ...(inner ? [inner] : [])];
    const matches = patterns.map((each) => {
      const matcher = compilePattern(compiler, each, scope);
      ({ scope } = matcher);
      return matcher.match;
    });
    const matchChild = inSequence(matches);
    const childOf = (value: Value, name: Value): Value => {
      try {
        return index(value, name);
      } catch (error) {
        throw locate(error, position);
      }
    };
    return (value, environment, next) =>
      void run(value, environment, (name) => matchChild(childOf(value, name), environment, next));
  });
  return { match: inSequence(steps), scope };
}

function inSequence(matches: Match[]): Match {
  return matches.reduceRight(
    (rest, first) => (value, environment, next) => first(value, environment, (more) => rest(value, more, next)),
  );
}

/** With `?//`, each pattern binds the variables of all, and an error in it or in what follows leads to the next pattern. */
function compilePatterns(compiler: Compiler, patterns: Pattern[], outer: Scope): Matcher {
  const matchers = patterns.map((pattern) => compilePattern(compiler, pattern, outer));
  if (matchers.length === 1) return matchers[0];
  const names = new Set<string>();
  for (const { scope } of matchers)
    for (let each = scope.names; each && each !== outer.names; each = each.up) names.add(each.name);
  const alternatives = matchers.map(({ match, scope }): Match => {
    const depths = [...names]
      .map((name) => lookUp(scope.names, name))
      .map((binding) => (binding?.kind === 'slot' ? binding.depth : 0));
    const rebind = (matched: Environment, base: Environment): Environment =>
      depths.reduce(
        (up, depth) => ({ value: depth > outer.depth ? climb(matched, scope.depth - depth).value : null, up }),
        base,
      );
    return (value, environment, next) => match(value, environment, (matched) => next(rebind(matched, environment)));
  });
  const match = alternatives.reduceRight((rest, first) => (value, environment, next) => {
    try {
      first(value, environment, next);
    } catch (error) {
      if (!(error instanceof JqError)) throw error;
      rest(value, environment, next);
    }
  });
  return { match, scope: [...names].reduce(withSlot, outer) };
}

const isPlainVariable = (patterns: Pattern[]): boolean => patterns.length === 1 && patterns[0].type === 'variable';

export function compileBind(compiler: Compiler, { source, patterns, body }: ExpressionOf<'bind'>, outer: Scope): Code {
  const { single: valueOf, run: runSource } = compiler.compileOperand(source, outer);
  const { match, scope } = compilePatterns(compiler, patterns, outer);
  const isDirect = valueOf && isPlainVariable(patterns);
  const { single, run } = compiler.compile(body, isDirect ? scope : notInTail(scope));
  if (isDirect && single) return singleCode((input, up) => single(input, { value: valueOf(input, up), up }));
  if (isDirect) return { run: (input, up, emit) => run(input, { value: valueOf(input, up), up }, emit) };
  return {
    run: (input, environment, emit) =>
      runSource(input, environment, (value) => match(value, environment, (bound) => void run(input, bound, emit))),
  };
}

/** `reduce` and `foreach`. The state is the update's last output, or null if it had none. */
export function compileLoop(compiler: Compiler, expression: ExpressionOf<'reduce' | 'foreach'>, given: Scope): Code {
  const outer = notInTail(given);
  const { run: runSource } = compiler.compileOperand(expression.source, outer);
  const initial = compiler.compile(expression.initial, outer);
  const { match, scope } = compilePatterns(compiler, expression.patterns, outer);
  const { single: step, run: update } = compiler.compile(expression.update, scope);
  const { run: extract } = expression.extract ? compiler.compile(expression.extract, scope) : IDENTITY;
  const nothing = outer.isPath ? located(null, undefined) : null;
  /** Returns the last state. `onState` is called for every one. */
  const loop = (
    input: Value,
    up: Environment,
    first: Value,
    onState?: (state: Value, bound: Environment) => void,
  ): Value => {
    let state = first;
    const advance = (bound: Environment): void => {
      charge(1);
      if (step) {
        state = step(state, bound);
        return onState?.(state, bound);
      }
      const old = state;
      state = nothing;
      update(old, bound, (value) => {
        state = value;
        onState?.(value, bound);
      });
    };
    runSource(input, up, (value) => match(value, up, advance));
    return state;
  };
  const { single: start } = initial;
  if (expression.type === 'reduce' && start) return singleCode((input, up) => loop(input, up, start(input, up)));
  if (expression.type === 'reduce')
    return { run: (input, up, emit) => initial.run(input, up, (first) => emit(loop(input, up, first))) };
  return {
    run: (input, up, emit) =>
      initial.run(
        input,
        up,
        (first) => void loop(input, up, first, (state, bound) => void extract(state, bound, emit)),
      ),
  };
}
