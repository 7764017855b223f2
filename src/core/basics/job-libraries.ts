export { RegExpParser } from '@eslint-community/regexpp';
export { jsonpath } from 'json-p3';
export * as xmlCharacters from 'xmlchars/xml/1.0/ed4';
