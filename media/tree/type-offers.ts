import type { Draft } from '../../src/core/webview';
import type { Offer } from '../../src/protocol';

/** Offers to store what is typed into a string's field as another type. */

const ANY_TYPE = '(?:string|number|integer|boolean|null|array|object)';

/**
 * Whether a message of VS Code's JSON service asks for one of some types. The message comes in the user's language and has no
 * code, but the names of JSON's types are never translated: one stands in quotes, and several in a list with commas.
 */
function namesType(message: string, types: string): boolean {
  const quote = `[\\p{Pi}\\p{Pf}"'„「」]`;
  const pattern = `${quote}\\s?(?:${types})\\s?${quote}|\\b(?:${types}), ${ANY_TYPE}\\b|\\b${ANY_TYPE}, (?:${types})\\b`;
  return new RegExp(pattern, 'u').test(message);
}

/**
 * Offers the text as a number or a boolean if the schema's `problem` asks for that type. Otherwise a string's field
 * would make a string of whatever is typed, and the problem could not be fixed there.
 */
export function schemaTypeOffers(text: string, draft: Draft, problem = ''): Offer[] {
  // Our own validator's messages are always English.
  const ownDemand = /must be ((?:a number|a whole number|true or false).*)/.exec(problem)?.[1] ?? '';
  const isWanted = /^-?(0|[1-9]\d*)(\.\d+)?$/.test(text)
    ? namesType(problem, 'number|integer') || ownDemand.includes('number')
    : /^(true|false)$/.test(text) && (namesType(problem, 'boolean') || ownDemand.includes('true or false'));
  return isWanted && !draft.isJson ? [{ text, isJson: true, note: 'Without quotes, as the schema wants' }] : [];
}

/** Offers the text as a number first and as a string second, if a number is typed over a string in a numeric column. */
export function columnTypeOffers(text: string, draft: Draft, isInNumericColumn: boolean): Offer[] {
  const isNumber =
    isInNumericColumn && !draft.isJson && text !== draft.text && /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/i.test(text);
  return isNumber
    ? [
        { text, isJson: true, note: 'A number, like the rest of the column' },
        { text, isJson: false, note: 'A string' },
      ]
    : [];
}
