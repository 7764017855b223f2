import { domainToASCII } from 'node:url';
import { libraries } from '../../basics/libraries';
import { compileAnyDialect } from '../../basics/regex/any-dialect';
import { Kind } from '../../tree/kind';
import { compareNumbers, isMultipleOf } from '../../tree/values/numbers';
import { CannotCheckError } from './value-reader';
import type { SchemaRule } from './rule';
import { inBackticks } from './messages';

/**
 * Compiles the keyword `format` (`date`, `email`, `uri` and so on) into an assertion. The tests come from ajv-formats,
 * except where that library is wrong or can run for minutes.
 */

type TextTest = (text: string) => boolean;

/** Formats that any value of the right type has. */
const UNCONSTRAINED = new Set(['float', 'double', 'password', 'binary']);

/** ajv-formats compares doubles, and so takes any whole number for an `int64`. */
const INTEGER_RANGES = new Map([
  ['int32', ['-2147483648', '2147483647']],
  ['int64', ['-9223372036854775808', '9223372036854775807']],
]);

const NOT_ASCII = /[\u00a0-\u{10ffff}]/gu;

function libraryTest(name: string): TextTest | undefined {
  const { fullFormats } = libraries().ajvFormats();
  const format: unknown = Object.entries(fullFormats).find(([known]) => known === name)?.[1];
  const test = format instanceof Object && 'validate' in format ? format.validate : format;
  if (test instanceof RegExp) return (text) => test.test(text);
  return typeof test === 'function' ? (test as TextTest) : undefined;
}

/** The test of a format that allows Unicode, such as `iri`: `toAscii`, then the test of the ASCII format `name`. */
function international(name: string, toAscii: (text: string) => string): TextTest | undefined {
  const test = libraryTest(name);
  return test && ((text) => test(toAscii(text)));
}

function textTest(name: string): TextTest | undefined {
  switch (name) {
    // The library's pattern passes any text with one valid or empty line, and overflows the stack at a few megabytes.
    case 'byte':
      return (text) => text.length % 4 === 0 && !/[^A-Za-z\d+/]/.test(text.replace(/==?$/, ''));
    // The library's pattern takes minutes on a long text with many colons, and refuses private hosts.
    case 'url':
      return (text) => /^(?:https?|ftp):\/\/[^/]/i.test(text) && !/\s/.test(text) && URL.canParse(text);
    case 'regex': {
      const test = libraryTest(name);
      return (text) => test?.(text) || typeof compileAnyDialect(text) !== 'string';
    }
    // A format that VS Code adds.
    case 'color-hex':
      return (text) => /^#(?:[\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/i.test(text);
    case 'iri':
    case 'iri-reference':
      return international(name.replace('iri', 'uri'), (text) => text.replace(NOT_ASCII, '%20'));
    case 'idn-email':
      return international('email', (text) => text.replace(NOT_ASCII, 'a'));
    case 'idn-hostname':
      return international('hostname', domainToASCII);
    default:
      return libraryTest(name);
  }
}

/** Runs a test, and turns a stack overflow in its regular expression into a `CannotCheckError`. */
function testCatchingOverflow(test: TextTest, text: string): boolean {
  try {
    return test(text);
  } catch (error) {
    throw error instanceof RangeError ? new CannotCheckError('it is too long') : error;
  }
}

/**
 * Adds the assertion for the format `name` to `rule`. Returns false if the format is not known. `registerPattern`
 * returns the format's number among the schema's patterns, so that a test which times out can be named.
 */
export function addFormat(rule: SchemaRule, name: string, registerPattern: () => number): boolean {
  if (UNCONSTRAINED.has(name)) return true;
  const described = { keyword: 'format', wording: `must have the format ${inBackticks(name)}` };
  const [min, max] = INTEGER_RANGES.get(name) ?? [];
  if (min && max) {
    rule.assertions[Kind.Number].push({
      ...described,
      holds(reader, node) {
        // The fast path: a number with few digits that fits in 32 bits is in both ranges.
        const short = reader.shortNumber(node);
        if (short === (short | 0)) return true;
        const text = reader.text(node);
        return isMultipleOf(text, '1') && compareNumbers(text, min) >= 0 && compareNumbers(text, max) <= 0;
      },
    });
    return true;
  }
  const test = textTest(name);
  if (!test) return false;
  const pattern = { regex: { test: (text: string) => testCatchingOverflow(test, text) }, number: registerPattern() };
  rule.assertions[Kind.String].push({
    ...described,
    holds: (reader, node) => reader.matches(pattern, reader.text(node), node),
  });
  return true;
}
