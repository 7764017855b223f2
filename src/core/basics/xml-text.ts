import { escapeUnit } from './wording';

/** Escapes text and attribute values for the XML exports. */

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';

/** The characters that XML 1.0 cannot hold, even as references. With the `u` flag, only lone surrogates match. */
const ILLEGAL = String.raw`\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff`;
const HAS_ILLEGAL = new RegExp(`[${ILLEGAL}]`, 'u');
const ILLEGAL_OR_BACKSLASH = new RegExp(String.raw`[${ILLEGAL}\\]`, 'gu');

const REFERENCES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};

/** Whether the text has a character that XML cannot hold, and so must go through `withBackslashes`. */
export function needsBackslashes(text: string): boolean {
  return HAS_ILLEGAL.test(text);
}

/** Escapes illegal characters as JSON does, and doubles backslashes so that the text can be recovered. */
export function withBackslashes(text: string): string {
  return text.replace(ILLEGAL_OR_BACKSLASH, (unit) => (unit === '\\' ? '\\\\' : escapeUnit(unit)));
}

export function escapeXmlText(text: string): string {
  return text.replace(/[&<>\r]/g, (character) => REFERENCES[character]);
}

/** Returns ` name="value"`, with the leading space. */
export function xmlAttribute(name: string, value: string): string {
  return ` ${name}="${value.replace(/[&<>"\t\n\r]/g, (character) => REFERENCES[character])}"`;
}
