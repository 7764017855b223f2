import { formatCount, plural } from '../../basics/wording';
import { Kind, KIND_NAMES, type Node } from '../../tree/kind';
import { PerKey } from '../../tree/per-key';
import { canonicalNumber, compareNumbers, isMultipleOf } from '../../tree/values/numbers';
import { canonicalOfValue } from './canonical';
import { isNumber, type Json, kindOf } from './json';
import type { Keywords } from './keywords';
import type { Pattern, ValueReader } from './value-reader';
import { type Assertion, JSON_KINDS, type SchemaRule } from './rule';
import { equalEntries } from './unique';
import { either, named, TYPE_WORDS, valueWords } from './words';

/** Each keyword that looks at a value alone, with its test and its words. */

type Test = Assertion['holds'];

/** Numbers with so many characters have a double each. */
const SHORT_NUMBER = /^[-.\d]{1,15}$/;
/** As many keys as one integer has bits for. */
const KEYS_AT_ONCE = 30;

const never: Test = () => false;

function multipleTest(divisor: string): Test {
  const whole = /^\d{1,15}$/.test(divisor) ? Number(divisor) : NaN;
  return (reading, node) => {
    const rest = reading.shortNumber(node) % whole;
    return Number.isNaN(rest) ? isMultipleOf(reading.text(node), divisor) : rest === 0;
  };
}

function addType(rule: SchemaRule, keywords: Keywords): void {
  const type = keywords.get('type');
  if (type === undefined) return;
  const names = Array.isArray(type) ? type : [type];
  const isType = (name: Json): name is string => typeof name === 'string' && TYPE_WORDS.has(name);
  if (names.length === 0 || !names.every(isType)) {
    const wrong = valueWords(names.length > 0 ? names[names.findIndex((name) => !isType(name))] : type);
    return keywords.reject('type', `${wrong} is no type. There are ${[...TYPE_WORDS.keys()].join(', ')}.`);
  }
  // OpenAPI's way to allow null, which ajv follows.
  rule.types = keywords.get('nullable') === true ? [...new Set([...names, 'null'])] : names;
  const words = `must be ${either(rule.types.map((name) => TYPE_WORDS.get(name) ?? name))}`;
  for (const kind of JSON_KINDS.filter((each) => !rule.types.includes(KIND_NAMES[each]))) {
    const isWhole = kind === Kind.Number && rule.types.includes('integer');
    rule.assertions[kind].push({ keyword: 'type', words, holds: isWhole ? multipleTest('1') : never });
    if (!isWhole) rule.kinds &= ~(1 << kind);
  }
}

function valuesTest(values: Json[], kind: Kind): Test {
  if (kind === Kind.String) {
    const texts = new Set(values as string[]);
    const longest = [...texts].reduce((most, { length }) => Math.max(most, length), 0);
    return (reading, node) => texts.has(reading.text(node, longest + 1));
  }
  if (kind !== Kind.Number) {
    const texts = new Set(values.map(canonicalOfValue));
    if (kind !== Kind.Object && kind !== Kind.Array) return (reading, node) => texts.has(reading.text(node));
    const longest = [...texts].reduce((most, { length }) => Math.max(most, length), 0);
    return (reading, node) => texts.has(reading.canonical(node, longest) ?? '');
  }
  const spellings = values.filter(isNumber).map(({ spelled }) => spelled);
  const exact = new Set(spellings.map(canonicalNumber));
  const short = new Set(spellings.filter((spelled) => SHORT_NUMBER.test(spelled)).map(Number));
  return (reading, node) => short.has(reading.shortNumber(node)) || exact.has(canonicalNumber(reading.text(node)));
}

function addValues(rule: SchemaRule, keyword: string, values: Json[]): void {
  rule.values = values;
  const words = values.length > 0 ? `must be ${either(values.map(valueWords))}` : 'is not allowed';
  for (const kind of JSON_KINDS) {
    const ofKind = values.filter((value) => kindOf(value) === kind);
    rule.assertions[kind].push({ keyword, words, holds: ofKind.length > 0 ? valuesTest(ofKind, kind) : never });
    if (ofKind.length === 0) rule.kinds &= ~(1 << kind);
  }
}

function addBound(rule: SchemaRule, keyword: string, spelled: string, side: 1 | -1, isExclusive: boolean): void {
  const [bound, isShort] = [Number(spelled), SHORT_NUMBER.test(spelled)];
  const relation = isExclusive ? (side > 0 ? 'more than' : 'less than') : side > 0 ? 'at least' : 'at most';
  const holds: Test = (reading, node) => {
    let order = reading.shortNumber(node) - bound;
    if (Number.isNaN(order) || (order === 0 && !isShort)) {
      const text = reading.text(node);
      order = text === 'NaN' ? NaN : compareNumbers(text, spelled);
    }
    return isExclusive ? order * side > 0 : order * side >= 0;
  };
  rule.assertions[Kind.Number].push({ keyword, words: `must be ${relation} ${valueWords({ spelled })}`, holds });
}

