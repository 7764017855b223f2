import type { ToRegExpOptions } from 'oniguruma-to-es';
import { libraries } from '../libraries';

/** Compiles a pattern in the dialect of Oniguruma, which Ruby and jq use. It throws if there is no equivalent. */
export function compileOniguruma(source: string, options: ToRegExpOptions = {}): RegExp {
  return libraries().oniguruma().toRegExp(source, options);
}
