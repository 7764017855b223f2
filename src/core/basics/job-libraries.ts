export { RegExpParser } from '@eslint-community/regexpp';
export { jsonpath } from 'json-p3';
export { remotes as metaSchemas } from 'json-schema-library/remotes';
export * as xmlCharacters from 'xmlchars/xml/1.0/ed4';
