import { Failure } from '../../basics/failure';
import { messageOf } from '../../basics/wording';
import type { Literal } from '../../tree/kind';
import type { TextSearch } from './request';

/** Turns the text and options of a search into a regular expression, or into bytes for a hexadecimal search. */

const WORD_CHARACTER = String.raw`[\p{L}\p{N}_]`;

/** Turkish has two kinds of i, which other languages write as one. */
const KINDS_OF_I = ['i', 'I', '\u0130', 'i\u0307', 'I\u0307'];
let graphemes: Intl.Segmenter | undefined;

/** The texts that match a character when case is ignored: its cases, each with accents composed and decomposed. */
function variantsOf(character: string): string[] {
  const cases = [character, character.normalize()].flatMap((form) => {
    const upper = form.toUpperCase();
    const others = [upper, form.toLowerCase(), upper.toLowerCase(), upper === 'Σ' ? 'ς' : form];
    return [form, ...others.filter((other) => [...other].length === [...form].length)];
  });
  if (cases.some((form) => KINDS_OF_I.includes(form))) cases.push(...KINDS_OF_I);
  return [...new Set(cases.flatMap((form) => [form, form.normalize('NFD')]))].sort((a, b) => b.length - a.length);
}

/** For each character of a literal search, the text that may stand for it. */
export function literalForms({ text, matchCase }: TextSearch): Literal {
  if (matchCase) return [...text].map((character) => [character]);
  if (/^[\0-~]*$/.test(text)) return [...text].map(variantsOf);
  graphemes ??= new Intl.Segmenter();
  return Array.from(graphemes.segment(text), ({ segment }) => variantsOf(segment));
}

/**
 * A global regular expression for a search. For literal text it runs in linear time. A user's own expression may never
 * end, so it must run under a `Guard`.
 */
export function patternOf(search: TextSearch): RegExp {
  const whole = (source: string): string =>
    search.wholeWord ? `(?<!${WORD_CHARACTER})(?:${source})(?!${WORD_CHARACTER})` : source;
  if (!search.regex) {
    const escape = (form: string): string => form.replace(/[^]/gu, (one) => `\\u{${one.codePointAt(0)?.toString(16)}}`);
    const classes = literalForms(search).map((forms) => `(?:${forms.map(escape).join('|')})`);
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
