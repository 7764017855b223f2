import { createRequire } from 'node:module';
import type * as JobLibraries from './job-libraries';

let loaded: typeof JobLibraries | undefined;

/** Libraries that only some jobs need are a bundle of their own, so that opening a file does not wait for them. */
export function libraries(): typeof JobLibraries {
  loaded ??= createRequire(__filename)('./job-libraries.js') as typeof JobLibraries;
  return loaded;
}
