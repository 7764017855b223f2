import { fileTypeOf } from '../../basics/file-types';
import type { Dialect, Tree } from '../../tree/format';

/** How one file's text is to be read. `trial.ts` settles it from the file's name and first bytes. */
export interface JsonDialect extends Dialect {
  /** The length of the byte-order mark. */
  markLength: number;
  lines: boolean;
  /** Other text comes before the file's only value. */
  preamble?: boolean;
  /** Comments and trailing commas are no problem. */
  comments: boolean;
  /** Nothing else that JSON5 allows is a problem either. */
  json5: boolean;
  /** What the file's name says that it holds. */
  named?: 'records' | 'log';
  isNamedJson: boolean;
}

/** Names of files that by convention may hold comments. */
const WITH_COMMENTS =
  /\.(jsonc|json5|code-workspace|code-snippets)$|(^|[\\/])([jt]sconfig[^\\/]*|\.?devcontainer|\.eslintrc|\.vscode[\\/][^\\/]+)\.json$/i;

/** The reading that a name alone suggests: values one after another. */
export function plainDialect(name: string, markLength = 0): JsonDialect {
  const { ending, holds, languageId } = fileTypeOf(name) ?? {};
  const named = holds === 'records' || holds === 'log' ? holds : undefined;
  return {
    format: 'json',
    markLength,
    records: named === 'records',
    lines: false,
    comments: WITH_COMMENTS.test(name),
    json5: ending === 'json5',
    named,
    isNamedJson: holds === 'json' && languageId !== undefined,
  };
}

/** The reading entry by entry, which takes any mix of records and text. */
export function byLines(dialect: JsonDialect): JsonDialect {
  return { ...dialect, lines: true, records: true, json5: false, preamble: undefined };
}

export function dialectOf(tree: Tree): JsonDialect {
  return tree.dialect as JsonDialect;
}
