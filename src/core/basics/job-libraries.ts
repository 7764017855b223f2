export { RegExpParser } from '@eslint-community/regexpp';
export { jsonpath } from 'json-p3';
