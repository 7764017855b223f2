import { libraries } from './libraries';

/** Checks XML names, and turns arbitrary keys into valid element and attribute names for the XML export. */

const NAME_START =
  String.raw`A-Z_a-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c-\u200d\u2070-\u218f` +
  String.raw`\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\u{10000}-\u{effff}`;
const NAME_REST = String.raw`\u0300-\u036f${NAME_START}\-.0-9\u00b7\u203f-\u2040`;

const FIRST_INVALID = new RegExp(`^[^${NAME_START}]|[^${NAME_REST}]`, 'u');

/** Why `text` is not a valid name without a colon in XML 1.0, fifth edition. Undefined if it is valid. */
export function xmlNameProblem(text: string): string | undefined {
  if (text === '') return 'it is empty';
  const invalid = FIRST_INVALID.exec(text);
  return invalid
    ? `it cannot ${invalid.index === 0 ? 'begin with' : 'contain'} ${JSON.stringify(invalid[0])}`
    : undefined;
}

/**
 * Whether a character is not allowed at `index` of an exported name. The parsers of Python and Java accept only the
 * stricter names of the fourth edition, so exports keep to those.
 */
function isInvalidInName(character: string, index: number): boolean {
  if (/^[A-Za-z_]$/.test(character)) return false;
  const { LETTER_RE, NAME_CHAR_RE } = libraries().xmlCharacters;
  return character === ':' || !(index === 0 ? LETTER_RE : NAME_CHAR_RE).test(character);
}

export function isXmlName(text: string): boolean {
  return /^[A-Za-z_][\w.-]*$/.test(text) || (text !== '' && ![...text].some(isInvalidInName));
}

/** Makes an XML name of any text by writing each invalid character as `_xHHHH_`, as SQL/XML and .NET do. */
export function toXmlName(text: string): string {
  if (text === '') return '_x_';
  return text.replace(/[^]/gu, (character, index: number) => {
    const mustChange = isInvalidInName(character, index) || /^_x[\dA-F]{4}/.test(text.slice(index, index + 6));
    return mustChange ? `_x${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}_` : character;
  });
}
