import { createRequire } from 'node:module';
import type * as JobLibraries from './job-libraries';

let loaded: typeof JobLibraries | undefined;

/**
 * Loads the bundle `job-libraries.js` on first use. Those libraries are kept out of the main bundle so that opening a
 * file does not wait for them.
 */
export function libraries(): typeof JobLibraries {
  loaded ??= createRequire(__filename)('./job-libraries.js') as typeof JobLibraries;
  return loaded;
}
