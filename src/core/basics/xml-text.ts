import { escapeUnit } from './wording';

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';

/** What XML 1.0 cannot hold, even as a character reference. With the `u` flag, a surrogate matches only alone. */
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

export function needsBackslashes(text: string): boolean {
  return HAS_ILLEGAL.test(text);
}

/** Spells illegal characters as JSON does, and doubles backslashes so that the text can be recovered. */
export function withBackslashes(text: string): string {
  return text.replace(ILLEGAL_OR_BACKSLASH, (unit) => (unit === '\\' ? '\\\\' : escapeUnit(unit)));
}

export function contentText(text: string): string {
  return text.replace(/[&<>\r]/g, (character) => REFERENCES[character]);
}

export function attribute(name: string, value: string): string {
  return ` ${name}="${value.replace(/[&<>"\t\n\r]/g, (character) => REFERENCES[character])}"`;
}
