import { Failure } from '../../basics/failure';
import { libraries } from '../../basics/libraries';
import { parseQuery } from '../query/parse';
import { type MemberStep, spellSteps } from './member';

/** Writes the JSONPath that narrows a result. */

/** A value as JSON, a range of them, or with neither the lack of any. */
export interface Choice {
  value?: string;
  range?: [from: string, to: string];
  excludes?: boolean;
}

/** With `lead`, the record is that far below the node that the filter looks at. */
function testOf(lead: string, steps: readonly MemberStep[], choice: Choice): string {
  const { value, range, excludes } = choice;
  const isLack = value === undefined && !range;
  const every = steps.indexOf(true);
  if (isLack) return `${excludes ? '' : '!'}@${lead}${spellSteps(steps)}`;
  if (every >= 0) {
    const inner = testOf('', steps.slice(every + 1), { ...choice, excludes: false });
    return `${excludes ? '!' : ''}@${lead}${spellSteps(steps.slice(0, every))}[?${inner}]`;
  }
  const path = `@${lead}${spellSteps(steps)}`;
  if (!range) return `${path} ${excludes ? '!=' : '=='} ${value}`;
  const within = `${path} >= ${range[0]} && ${path} < ${range[1]}`;
  return excludes ? `!(${within})` : within;
}

/** Adds a test to the last filter or wildcard of a query, which only single names and indices may follow. */
export function narrowQuery(text: string, steps: readonly MemberStep[], choice: Choice): string {
  if (/^[[{]/.test(choice.value ?? ''))
    throw new Failure('A filter compares only strings, numbers, true, false and null. Choose a value inside this one.');
  const { selectors, TokenKind } = libraries().jsonpath;
  const { segments } = parseQuery(text);
  const isSingle = ({ selectors: [first, second], token }: (typeof segments)[number]): boolean =>
    !second &&
    token.kind !== TokenKind.DDOT &&
    (first instanceof selectors.NameSelector || first instanceof selectors.IndexSelector);
  const last = segments.findLastIndex((segment) => !isSingle(segment));
  const [selector, second] = segments[last]?.selectors ?? [];
  const isFilter = selector instanceof selectors.FilterSelector;
  if (second || !(isFilter || selector instanceof selectors.WildcardSelector))
    throw new Failure('This query cannot be narrowed by a click, since it ends in no filter and no [*].');

  const at = selector.token.index;
  const next = segments[last + 1]?.selectors[0].token.index;
  const end =
    next === undefined ? text.length : Math.max(text.lastIndexOf('.', next - 1), text.lastIndexOf('[', next - 1));
  const lead = text.slice(end);
  const test = testOf(lead, steps, choice);
  if (!isFilter) return `${text.slice(0, at).replace(/(?<!\.)\.$|\[\s*$/, '')}[?${test}]${lead}`;
  const present = text.slice(at + 1, text.lastIndexOf(']', end - 1)).trim();
  if (present.split(' && ').includes(test) && !present.includes('||')) return text;
  return `${text.slice(0, at + 1)}${present.includes('||') ? `(${present})` : present} && ${test}]${lead}`;
}
