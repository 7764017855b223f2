import { formatCount, oneLine, shorten } from '../../basics/wording';
import { type Json, formatJson } from './json';
import type { Alternatives, SchemaRule } from './rule';

/**
 * Building blocks for the text of violation messages, and the wording for a failed `anyOf`, `oneOf` or `not`. The
 * wording of a simple keyword is beside its test in `assertions.ts`.
 */

const MAX_LISTED_OPTIONS = 8;

export const TYPE_DESCRIPTIONS = new Map([
  ['object', 'an object'],
  ['array', 'an array'],
  ['string', 'a string'],
  ['number', 'a number'],
  ['integer', 'a whole number'],
  ['boolean', 'true or false'],
  ['null', 'null'],
]);

export function inBackticks(text: string): string {
  return `\`${oneLine(shorten(text, 80))}\``;
}

/** Joins options as "a, b or c". The end of a long list is replaced by a count. */
export function joinWithOr(options: readonly string[]): string {
  const listed = [...new Set(options)];
  if (listed.length > MAX_LISTED_OPTIONS + 1)
    listed.push(`${formatCount(listed.splice(MAX_LISTED_OPTIONS).length)} other values`);
  return listed.length < 2 ? listed.join('') : `${listed.slice(0, -1).join(', ')} or ${listed.at(-1)}`;
}

export function describeValue(value: Json): string {
  return oneLine(shorten(formatJson(value), 60));
}

/** The values or types that a rule accepts, in words. Undefined if the rule has no `enum`, `const` or `type`. */
function describeAccepted(rule: SchemaRule, seen = new Set<SchemaRule>()): string[] | undefined {
  const { values, types, all } = rule;
  if (values) return values.map(describeValue);
  if (types.length > 0) return types.map((type) => TYPE_DESCRIPTIONS.get(type) ?? type);
  seen.add(rule);
  return all.map((subrule) => (seen.has(subrule) ? undefined : describeAccepted(subrule, seen))).find(Boolean);
}

/** `passed` is how many branches a value has matched, and `fitting` how many branches allow its kind. */
export function describeChoiceFailure({ branches }: Alternatives, passed: number, fitting: number): string {
  const forms = `${formatCount(branches.length)} forms`;
  if (passed > 1) return `must match only one of ${forms}, and matches several`;
  const described = branches.map((branch) => describeAccepted(branch));
  const isPlain = fitting === 0 || branches.every(({ values }) => values);
  if (isPlain && described.every(Boolean)) return `must be ${joinWithOr(described.flatMap((each) => each ?? []))}`;
  if (branches.every(({ required, properties }) => required.length > 0 && properties.size === 0))
    return `must have ${joinWithOr(branches.map(({ required }) => required.map(inBackticks).join(' and ')))}`;
  return `must match one of ${forms}`;
}

export function describeNotFailure(rule: SchemaRule): string {
  const keywords = new Set(rule.assertions.flat().map(({ keyword }) => keyword));
  const isPlain = keywords.size === 1 && !rule.hasInPlace && rule.properties.size === 0 && !rule.items;
  if (isPlain && keywords.has('required')) return `must not have ${rule.required.map(inBackticks).join(' and ')}`;
  const forms = isPlain ? describeAccepted(rule) : undefined;
  return forms ? `must not be ${joinWithOr(forms)}` : 'has a form that the schema rules out';
}
