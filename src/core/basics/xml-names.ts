import { libraries } from './libraries';

const START =
  String.raw`A-Z_a-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c-\u200d\u2070-\u218f` +
  String.raw`\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\u{10000}-\u{effff}`;
const REST = String.raw`\u0300-\u036f${START}\-.0-9\u00b7\u203f-\u2040`;

const FIRST_MISFIT = new RegExp(`^[^${START}]|[^${REST}]`, 'u');

/** Why text is no name of XML 1.0, fifth edition, without a colon. */
export function xmlNameFault(text: string): string | undefined {
  if (text === '') return 'it is empty';
  const misfit = FIRST_MISFIT.exec(text);
  return misfit ? `it cannot ${misfit.index === 0 ? 'begin with' : 'contain'} ${JSON.stringify(misfit[0])}` : undefined;
}

/** The parsers of Python and Java know only the names of the fourth edition, which are fewer, so exports keep to those. */
function isMisfit(character: string, index: number): boolean {
  if (/^[A-Za-z_]$/.test(character)) return false;
  const { LETTER_RE, NAME_CHAR_RE } = libraries().xmlCharacters;
  return character === ':' || !(index === 0 ? LETTER_RE : NAME_CHAR_RE).test(character);
}

export function isXmlName(text: string): boolean {
  return /^[A-Za-z_][\w.-]*$/.test(text) || (text !== '' && ![...text].some(isMisfit));
}

/** Makes a name of any text by writing each character that cannot stay as `_xHHHH_`, as SQL/XML and .NET do. */
export function toXmlName(text: string): string {
  if (text === '') return '_x_';
  return text.replace(/[^]/gu, (character, index: number) => {
    const mustChange = isMisfit(character, index) || /^_x[\dA-F]{4}/.test(text.slice(index, index + 6));
    return mustChange ? `_x${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}_` : character;
  });
}
