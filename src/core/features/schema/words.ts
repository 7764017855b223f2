import { formatCount, oneLine, shorten } from '../../basics/wording';
import { type Json, spell } from './json';
import type { Alternatives, SchemaRule } from './rule';

/** The plain words of violations. */

const MOST_LISTED = 8;

export const TYPE_WORDS = new Map([
  ['object', 'an object'],
  ['array', 'an array'],
  ['string', 'a string'],
  ['number', 'a number'],
  ['integer', 'a whole number'],
  ['boolean', 'true or false'],
  ['null', 'null'],
]);

export function named(text: string): string {
  return `\`${oneLine(shorten(text, 80))}\``;
}

export function either(options: readonly string[]): string {
  const listed = [...new Set(options)];
  if (listed.length > MOST_LISTED + 1) listed.push(`${formatCount(listed.splice(MOST_LISTED).length)} other values`);
  return listed.length < 2 ? listed.join('') : `${listed.slice(0, -1).join(', ')} or ${listed.at(-1)}`;
}

export function valueWords(value: Json): string {
  return oneLine(shorten(spell(value), 60));
}

/** What a branch takes, where that can be said in a few words. */
function formsOf(rule: SchemaRule, seen = new Set<SchemaRule>()): string[] | undefined {
  const { values, types, all } = rule;
  if (values) return values.map(valueWords);
  if (types.length > 0) return types.map((type) => TYPE_WORDS.get(type) ?? type);
  seen.add(rule);
  return all.map((part) => (seen.has(part) ? undefined : formsOf(part, seen))).find(Boolean);
}

/** `passed` is how many branches a value has matched, and `fitting` how many of them take its kind. */
export function choiceWords({ branches }: Alternatives, passed: number, fitting: number): string {
  const forms = `${formatCount(branches.length)} forms`;
  if (passed > 1) return `must match only one of ${forms}, and matches several`;
  const described = branches.map((branch) => formsOf(branch));
  const isPlain = fitting === 0 || branches.every(({ values }) => values);
  if (isPlain && described.every(Boolean)) return `must be ${either(described.flatMap((each) => each ?? []))}`;
  if (branches.every(({ required, properties }) => required.length > 0 && properties.size === 0))
    return `must have ${either(branches.map(({ required }) => required.map(named).join(' and ')))}`;
  return `must match one of ${forms}`;
}

export function notWords(rule: SchemaRule): string {
  const keywords = new Set(rule.assertions.flat().map(({ keyword }) => keyword));
  const isPlain = keywords.size === 1 && !rule.hasInPlace && rule.properties.size === 0 && !rule.items;
  if (isPlain && keywords.has('required')) return `must not have ${rule.required.map(named).join(' and ')}`;
  const forms = isPlain ? formsOf(rule) : undefined;
  return forms ? `must not be ${either(forms)}` : 'has a form that the schema rules out';
}