function addNumbers(rule: SchemaRule, keywords: Keywords): void {
  for (const [keyword, exclusive, side] of [
    ['minimum', 'exclusiveMinimum', 1],
    ['maximum', 'exclusiveMaximum', -1],
  ] as const) {
    // Draft 4 has a flag and later drafts a number. The value tells which is meant.
    const isFlag = typeof keywords.get(exclusive) === 'boolean';
    const [bound, strict] = [keywords.number(keyword), isFlag ? undefined : keywords.number(exclusive)];
    if (bound) addBound(rule, keyword, bound.spelled, side, isFlag && keywords.flag(exclusive) === true);
    if (strict) addBound(rule, exclusive, strict.spelled, side, true);
  }
  const divisor = keywords.number('multipleOf');
  if (!divisor) return;
  if (compareNumbers(divisor.spelled, '0') <= 0)
    return keywords.reject('multipleOf', '"multipleOf" must be more than 0.');
  const words = `must be a multiple of ${valueWords(divisor)}`;
  rule.assertions[Kind.Number].push({ keyword: 'multipleOf', words, holds: multipleTest(divisor.spelled) });
}

const SIZES: [ending: string, Kind, [string, string?], (reading: ValueReader, node: Node) => number][] = [
  ['Length', Kind.String, ['character'], (reading, node) => reading.length(node)],
  ['Items', Kind.Array, ['entry', 'entries'], ({ tree }, node) => tree.childCount(node)],
  ['Properties', Kind.Object, ['member'], (reading, node) => reading.memberCount(node)],
];

function addSizes(rule: SchemaRule, keywords: Keywords): void {
  for (const [ending, kind, nouns, sizeOf] of SIZES) {
    const [least, most] = [keywords.count(`min${ending}`), keywords.count(`max${ending}`)];
    const add = (keyword: string, words: string, holds: Test): number =>
      rule.assertions[kind].push({ keyword, words, holds });
    if (least) {
      const words = least === 1 ? 'must not be empty' : `must have at least ${plural(least, ...nouns)}`;
      add(`min${ending}`, words, (reading, node) => sizeOf(reading, node) >= least);
    }
    if (most !== undefined)
      add(
        `max${ending}`,
        `must have at most ${plural(most, ...nouns)}`,
        (reading, node) => sizeOf(reading, node) <= most,
      );
  }
}

function addRequired(rule: SchemaRule, keys: string[]): void {
  const bits = new PerKey((key) => (keys.includes(key ?? '') ? 1 << keys.indexOf(key ?? '') : 0));
  const holds: Test = ({ tree }, node) => {
    let lacking = 2 ** keys.length - 1;
    for (let child = node + 1, end = tree.after(node); lacking !== 0 && child < end; child = tree.after(child))
      lacking &= ~bits.at(tree, child);
    return lacking === 0;
  };
  const parts = keys.map((key): Assertion => ({
    keyword: 'required',
    words: `must have ${named(key)}`,
    holds: (reading, node) => reading.has(node, key),
  }));
  rule.assertions[Kind.Object].push({ keyword: 'required', words: '', holds, parts });
}

function addDependencies(rule: SchemaRule, keywords: Keywords): void {
  for (const keyword of ['dependencies', 'dependentRequired']) {
    for (const [key, value] of keywords.members(keyword)) {
      if (keyword === 'dependencies' && !Array.isArray(value)) continue;
      for (const other of keywords.keys(keyword, value)) {
        const words = `must have ${named(other)}, since it has ${named(key)}`;
        const holds: Test = (reading, node) => !reading.has(node, key) || reading.has(node, other);
        rule.assertions[Kind.Object].push({ keyword, words, holds });
      }
    }
  }
}

function addUnique(rule: SchemaRule): void {
  let equal: [number, number] | undefined;
  rule.assertions[Kind.Array].push({
    keyword: 'uniqueItems',
    words: 'must not repeat an entry',
    holds: ({ tree }, node) => !(equal = equalEntries(tree, node)),
    detail: () => `entries ${equal?.map(formatCount).join(' and ')} are equal`,
  });
}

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
    const holds: Test = (reading, node) => reading.matches(pattern, reading.text(node), node);
    rule.assertions[Kind.String].push({ keyword: 'pattern', words: `must match ${named(source)}`, holds });
  }
  // Draft 3's `required: false` asks for nothing.
  rule.required = keywords.get('required') === false ? [] : keywords.keys('required');
  for (let from = 0; from < rule.required.length; from += KEYS_AT_ONCE)
    addRequired(rule, rule.required.slice(from, from + KEYS_AT_ONCE));
  addDependencies(rule, keywords);
  if (keywords.flag('uniqueItems')) addUnique(rule);
}
