import type * as AjvFormats from 'ajv-formats/dist/formats';
import type * as Oniguruma from 'oniguruma-to-es';

/**
 * Third-party libraries that only some jobs need. This file is built as a separate bundle, which `libraries.ts` loads
 * on first use.
 */

export { RegExpParser } from '@eslint-community/regexpp';
export { jsonpath } from 'json-p3';
export { remotes as metaSchemas } from 'json-schema-library/remotes';
export * as xmlCharacters from 'xmlchars/xml/1.0/ed4';

// Every query loads this bundle. With `require`, these two build their tables only when they are first used.
/* eslint-disable @typescript-eslint/no-require-imports */
export const ajvFormats = (): typeof AjvFormats => require('ajv-formats/dist/formats') as typeof AjvFormats;
export const oniguruma = (): typeof Oniguruma => require('oniguruma-to-es') as typeof Oniguruma;
