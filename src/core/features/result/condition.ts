import { Failure } from '../../basics/failure';
import { oneLine, shorten } from '../../basics/wording';
import type { SearchRequest } from '../search/request';
import { type MemberStep, spellSteps } from './steps';

/** A value as JSON, a range of them, or with neither the lack of any. */
export interface ValueChoice {
  value?: string;
  range?: [from: string, to: string];
  excludes?: boolean;
}

export interface ValueCondition extends ValueChoice {
  steps: MemberStep[];
  /** The steps start at a query's match, and not at the record around that. */
  isOfMatch?: boolean;
}

/** One thing that the records of a result must meet. It is stored with the view. */
export type Condition = ValueCondition | { request: SearchRequest; label?: string };

const LONGEST_LABEL = 120;
export const LONGEST_CHOSEN = 10_000;

export function asksForLack({ value, range }: ValueChoice): boolean {
  return value === undefined && !range;
}

export function checkChoice({ value = '' }: ValueChoice): void {
  if (/^[[{]/.test(value))
    throw new Failure('A filter compares only strings, numbers, true, false and null. Choose a value inside this one.');
  if (value.length > LONGEST_CHOSEN)
    throw new Failure('This value is too long to filter by. The limit is 10,000 characters.');
}

/** The condition as the expression of a JSONPath filter. */
export function testOf(condition: ValueCondition): string {
  const { steps, value, range, excludes } = condition;
  const every = steps.indexOf(true);
  const path = `@${spellSteps(steps)}`;
  if (asksForLack(condition)) return excludes ? path : `!${path}`;
  if (every >= 0) {
    const inner = testOf({ value, range, steps: steps.slice(every + 1) });
    return `${excludes ? '!' : ''}@${spellSteps(steps.slice(0, every))}[?${inner}]`;
  }
  if (!range) return `${path} ${excludes ? '!=' : '=='} ${value}`;
  const within = `${path} >= ${range[0]} && ${path} < ${range[1]}`;
  return excludes ? `!(${within})` : within;
}

function labelOfValue({ steps, value, range, excludes }: ValueCondition): string {
  const name = spellSteps(steps).replace(/^\./, '') || 'value';
  if (range) return `${name} ${excludes ? 'not ' : ''}from ${range[0]} to ${range[1]}`;
  if (value === undefined) return `${excludes ? 'with' : 'without'} ${name}`;
  return `${name} ${excludes ? '≠' : '='} ${value}`;
}

function labelOfSearch(request: SearchRequest): string {
  if (request.mode === 'query') return request.text;
  if (request.mode === 'violations') return request.cause ?? 'All violations';
  if (request.mode !== 'text') return 'A search';
  const { text, regex, kind, within } = request;
  const what = [kind, text && (regex ? `/${text}/` : `“${text}”`)].filter(Boolean).join(' ');
  return `holds ${what}${within && within !== 'all' ? ` in ${within}` : ''}`;
}

export function labelOf(condition: Condition): string {
  const label = 'steps' in condition ? labelOfValue(condition) : (condition.label ?? labelOfSearch(condition.request));
  return oneLine(shorten(label, LONGEST_LABEL));
}
