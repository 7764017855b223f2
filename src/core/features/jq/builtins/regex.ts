import { fail, failOn, failOnBoth } from '../values/error';
import { charge, collect } from '../values/memory';
import { codePointLength } from '../values/text';
import { JqArray, JqObject, typeOf, type Value } from '../values/value';
import type { NativeFunctions, Runtime } from './builtin';
import { type Pattern, patternFor } from './regex-pattern';

/** The builtins that take a regular expression. `match`, `capture`, `scan`, `sub` and `gsub` build on `_matches`. */

/** Checks the input and both arguments, in jq's order. */
function checkedPattern(input: Value, regex: Value, flags: Value): Pattern {
  if (typeof input !== 'string') failOn(input, 'cannot be matched, as it is not a string');
  if (typeof regex !== 'string') failOn(regex, 'is not a string');
  if (flags !== null && typeof flags !== 'string') failOn(flags, 'is not a string');
  return patternFor(regex, flags ?? '');
}

/** Turns UTF-16 indices into offsets in code points. Each call only reads the text since the previous call's index. */
function codePointCounter(text: string): (index: number) => number {
  let lastIndex = 0;
  let offset = 0;
  return (index) => {
    if (index > lastIndex) offset += codePointLength(text.slice(lastIndex, index));
    else if (index < lastIndex) offset -= codePointLength(text.slice(index, lastIndex));
    lastIndex = index;
    return offset;
  };
}

function spanMembers(offset: number, text: string): Map<string, Value> {
  return new Map<string, Value>().set('offset', offset).set('length', codePointLength(text)).set('string', text);
}

/** For a group without text, jq puts `string` before `length`. */
function emptySpanMembers(offset: number, text: '' | null): Map<string, Value> {
  return new Map<string, Value>().set('offset', offset).set('string', text).set('length', 0);
}

function matchObject(match: RegExpExecArray, pattern: Pattern, offsetOf: (index: number) => number): JqObject {
  const offset = offsetOf(match.index);
  const captures = pattern.groupNames.map((name, index) => {
    const text = match[index + 1] as string | undefined;
    if (text === undefined) return JqObject.of(emptySpanMembers(-1, null).set('name', name));
    // In an empty match, jq reports every group as empty, even one that has captured text in a lookahead.
    if (match[0] === '') return JqObject.of(emptySpanMembers(offset, '').set('name', name));
    const start = offsetOf(match.indices?.[index + 1]?.[0] ?? match.index);
    return JqObject.of((text === '' ? emptySpanMembers(start, '') : spanMembers(start, text)).set('name', name));
  });
  charge(4 * (captures.length + 1));
  return JqObject.of(spanMembers(offset, match[0]).set('captures', JqArray.of(captures)));
}

function test(this: Runtime, input: Value, regex: Value, flags: Value): boolean {
  const pattern = checkedPattern(input, regex, flags);
  return this.guard(() => pattern.test(input as string));
}

/** `argument` is a pattern, or an array of a pattern and optional flags. */
function testWithOneArgument(this: Runtime, input: Value, argument: Value): boolean {
  if (typeof argument === 'string') return test.call(this, input, argument, null);
  if (!(argument instanceof JqArray) || argument.length === 0) fail(`${typeOf(argument)} not a string or array`);
  return test.call(this, input, argument.at(0), argument.length > 1 ? argument.at(1) : null);
}

function matches(this: Runtime, input: Value, regex: Value, flags: Value): JqArray {
  const pattern = checkedPattern(input, regex, flags);
  const text = input as string;
  const offsetOf = codePointCounter(text);
  const found: Value[] = [];
  pattern.forEachMatch(text, true, this.guard, (match) => collect(found, matchObject(match, pattern, offsetOf)));
  return JqArray.of(found);
}

function split(this: Runtime, input: Value, regex: Value, flags: Value): JqArray {
  // jq adds "g" to the flags before it checks anything.
  if (flags !== null && typeof flags !== 'string') failOnBoth(flags, 'g', 'cannot be added');
  const pattern = checkedPattern(input, regex, `${flags ?? ''}g`);
  const text = input as string;
  const parts: Value[] = [];
  let start = 0;
  pattern.forEachMatch(text, false, this.guard, (match) => {
    collect(parts, text.slice(start, match.index));
    start = match.index + match[0].length;
  });
  collect(parts, text.slice(start));
  return JqArray.of(parts);
}

export const REGEX_FUNCTIONS: NativeFunctions = {
  'test/1': testWithOneArgument,
  'test/2': test,
  '_matches/2': matches,
  'split/2': split,
};
