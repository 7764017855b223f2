import { formatCount, plural } from '../../basics/wording';
import { Kind, KIND_NAMES, type Node } from '../../tree/kind';
import { KeyMemo } from '../../tree/key-memo';
import { canonicalNumber, compareNumbers, isMultipleOf } from '../../tree/values/numbers';
import { canonicalOfValue } from './canonical';
import { isJsonNumber, type Json, kindOfJson } from './json';
import type { Keywords } from './keywords';
import type { Pattern, ValueReader } from './value-reader';
import { type Assertion, JSON_KINDS, type SchemaRule } from './rule';
import { findEqualEntries } from './unique-items';
import { joinWithOr, inBackticks, TYPE_DESCRIPTIONS, describeValue } from './messages';

/**
 * Compiles the keywords that test a value without any subschema (`type`, `enum`, `minimum`, `pattern`, `required` and
 * so on) into `Assertion`s, each a test with the wording of its failure. `compile.ts` calls `addAssertions` for every
 * schema. The keyword `format` is in `formats.ts`.
 */

type AssertionTest = Assertion['holds'];

/** Matches numbers so short that different ones have different doubles, and so can be compared as doubles. */
const SHORT_NUMBER = /^[-.\d]{1,15}$/;
/** One pass over an object checks this many required keys, with one bit of an integer for each. */
const REQUIRED_KEYS_PER_PASS = 30;

const never: AssertionTest = () => false;

/** Tests for a multiple of `divisor`: with doubles where those are exact, and otherwise on the decimal text. */
function multipleTest(divisor: string): AssertionTest {
  const whole = /^\d{1,15}$/.test(divisor) ? Number(divisor) : NaN;
  return (reader, node) => {
    const remainder = reader.shortNumber(node) % whole;
    return Number.isNaN(remainder) ? isMultipleOf(reader.text(node), divisor) : remainder === 0;
  };
}

function addType(rule: SchemaRule, keywords: Keywords): void {
  const type = keywords.get('type');
  if (type === undefined) return;
  const names = Array.isArray(type) ? type : [type];
  const isType = (name: Json): name is string => typeof name === 'string' && TYPE_DESCRIPTIONS.has(name);
  if (names.length === 0 || !names.every(isType)) {
    const wrong = describeValue(names.length > 0 ? names[names.findIndex((name) => !isType(name))] : type);
    return keywords.reject('type', `${wrong} is no type. There are ${[...TYPE_DESCRIPTIONS.keys()].join(', ')}.`);
  }
  // OpenAPI's way to allow null, which ajv follows.
  rule.types = keywords.get('nullable') === true ? [...new Set([...names, 'null'])] : names;
  const wording = `must be ${joinWithOr(rule.types.map((name) => TYPE_DESCRIPTIONS.get(name) ?? name))}`;
  for (const kind of JSON_KINDS.filter((each) => !rule.types.includes(KIND_NAMES[each]))) {
    const isWhole = kind === Kind.Number && rule.types.includes('integer');
    rule.assertions[kind].push({ keyword: 'type', wording, holds: isWhole ? multipleTest('1') : never });
    if (!isWhole) rule.kinds &= ~(1 << kind);
  }
}

/** Tests whether a node equals one of `values`, which are all of the node's `kind`. */
function valuesTest(values: Json[], kind: Kind): AssertionTest {
  if (kind === Kind.String) {
    const texts = new Set(values as string[]);
    const longest = [...texts].reduce((max, { length }) => Math.max(max, length), 0);
    return (reader, node) => texts.has(reader.text(node, longest + 1));
  }
  if (kind !== Kind.Number) {
    const texts = new Set(values.map(canonicalOfValue));
    if (kind !== Kind.Object && kind !== Kind.Array) return (reader, node) => texts.has(reader.text(node));
    const longest = [...texts].reduce((max, { length }) => Math.max(max, length), 0);
    return (reader, node) => texts.has(reader.canonical(node, longest) ?? '');
  }
  const spellings = values.filter(isJsonNumber).map(({ spelled }) => spelled);
  const exact = new Set(spellings.map(canonicalNumber));
  const short = new Set(spellings.filter((spelled) => SHORT_NUMBER.test(spelled)).map(Number));
  return (reader, node) => short.has(reader.shortNumber(node)) || exact.has(canonicalNumber(reader.text(node)));
}

/** Adds `enum` or `const`. */
function addValues(rule: SchemaRule, keyword: string, values: Json[]): void {
  rule.values = values;
  const wording = values.length > 0 ? `must be ${joinWithOr(values.map(describeValue))}` : 'is not allowed';
  for (const kind of JSON_KINDS) {
    const ofKind = values.filter((value) => kindOfJson(value) === kind);
    rule.assertions[kind].push({ keyword, wording, holds: ofKind.length > 0 ? valuesTest(ofKind, kind) : never });
    if (ofKind.length === 0) rule.kinds &= ~(1 << kind);
  }
}

/** `side` is 1 for a minimum and -1 for a maximum. */
function addBound(rule: SchemaRule, keyword: string, spelled: string, side: 1 | -1, isExclusive: boolean): void {
  const [bound, isShort] = [Number(spelled), SHORT_NUMBER.test(spelled)];
  const relation = isExclusive ? (side > 0 ? 'more than' : 'less than') : side > 0 ? 'at least' : 'at most';
  const holds: AssertionTest = (reader, node) => {
    let order = reader.shortNumber(node) - bound;
    if (Number.isNaN(order) || (order === 0 && !isShort)) {
      const text = reader.text(node);
      order = text === 'NaN' ? NaN : compareNumbers(text, spelled);
    }
    return isExclusive ? order * side > 0 : order * side >= 0;
  };
  rule.assertions[Kind.Number].push({ keyword, wording: `must be ${relation} ${describeValue({ spelled })}`, holds });
}

