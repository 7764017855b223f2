import { Failure } from '../../basics/failure';
import { messageOf } from '../../basics/wording';
import type { TextSearch } from './request';

const WORD_CHARACTER = String.raw`[\p{L}\p{N}_]`;

/** The characters that count as one when case is ignored. */
function caseVariants(character: string): string[] {
  const upper = character.toUpperCase();
  const forms = [character, upper, character.toLowerCase(), upper.toLowerCase(), upper === 'Σ' ? 'ς' : character];
  return [...new Set(forms)].filter((form) => [...form].length === 1);
}

/** For each character of a literal search, the characters that may stand for it. */
export function literalForms({ text, matchCase }: TextSearch): string[][] {
  return [...text].map((character) => (matchCase ? [character] : caseVariants(character)));
}

/** A global expression for the search. It is linear for literal text; a user's own must run where it can be stopped. */
export function patternOf(search: TextSearch): RegExp {
  const whole = (source: string): string =>
    search.wholeWord ? `(?<!${WORD_CHARACTER})(?:${source})(?!${WORD_CHARACTER})` : source;
  if (!search.regex) {
    const spell = (form: string): string => `\\u{${form.codePointAt(0)?.toString(16)}}`;
    const classes = literalForms(search).map((forms) => `[${forms.map(spell).join('')}]`);
    return new RegExp(whole(classes.join('')), 'gu');
  }
  const flags = search.matchCase ? 'g' : 'gi';
  try {
    return new RegExp(whole(new RegExp(search.text, 'u').source), `${flags}u`);
  } catch {
    // Unicode mode refuses harmless escapes such as \- that people often type.
    try {
      const { source } = new RegExp(search.text);
      return new RegExp(search.wholeWord ? `(?<!\\w)(?:${source})(?!\\w)` : source, flags);
    } catch (error) {
      throw new Failure(`This is not a valid regular expression: ${messageOf(error).split(': ').at(-1)}.`, 'bad-query');
    }
  }
}

export function bytesOfHex(text: string): Buffer {
  const digits = text.replace(/0x|[\s,]/gi, '');
  if (!/^([\da-f]{2})+$/i.test(digits)) {
    throw new Failure('Give bytes as pairs of hexadecimal digits, such as 89 50 4E 47.', 'bad-query');
  }
  return Buffer.from(digits, 'hex');
}
