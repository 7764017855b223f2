import { Failure } from '../../basics/failure';
import { oneLine, shorten } from '../../basics/wording';
import type { SearchRequest } from '../search/request';
import { type MemberStep, formatSteps } from './steps';

/** The conditions that narrow a tab's result, with their translation to JSONPath filters and their labels. */

/**
 * What a member must be: one value as JSON, or in a range that excludes its end, or, with neither, absent. `excludes`
 * negates the choice.
 */
export interface ValueChoice {
  value?: string;
  range?: [from: string, to: string];
  excludes?: boolean;
}

export interface ValueCondition extends ValueChoice {
  steps: MemberStep[];
  /** The steps start at a query's match, and not at the record that contains the match. */
  isOfMatch?: boolean;
  /** In place of `value`: the member must be one of these. */
  anyOf?: string[];
  label?: string;
}

/** One thing that the records of a result must meet. It is stored with the view. */
export type Condition = ValueCondition | { request: SearchRequest; label?: string };

const MAX_LABEL_LENGTH = 120;
/** The longest value that a condition can compare with. */
export const MAX_CHOICE_LENGTH = 10_000;

export function testsForAbsence({ value, range, anyOf }: ValueChoice & Pick<ValueCondition, 'anyOf'>): boolean {
  return value === undefined && !range && !anyOf;
}

/** Throws if a filter cannot compare with the value. */
export function checkValueChoice({ value = '' }: ValueChoice): void {
  if (/^[[{]/.test(value))
    throw new Failure('A filter compares only strings, numbers, true, false and null. Choose a value inside this one.');
  if (value.length > MAX_CHOICE_LENGTH)
    throw new Failure('This value is too long to filter by. The limit is 10,000 characters.');
}

/** The condition as the expression of a JSONPath filter. */
export function filterExpressionOf(condition: ValueCondition): string {
  const { steps, value, range, excludes, anyOf } = condition;
  if (anyOf) return `(${anyOf.map((each) => filterExpressionOf({ steps, value: each })).join(' || ')})`;
  const wildcardAt = steps.indexOf(true);
  const path = `@${formatSteps(steps)}`;
  if (testsForAbsence(condition)) return excludes ? path : `!${path}`;
  if (wildcardAt >= 0) {
    const inner = filterExpressionOf({ value, range, steps: steps.slice(wildcardAt + 1) });
    return `${excludes ? '!' : ''}@${formatSteps(steps.slice(0, wildcardAt))}[?${inner}]`;
  }
  if (!range) return `${path} ${excludes ? '!=' : '=='} ${value}`;
  const within = `${path} >= ${range[0]} && ${path} < ${range[1]}`;
  return excludes ? `!(${within})` : within;
}

function labelOfValue({ steps, value, range, excludes }: ValueCondition): string {
  const name = formatSteps(steps).replace(/^\./, '') || 'value';
  if (range) return `${name} ${excludes ? 'not ' : ''}from ${range[0]} to ${range[1]}`;
  if (value === undefined) return `${excludes ? 'with' : 'without'} ${name}`;
  return `${name} ${excludes ? '≠' : '='} ${value}`;
}

function labelOfSearch(request: SearchRequest): string {
  if (request.mode === 'query') return request.text;
  if (request.mode === 'jq') return request.program;
  if (request.mode === 'violations') return request.cause ?? 'All violations';
  if (request.mode !== 'text') return 'A search';
  const { text, regex, kind, within } = request;
  const what = [kind, text && (regex ? `/${text}/` : `“${text}”`)].filter(Boolean).join(' ');
  return `holds ${what}${within && within !== 'all' ? ` in ${within}` : ''}`;
}

export function conditionLabel(condition: Condition): string {
  const label = condition.label ?? ('steps' in condition ? labelOfValue(condition) : labelOfSearch(condition.request));
  return oneLine(shorten(label, MAX_LABEL_LENGTH));
}