function addNumbers(rule: SchemaRule, keywords: Keywords): void {
  for (const [keyword, exclusive, side] of [
    ['minimum', 'exclusiveMinimum', 1],
    ['maximum', 'exclusiveMaximum', -1],
  ] as const) {
    // The exclusive keyword is a flag in draft 4 and a number in later drafts. Its value shows which is meant.
    const isFlag = typeof keywords.get(exclusive) === 'boolean';
    const [bound, strict] = [keywords.number(keyword), isFlag ? undefined : keywords.number(exclusive)];
    if (bound) addBound(rule, keyword, bound.spelled, side, isFlag && keywords.flag(exclusive) === true);
    if (strict) addBound(rule, exclusive, strict.spelled, side, true);
  }
  const divisor = keywords.number('multipleOf');
  if (!divisor) return;
  if (compareNumbers(divisor.spelled, '0') <= 0)
    return keywords.reject('multipleOf', '"multipleOf" must be more than 0.');
  const wording = `must be a multiple of ${describeValue(divisor)}`;
  rule.assertions[Kind.Number].push({ keyword: 'multipleOf', wording, holds: multipleTest(divisor.spelled) });
}

/** The pairs of `min…` and `max…` keywords: their ending, the kind they apply to, the unit's name and the measure. */
const SIZE_KEYWORDS: [ending: string, Kind, [string, string?], (reader: ValueReader, node: Node) => number][] = [
  ['Length', Kind.String, ['character'], (reader, node) => reader.length(node)],
  ['Items', Kind.Array, ['entry', 'entries'], ({ tree }, node) => tree.childCount(node)],
  ['Properties', Kind.Object, ['member'], (reader, node) => reader.memberCount(node)],
];

function addSizes(rule: SchemaRule, keywords: Keywords): void {
  for (const [ending, kind, nouns, sizeOf] of SIZE_KEYWORDS) {
    const [min, max] = [keywords.count(`min${ending}`), keywords.count(`max${ending}`)];
    const add = (keyword: string, wording: string, holds: AssertionTest): number =>
      rule.assertions[kind].push({ keyword, wording, holds });
    if (min) {
      const wording = min === 1 ? 'must not be empty' : `must have at least ${plural(min, ...nouns)}`;
      add(`min${ending}`, wording, (reader, node) => sizeOf(reader, node) >= min);
    }
    if (max !== undefined)
      add(`max${ending}`, `must have at most ${plural(max, ...nouns)}`, (reader, node) => sizeOf(reader, node) <= max);
  }
}

function addRequired(rule: SchemaRule, keys: string[]): void {
  const bits = new KeyMemo((key) => (keys.includes(key ?? '') ? 1 << keys.indexOf(key ?? '') : 0));
  const holds: AssertionTest = ({ tree }, node) => {
    let missingBits = 2 ** keys.length - 1;
    for (let child = node + 1, end = tree.after(node); missingBits !== 0 && child < end; child = tree.after(child))
      missingBits &= ~bits.at(tree, child);
    return missingBits === 0;
  };
  const components = keys.map((key): Assertion => ({
    keyword: 'required',
    wording: `must have ${inBackticks(key)}`,
    holds: (reader, node) => reader.has(node, key),
  }));
  rule.assertions[Kind.Object].push({ keyword: 'required', wording: '', holds, components });
}

function addDependencies(rule: SchemaRule, keywords: Keywords): void {
  for (const keyword of ['dependencies', 'dependentRequired']) {
    for (const [key, value] of keywords.members(keyword)) {
      if (keyword === 'dependencies' && !Array.isArray(value)) continue;
      for (const other of keywords.keys(keyword, value)) {
        const wording = `must have ${inBackticks(other)}, since it has ${inBackticks(key)}`;
        const holds: AssertionTest = (reader, node) => !reader.has(node, key) || reader.has(node, other);
        rule.assertions[Kind.Object].push({ keyword, wording, holds });
      }
    }
  }
}

function addUnique(rule: SchemaRule): void {
  let equal: [number, number] | undefined;
  rule.assertions[Kind.Array].push({
    keyword: 'uniqueItems',
    wording: 'must not repeat an entry',
    holds: ({ tree }, node) => !(equal = findEqualEntries(tree, node)),
    detail: () => `entries ${equal?.map(formatCount).join(' and ')} are equal`,
  });
}

/** `patternOf` compiles a regular expression. For an unusable one it reports the keyword and returns undefined. */
export function addAssertions(
  rule: SchemaRule,
  keywords: Keywords,
  patternOf: (source: string) => Pattern | undefined,
): void {
  addType(rule, keywords);
  const [listed, only] = [keywords.list('enum'), keywords.get('const')];
  if (listed) addValues(rule, 'enum', listed);
  if (only !== undefined) addValues(rule, 'const', [only]);
  addNumbers(rule, keywords);
  addSizes(rule, keywords);
  const source = keywords.text('pattern');
  const pattern = source === undefined ? undefined : patternOf(source);
  if (source !== undefined && pattern) {
    const holds: AssertionTest = (reader, node) => reader.matches(pattern, reader.text(node), node);
    rule.assertions[Kind.String].push({ keyword: 'pattern', wording: `must match ${inBackticks(source)}`, holds });
  }
  // Draft 3's `required: false` asks for nothing.
  rule.required = keywords.get('required') === false ? [] : keywords.keys('required');
  for (let from = 0; from < rule.required.length; from += REQUIRED_KEYS_PER_PASS)
    addRequired(rule, rule.required.slice(from, from + REQUIRED_KEYS_PER_PASS));
  addDependencies(rule, keywords);
  if (keywords.flag('uniqueItems')) addUnique(rule);
}
